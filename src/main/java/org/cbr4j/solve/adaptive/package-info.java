/** EM with a smoothing that adapts to each place and scale. */
@NullMarked
package org.cbr4j.solve.adaptive;

import org.jspecify.annotations.NullMarked;
