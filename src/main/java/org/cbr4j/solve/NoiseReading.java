package org.cbr4j.solve;

import java.util.function.IntUnaryOperator;

/**
 * φ: the data's variance over the stated one.
 *
 * @param overall φ for single data, or NaN if the fit leaves no residual
 * @param byZone φ at the scales that reach the solution, in each zone
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record NoiseReading(double overall, double[] byZone, IntUnaryOperator zoneOfDatum) {
  static NoiseReading uniform(double phi) {
    return new NoiseReading(phi, new double[] {phi}, datum -> 0);
  }

  double at(int datum) {
    return byZone[zoneOfDatum.applyAsInt(datum)];
  }

  MeasuredNoise describe(ProblemParts problem) {
    return problem.sigma == null
        ? new MeasuredNoise(Noise.POISSON, overall, problem.gain / overall, Double.NaN)
        : new MeasuredNoise(
            Noise.GAUSSIAN,
            problem.levelKnown ? overall : Double.NaN,
            Double.NaN,
            Math.sqrt(overall * problem.meanVariance()));
  }
}
