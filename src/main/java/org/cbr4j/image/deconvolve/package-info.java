/** Poses a deconvolution, and solves it by channels, frames and tiles. */
@NullMarked
package org.cbr4j.image.deconvolve;

import org.jspecify.annotations.NullMarked;
