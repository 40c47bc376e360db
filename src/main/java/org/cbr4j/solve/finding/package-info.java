/** The kinds of warning, and how findings are worded and joined. */
@NullMarked
package org.cbr4j.solve.finding;

import org.jspecify.annotations.NullMarked;
