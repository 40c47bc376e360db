/** Poses a deconvolution, and solves it by channels, frames and tiles. Not part of the API. */
@NullMarked
package org.cbr4j.image.internal.deconvolution;

import org.jspecify.annotations.NullMarked;
