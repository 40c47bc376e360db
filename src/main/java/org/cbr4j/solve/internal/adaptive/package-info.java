/** EM with a smoothing that adapts to each place and scale. Not part of the API. */
@NullMarked
package org.cbr4j.solve.internal.adaptive;

import org.jspecify.annotations.NullMarked;
