package org.cbr4j.internal;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;

/** Seeded random numbers, the same on every Java version. */
public final class Draws {
  private static final double NORMAL_ABOVE = 1e9;

  private final UniformRandomProvider source;
  private final ZigguratSampler.NormalizedGaussian normal;

  public Draws(long seed) {
    source = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
    normal = ZigguratSampler.NormalizedGaussian.of(source);
  }

  public long seed() {
    return source.nextLong();
  }

  public double uniform() {
    return source.nextDouble();
  }

  public double sign() {
    return source.nextBoolean() ? 1 : -1;
  }

  public double normal() {
    return normal.sample();
  }

  public double poisson(double mean) {
    if (mean > NORMAL_ABOVE) {
      return Math.rint(mean + Math.sqrt(mean) * normal());
    }
    return mean > 0 ? PoissonSampler.of(source, mean).sample() : 0;
  }

  /** The part of a count that is kept when each event is kept with this probability. */
  public double thin(double count, double probability) {
    if (count > 200) {
      double spread = Math.sqrt(count * probability * (1 - probability));
      return Math.min(count, Math.max(0, Math.rint(count * probability + spread * normal())));
    }
    double kept = 0;
    for (double left = count; left > 0; left--) {
      kept += uniform() < probability ? Math.min(left, 1) : 0;
    }
    return kept;
  }
}
