package org.cbr4j.solve.internal;

/** A method at its step k, as the loop and its rules see it. It belongs to one thread. */
public interface Stepper {
  /** The problem as it is being solved. */
  ProblemParts problem();

  void step();

  int k();

  /** All the unknowns, for reading before the next step. */
  double[] x();

  /** x in an array that no later step changes. */
  double[] keepX();

  /** Hx + b, for reading before the next step. */
  double[] mean();

  /** CBR's r. */
  double residual();

  /** CBR's E. */
  double expectation();

  double deviance();

  double chiSquared();

  double squaredResidual();

  boolean hasOverflowed();
}
