/** Convolution by FFT, in float64 or float32. */
@NullMarked
package org.cbr4j.internal.fft;

import org.jspecify.annotations.NullMarked;
