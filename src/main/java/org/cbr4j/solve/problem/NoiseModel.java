package org.cbr4j.solve.problem;

/** What the user has said of how the data scatter about their mean. */
public sealed interface NoiseModel {
  NoiseModel COUNTS = new Poisson(1, false);

  /**
   * Counts.
   *
   * @param gain the counts in one of the user's units. H, y and b have been multiplied by it
   */
  record Poisson(double gain, boolean isGainGiven) implements NoiseModel {}

  /**
   * Normal errors.
   *
   * @param isMirrored whether rows 2m and 2m + 1 are c + d and c − d, with c the same in every
   *     column, and share one error with opposite signs. That is how a signed measurement d·x, such
   *     as a visibility, becomes two non-negative rows
   */
  record Gaussian(PerDatum sigma, boolean isMirrored) implements NoiseModel {}

  /** Normal errors of a level that the run must measure. A rough σ stands in until then. */
  record Unknown(PerDatum roughSigma) implements NoiseModel {}
}
