/** Noise models, the iteration loop, and its results. */
@NullMarked
package org.cbr4j.solve;

import org.jspecify.annotations.NullMarked;
