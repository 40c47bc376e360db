package org.cbr4j.internal.simd;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.ADD;
import static org.cbr4j.internal.simd.Lanes.SPECIES;
import static org.cbr4j.internal.simd.Lanes.WIDTH;

import jdk.incubator.vector.DoubleVector;

final class VectorStepLoops extends StepLoops {
  @Override
  public void step(
      double[] x,
      double[] numerator,
      double share,
      double[] denominator,
      double least,
      int from,
      int to) {
    int j = from;
    for (; j <= to - WIDTH; j += WIDTH) {
      DoubleVector divisor = fromArray(SPECIES, denominator, j);
      DoubleVector next =
          fromArray(SPECIES, x, j)
              .mul(fromArray(SPECIES, numerator, j).div(divisor).add(broadcast(SPECIES, share)));
      broadcast(SPECIES, 0)
          .blend(next, broadcast(SPECIES, least).lt(next).and(broadcast(SPECIES, 0).lt(divisor)))
          .intoArray(x, j);
    }
    super.step(x, numerator, share, denominator, least, j, to);
  }

  @Override
  public void stepChanges(
      double[] x,
      double[] change,
      double[] numerator,
      double share,
      double[] denominator,
      double[] next,
      int from,
      int to) {
    int j = from;
    for (; j <= to - WIDTH; j += WIDTH) {
      DoubleVector divisor = fromArray(SPECIES, denominator, j),
          now = fromArray(SPECIES, x, j),
          zero = broadcast(SPECIES, 0);
      DoubleVector total = divisor.fma(broadcast(SPECIES, share), fromArray(SPECIES, numerator, j));
      DoubleVector moved =
          fromArray(SPECIES, change, j)
              .fma(total, now.mul(fromArray(SPECIES, next, j)))
              .div(divisor);
      zero.blend(moved, zero.lt(now).and(zero.lt(total))).intoArray(next, j);
    }
    super.stepChanges(x, change, numerator, share, denominator, next, j, to);
  }

  @Override
  public double squaredGap(double[] x, double share, double[] a, double[] b, int from, int to) {
    DoubleVector sum = broadcast(SPECIES, 0);
    int j = from;
    for (; j <= to - WIDTH; j += WIDTH) {
      DoubleVector term =
          fromArray(SPECIES, x, j)
              .mul(
                  fromArray(SPECIES, a, j)
                      .mul(broadcast(SPECIES, share))
                      .sub(fromArray(SPECIES, b, j)));
      sum = term.fma(term, sum);
    }
    return sum.reduceLanes(ADD) + super.squaredGap(x, share, a, b, j, to);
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
      int backgroundShift,
      double floor,
      double[] mask,
      int maskShift,
      double[] y,
      double share,
      double[] ratio,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      DoubleVector total =
          fromArray(SPECIES, mean, i)
              .add(fromArray(SPECIES, background, i + backgroundShift))
              .max(broadcast(SPECIES, floor));
      total.intoArray(mean, i);
      fromArray(SPECIES, y, i)
          .div(total)
          .sub(broadcast(SPECIES, share))
          .mul(fromArray(SPECIES, mask, i + maskShift))
          .intoArray(ratio, i);
    }
    super.ratios(mean, background, backgroundShift, floor, mask, maskShift, y, share, ratio, i, to);
  }

  @Override
  public void ratioChanges(
      double[] errors,
      double[] y,
      double[] mean,
      double[] meanChange,
      double[] out,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      DoubleVector inverse = broadcast(SPECIES, 1).div(fromArray(SPECIES, mean, i));
      fromArray(SPECIES, errors, i)
          .sub(fromArray(SPECIES, y, i).mul(inverse).mul(fromArray(SPECIES, meanChange, i)))
          .mul(inverse)
          .intoArray(out, i);
    }
    super.ratioChanges(errors, y, mean, meanChange, out, i, to);
  }

  @Override
  public void divide(
      double[] numerator, int shift, double[] denominator, double[] out, int from, int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      fromArray(SPECIES, numerator, i + shift)
          .div(fromArray(SPECIES, denominator, i))
          .intoArray(out, i);
    }
    super.divide(numerator, shift, denominator, out, i, to);
  }

  @Override
  public void extrapolate(double[] x, double[] last, double alpha, int from) {
    int j = from;
    for (; j <= x.length - WIDTH; j += WIDTH) {
      DoubleVector now = fromArray(SPECIES, x, j),
          momentum = now.sub(fromArray(SPECIES, last, j)).mul(broadcast(SPECIES, alpha));
      now.intoArray(last, j);
      now.add(momentum)
          .blend(now.mul(now).div(now.sub(momentum)), momentum.lt(broadcast(SPECIES, 0)))
          .intoArray(x, j);
    }
    super.extrapolate(x, last, alpha, j);
  }

  @Override
  public void add(double[] values, int to, int from, int count) {
    int i = 0;
    for (; i <= count - WIDTH; i += WIDTH) {
      fromArray(SPECIES, values, to + i)
          .add(fromArray(SPECIES, values, from + i))
          .intoArray(values, to + i);
    }
    super.add(values, to + i, from + i, count - i);
  }

  @Override
  public double standardise(
      double[] a,
      double[] b,
      double[] variance,
      double[] mask,
      int shift,
      double[] out,
      int from,
      int to) {
    DoubleVector sum = broadcast(SPECIES, 0);
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      DoubleVector value =
          fromArray(SPECIES, a, i)
              .sub(fromArray(SPECIES, b, i))
              .mul(fromArray(SPECIES, mask, i + shift))
              .div(fromArray(SPECIES, variance, i).sqrt());
      value.intoArray(out, i);
      sum = value.fma(value, sum);
    }
    return sum.reduceLanes(ADD) + super.standardise(a, b, variance, mask, shift, out, i, to);
  }
}
