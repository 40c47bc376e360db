package org.cbr4j.solve;

/** How the data scatter about their mean Hx + b. */
public enum Noise {
  /** Counts, whose variance is their mean. */
  POISSON,
  /** Normal errors of known σ. */
  GAUSSIAN;

  @Override
  public String toString() {
    return this == POISSON ? "Poisson" : "Gaussian";
  }
}
