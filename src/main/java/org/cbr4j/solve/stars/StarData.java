package org.cbr4j.solve.stars;

import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The pixels as a star's fit sees them.
 *
 * @param counts the data, in the solver's counts
 * @param known what is subtracted from them, if anything
 * @param noise each one's variance, which is infinite if it is out of use
 * @param isFlat whether the extended light is among what is subtracted, so that a star's background
 *     is a plane
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record StarData(
    float[] counts, float @Nullable [] known, IntToDoubleFunction noise, boolean isFlat) {
  boolean uses(int pixel) {
    return variance(pixel) < Double.POSITIVE_INFINITY;
  }

  double value(int pixel) {
    return counts[pixel] - (known == null ? 0 : known[pixel]);
  }

  double variance(int pixel) {
    return noise.applyAsDouble(pixel);
  }
}
