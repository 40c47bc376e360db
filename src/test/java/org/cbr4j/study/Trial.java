package org.cbr4j.study;

import java.nio.DoubleBuffer;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;

/**
 * Simulated data, and the truth in the units of their solution.
 *
 * @param sky what would make the truth's variance its mean, if the data have lost their sky or
 *     never had one
 */
public record Trial(Problem data, Image truth, double sky) {
  public Trial(Problem data, Image truth) {
    this(data, truth, 0);
  }

  public double error(Result result) {
    return new EuclideanDistance().compute(result.toArray(), truth.toArray());
  }

  /** ‖√x − √truth‖, with the sky added to both. It weighs faint parts as counting noise does. */
  public double rootError(double[] x) {
    DoubleBuffer expected = DoubleBuffer.wrap(RawImage.values(truth));
    double sum = 0;
    for (double value : x) {
      double gap = Math.sqrt(Math.max(0, value + sky)) - Math.sqrt(expected.get() + sky);
      sum += gap * gap;
    }
    return Math.sqrt(sum);
  }
}
