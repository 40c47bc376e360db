package org.cbr4j.internal.simd;

import static org.cbr4j.internal.simd.Lanes.WIDTH;
import static org.cbr4j.internal.simd.Lanes.all;
import static org.cbr4j.internal.simd.Lanes.load;
import static org.cbr4j.internal.simd.Lanes.total;

import jdk.incubator.vector.DoubleVector;

final class VectorStepLoops extends StepLoops {
  @Override
  public void step(double[] x, double[] gain, double[] loss, double least, int from) {
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector below = load(loss, j);
      DoubleVector next = load(x, j).mul(load(gain, j).div(below));
      all(0).blend(next, all(least).lt(next).and(all(0).lt(below))).intoArray(x, j);
    }
    super.step(x, gain, loss, least, j);
  }

  @Override
  public double squaredGap(double[] x, double[] a, double[] b, int from) {
    DoubleVector sum = all(0);
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector term = load(x, j).mul(load(a, j).sub(load(b, j)));
      sum = term.fma(term, sum);
    }
    return total(sum) + super.squaredGap(x, a, b, j);
  }

  @Override
  public double weightedSquares(double[] x, double[] weight, int from) {
    DoubleVector sum = all(0);
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector value = load(x, j);
      sum = value.mul(value).fma(load(weight, j), sum);
    }
    return total(sum) + super.weightedSquares(x, weight, j);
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
      DoubleVector whole = load(mean, i).add(load(background, i)).max(all(floor));
      DoubleVector reciprocal = load(used, i).div(whole);
      whole.intoArray(mean, i);
      reciprocal.intoArray(inverse, i);
      reciprocal.mul(load(y, i)).intoArray(ratio, i);
    }
    super.ratios(mean, background, floor, used, y, inverse, ratio, i, to);
  }

  @Override
  public void extrapolate(double[] x, double[] last, double alpha, int from) {
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector now = load(x, j), push = now.sub(load(last, j)).mul(all(alpha));
      now.intoArray(last, j);
      now.add(push).blend(now.mul(now).div(now.sub(push)), push.lt(all(0))).intoArray(x, j);
    }
    super.extrapolate(x, last, alpha, j);
  }
}
