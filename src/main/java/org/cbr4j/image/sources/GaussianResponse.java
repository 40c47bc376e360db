package org.cbr4j.image.sources;

/** What H makes of a Gaussian. An operator that has a formula for that implements this itself. */
public interface GaussianResponse {
  /**
   * The data from one unit of a source's flux, and then their slopes along its column, row, xx, xy
   * and yy.
   */
  double[][] respond(Gaussian source);

  /** The variance of the narrowest Gaussian that it can tell from a point, in square pixels. */
  double leastVariance();
}
