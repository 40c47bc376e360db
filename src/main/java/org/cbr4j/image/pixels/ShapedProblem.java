package org.cbr4j.image.pixels;

import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;

/** A user's own problem, whose unknowns are drawn as a printed matrix is. */
public record ShapedProblem(Problem problem) implements Imaging {
  /** The image of any result: its own, or else its unknowns in their shape. */
  public static Image imageOf(Result result) {
    return (result instanceof Reconstruction own
            ? own
            : Imaging.of(result.problem()).present(result))
        .image();
  }

  @Override
  public Image image(double[] solution) {
    return Image.of(solution, problem.solutionShape())
        .with(Metadata.NONE.frame(Metadata.Frame.TOP_DOWN).simulated(problem.isSimulated()));
  }
}
