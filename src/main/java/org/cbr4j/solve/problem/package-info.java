/** A problem as the solvers hold it, and the screening of its values before a run. */
@NullMarked
package org.cbr4j.solve.problem;

import org.jspecify.annotations.NullMarked;
