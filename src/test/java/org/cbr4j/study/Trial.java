package org.cbr4j.study;

import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.cbr4j.image.Image;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;

/** Simulated data, and the truth in the units of their solution. */
public record Trial(Problem data, Image truth) {
  public double error(Result result) {
    return new EuclideanDistance().compute(result.toArray(), truth.toArray());
  }
}
