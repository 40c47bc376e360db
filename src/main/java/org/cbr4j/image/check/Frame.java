package org.cbr4j.image.check;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;

/**
 * One frame as it is about to be deconvolved, and the checks that only warn. No check knows of
 * another.
 */
public record Frame(Image image, IntPredicate used, PreparedPsf psf, IntFunction<String> place) {
  private static final List<Function<Frame, List<Finding>>> CHECKS =
      List.of(NothingToSharpen::check, SignalAxis::uneven, SignalAxis::asData);

  public List<Finding> findings() {
    return CHECKS.stream().flatMap(check -> check.apply(this).stream()).toList();
  }

  /** Enough of the pixels in use for a quantile. */
  IntStream samples() {
    return Vectors.sample(RawImage.values(image).length, 100_000).filter(used);
  }
}
