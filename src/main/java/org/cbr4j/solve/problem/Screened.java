package org.cbr4j.solve.problem;

import org.cbr4j.internal.Vectors;

/**
 * A problem in the form that the loops can trust: its values are checked, and data out of use are
 * zeros. Whatever is derived from it starts again from the problem as it was posed.
 */
public final class Screened extends ProblemParts {
  private final ProblemParts posed;

  public Screened(ProblemParts values, ProblemParts posed) {
    super(
        values.operator,
        values.data,
        values.background,
        values.mask,
        values.noise,
        values.window,
        values.notes);
    this.posed = posed;
  }

  @Override
  public ProblemParts posed() {
    return posed;
  }

  /** A datum that is out of use keeps its posed value, which may be why it is. */
  @Override
  public Screened withData(double[] y) {
    double[] whole =
        size() == y.length ? y : Vectors.of(y.length, i -> used.at(i) > 0 ? y[i] : posed.data[i]);
    return new Screened(super.withData(y), posed.withData(whole));
  }

  /**
   * Returns the posed problem with this one's σ, so that the fit of a variant of it compares with
   * this one's.
   */
  public ProblemParts withSameNoise() {
    return noise instanceof NoiseModel.Unknown unknown
        ? posed.with(new NoiseModel.Gaussian(unknown.roughSigma(), false))
        : posed;
  }
}
