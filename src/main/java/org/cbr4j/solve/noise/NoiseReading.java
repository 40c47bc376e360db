package org.cbr4j.solve.noise;

import java.util.function.IntUnaryOperator;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.problem.ProblemParts;

/**
 * φ: the data's variance over the stated one.
 *
 * @param overall φ for single data, or NaN if the fit leaves no residual
 * @param byZone φ at the scales that reach the solution, in each zone
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record NoiseReading(double overall, double[] byZone, IntUnaryOperator zoneOfDatum) {
  public static NoiseReading uniform(double phi) {
    return new NoiseReading(phi, new double[] {phi}, datum -> 0);
  }

  public double at(int datum) {
    return byZone[zoneOfDatum.applyAsInt(datum)];
  }

  public MeasuredNoise describe(ProblemParts problem) {
    return problem.isPoisson()
        ? new MeasuredNoise(
            Noise.POISSON, overall, problem.gain() / overall, Double.NaN, Double.NaN, Double.NaN)
        : new MeasuredNoise(
            Noise.GAUSSIAN,
            problem.isLevelKnown() ? overall : Double.NaN,
            Double.NaN,
            Math.sqrt(overall * problem.meanVariance()),
            Double.NaN,
            Double.NaN);
  }
}
