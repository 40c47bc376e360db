package org.cbr4j.image;

import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solvable;

/** A problem whose solution is an image. */
public interface Imaging extends Solvable<Reconstruction> {
  /** Gives a row-major solution of {@link #problem()} its grid, units and metadata. */
  Image image(double[] solution);

  @Override
  default Reconstruction present(Result result) {
    return new Reconstruction(result, this);
  }
}
