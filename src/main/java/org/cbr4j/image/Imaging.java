package org.cbr4j.image;

import java.util.List;
import java.util.Optional;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solvable;

/** A problem whose solution is an image. */
public interface Imaging extends Solvable<Reconstruction> {
  /** Gives a row-major solution of {@link #problem()} its grid, units and metadata. */
  Image image(double[] solution);

  /** What a solution shows to be wrong with how the problem was posed. */
  default List<String> warnings(double[] solution) {
    return List.of();
  }

  /** The data, if they are an image too. */
  default Optional<Image> observed() {
    return Optional.empty();
  }

  @Override
  default Reconstruction present(Result result) {
    return new Reconstruction(result, this);
  }
}
