/** Convolution by FFT, in float64 or float32. Not part of the API. */
@NullMarked
package org.cbr4j.internal.fft;

import org.jspecify.annotations.NullMarked;
