package org.cbr4j.solve.step;

import org.cbr4j.solve.stars.FittedStars;
import org.jspecify.annotations.Nullable;

/**
 * What an adaptive iterate was drawn from. The data see these, and not the drawn image.
 *
 * @param extended the unknowns, without the stars and at their full sharpness
 * @param resolution the FWHM of the Gaussian by which they are blurred, in pixels; or 0
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Drawing(double[] extended, double resolution, @Nullable FittedStars stars) {}
