/** The estimate of an iterate's error, behind the rule auto. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal.error;

import org.jspecify.annotations.NullMarked;
