/** The estimate of an iterate's error, behind the rule auto. */
@NullMarked
package org.cbr4j.solve.error;

import org.jspecify.annotations.NullMarked;
