/** Checks a problem's values before it is solved. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal.screening;

import org.jspecify.annotations.NullMarked;
