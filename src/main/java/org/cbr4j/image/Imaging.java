package org.cbr4j.image;

import java.util.List;
import java.util.Optional;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solvable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A problem whose solution is an image. */
public interface Imaging extends Solvable<Reconstruction> {
  /**
   * Any problem whose unknowns have a {@linkplain Problem#shape shape}, so that solving it gives an
   * image and a bootstrap.
   */
  static Imaging of(Problem problem) {
    Checks.between("the number of an image's dimensions", problem.solutionShape().length, 1, 3);
    return new ShapedProblem(problem);
  }

  /** Gives a row-major solution of {@link #problem()} its grid, units and metadata. */
  Image image(double[] solution);

  /** Gives a solution of {@link #problem()} its grid, units and metadata. */
  default Image image(INDArray solution) {
    return image(Nd.values("the solution", solution, problem().solutionShape()));
  }

  /** The image of a run that is stepped by hand, as in {@code flare.image(run.step(10))}. */
  default Image image(Iterate iterate) {
    return image(iterate.toArray()).title("Iteration " + iterate.k());
  }

  /** What a result shows to be wrong with how the problem was posed. */
  default List<Finding> findings(Result result) {
    return List.of();
  }

  /** The data, if they are an image too. */
  default Optional<Image> observed() {
    return Optional.empty();
  }

  @Override
  default Reconstruction present(Result result) {
    return new Reconstruction(result, this, null);
  }
}
