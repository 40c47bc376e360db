package org.cbr4j.image.internal;

import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Metadata;
import org.cbr4j.solve.Problem;

/** A user's own problem, whose unknowns are drawn as a printed matrix is. */
public record ShapedProblem(Problem problem) implements Imaging {
  @Override
  public Image image(double[] solution) {
    return Image.of(solution, problem.solutionShape())
        .with(Metadata.NONE.frame(Metadata.Frame.TOP_DOWN).simulated(problem.isSimulated()));
  }
}
