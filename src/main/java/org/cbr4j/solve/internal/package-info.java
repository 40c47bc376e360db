/** The state of a problem, a solver and a run. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal;

import org.jspecify.annotations.NullMarked;
