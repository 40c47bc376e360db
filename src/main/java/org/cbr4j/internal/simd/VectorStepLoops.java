package org.cbr4j.internal.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ADD;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

final class VectorStepLoops extends StepLoops {
  @Override
  public void step(double[] x, double[] gain, double[] loss, double least, int from) {
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector below = fromArray(SPECIES, loss, j);
      DoubleVector next = fromArray(SPECIES, x, j).mul(fromArray(SPECIES, gain, j).div(below));
      broadcast(SPECIES, 0)
          .blend(next, broadcast(SPECIES, least).lt(next).and(broadcast(SPECIES, 0).lt(below)))
          .intoArray(x, j);
    }
    super.step(x, gain, loss, least, j);
  }

  @Override
  public double squaredGap(double[] x, double[] a, double[] b, int from) {
    DoubleVector sum = broadcast(SPECIES, 0);
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector term =
          fromArray(SPECIES, x, j).mul(fromArray(SPECIES, a, j).sub(fromArray(SPECIES, b, j)));
      sum = term.fma(term, sum);
    }
    return sum.reduceLanes(ADD) + super.squaredGap(x, a, b, j);
  }

  @Override
  public double weightedSquares(double[] x, double[] weight, int from) {
    DoubleVector sum = broadcast(SPECIES, 0);
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector value = fromArray(SPECIES, x, j);
      sum = value.mul(value).fma(fromArray(SPECIES, weight, j), sum);
    }
    return sum.reduceLanes(ADD) + super.weightedSquares(x, weight, j);
  }

  @Override
  public void ratios(
      double[] mean,
      double[] background,
      double floor,
      double[] used,
      double[] y,
      double[] inverse,
      double[] ratio,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      DoubleVector whole =
          fromArray(SPECIES, mean, i)
              .add(fromArray(SPECIES, background, i))
              .max(broadcast(SPECIES, floor));
      DoubleVector reciprocal = fromArray(SPECIES, used, i).div(whole);
      whole.intoArray(mean, i);
      reciprocal.intoArray(inverse, i);
      reciprocal.mul(fromArray(SPECIES, y, i)).intoArray(ratio, i);
    }
    super.ratios(mean, background, floor, used, y, inverse, ratio, i, to);
  }

  @Override
  public void extrapolate(double[] x, double[] last, double alpha, int from) {
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector now = fromArray(SPECIES, x, j),
          push = now.sub(fromArray(SPECIES, last, j)).mul(broadcast(SPECIES, alpha));
      now.intoArray(last, j);
      now.add(push)
          .blend(now.mul(now).div(now.sub(push)), push.lt(broadcast(SPECIES, 0)))
          .intoArray(x, j);
    }
    super.extrapolate(x, last, alpha, j);
  }
}
