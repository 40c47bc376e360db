package org.cbr4j.internal.simd;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector form of {@link BandLoops}. It takes a maximum by a blend, since {@code max} spends
 * five more operations on NaN.
 */
final class VectorBandLoops extends BandLoops {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();

  @Override
  public void mix(float[] values, int a, int b, int c, float[] out, int at, int from, int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector two = broadcast(SPECIES, 2f);
      fromArray(SPECIES, values, b + i)
          .fma(two, fromArray(SPECIES, values, a + i))
          .add(fromArray(SPECIES, values, c + i))
          .mul(broadcast(SPECIES, 0.25f))
          .intoArray(out, at + i);
    }
    super.mix(values, a, b, c, out, at, i, to);
  }

  @Override
  public void mixNine(
      float[] values,
      int p,
      int q,
      int r,
      int a,
      int b,
      int c,
      float[] out,
      int at,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector two = broadcast(SPECIES, 2f);
      FloatVector first =
          fromArray(SPECIES, values, p + b + i)
              .fma(two, fromArray(SPECIES, values, p + a + i))
              .add(fromArray(SPECIES, values, p + c + i));
      FloatVector middle =
          fromArray(SPECIES, values, q + b + i)
              .fma(two, fromArray(SPECIES, values, q + a + i))
              .add(fromArray(SPECIES, values, q + c + i));
      FloatVector last =
          fromArray(SPECIES, values, r + b + i)
              .fma(two, fromArray(SPECIES, values, r + a + i))
              .add(fromArray(SPECIES, values, r + c + i));
      middle.fma(two, first).add(last).mul(broadcast(SPECIES, 0.0625f)).intoArray(out, at + i);
    }
    super.mixNine(values, p, q, r, a, b, c, out, at, i, to);
  }

  @Override
  public void between(
      float[] values, int a, int b, int c, int d, float s, float t, float[] out, int from, int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector sum =
          fromArray(SPECIES, values, a + i).mul(broadcast(SPECIES, (1 - s) * (1 - t)));
      sum = fromArray(SPECIES, values, b + i).fma(broadcast(SPECIES, s * (1 - t)), sum);
      sum = fromArray(SPECIES, values, c + i).fma(broadcast(SPECIES, (1 - s) * t), sum);
      fromArray(SPECIES, values, d + i).fma(broadcast(SPECIES, s * t), sum).intoArray(out, i);
    }
    super.between(values, a, b, c, d, s, t, out, i, to);
  }

  @Override
  public void shrink(
      float[] fine,
      float[] middle,
      float[] sensitivity,
      int at,
      float[] coarse,
      int coarseAt,
      float shrinkMix,
      float energyMix,
      float[] penalty,
      float dipFactor,
      float[] cut,
      float keep,
      float[] energy,
      int energyAt,
      float share,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector mid = fromArray(SPECIES, middle, at + i),
          d = fromArray(SPECIES, fine, at + i).sub(mid),
          n = mid.sub(fromArray(SPECIES, coarse, coarseAt + i));
      FloatVector w = n.fma(broadcast(SPECIES, shrinkMix), d),
          v = n.fma(broadcast(SPECIES, energyMix), d),
          plain = fromArray(SPECIES, penalty, i);
      FloatVector p =
          plain.blend(plain.mul(broadcast(SPECIES, dipFactor)), w.lt(broadcast(SPECIES, 0f)));
      fromArray(SPECIES, cut, i)
          .fma(
              broadcast(SPECIES, keep),
              w.mul(p).div(fromArray(SPECIES, sensitivity, at + i).add(p)))
          .intoArray(cut, i);
      v.mul(broadcast(SPECIES, share))
          .fma(v, fromArray(SPECIES, energy, energyAt + i))
          .intoArray(energy, energyAt + i);
    }
    super.shrink(
        fine,
        middle,
        sensitivity,
        at,
        coarse,
        coarseAt,
        shrinkMix,
        energyMix,
        penalty,
        dipFactor,
        cut,
        keep,
        energy,
        energyAt,
        share,
        i,
        to);
  }

  @Override
  public void square(
      float[] root,
      float[] sensitivity,
      int at,
      float[] cut,
      float[] before,
      float[] after,
      int sumAt,
      int from,
      int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector old = fromArray(SPECIES, root, at + i),
          weight = fromArray(SPECIES, sensitivity, at + i);
      FloatVector less = old.sub(fromArray(SPECIES, cut, i)),
          half = old.mul(broadcast(SPECIES, 0.5f));
      FloatVector now = less.blend(half, less.lt(half)), squared = now.mul(now);
      squared.intoArray(root, at + i);
      old.mul(old).fma(weight, fromArray(SPECIES, before, sumAt + i)).intoArray(before, sumAt + i);
      squared.fma(weight, fromArray(SPECIES, after, sumAt + i)).intoArray(after, sumAt + i);
    }
    super.square(root, sensitivity, at, cut, before, after, sumAt, i, to);
  }

  @Override
  public float advance(
      float[] smoothed,
      float[] x,
      float[] last,
      float[] sensitivity,
      int at,
      float[] factor,
      float alpha,
      float floor,
      int from,
      int to) {
    FloatVector moved = broadcast(SPECIES, 0f);
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector least = broadcast(SPECIES, floor), old = fromArray(SPECIES, last, at + i);
      FloatVector scaled = fromArray(SPECIES, smoothed, at + i).mul(fromArray(SPECIES, factor, i));
      FloatVector now = scaled.blend(least, scaled.lt(least)),
          change = now.sub(old),
          momentum = change.mul(broadcast(SPECIES, alpha));
      FloatVector ahead =
          now.add(momentum)
              .blend(now.mul(now.div(now.sub(momentum))), momentum.lt(broadcast(SPECIES, 0f)));
      now.intoArray(last, at + i);
      ahead.blend(least, ahead.lt(least)).intoArray(x, at + i);
      moved =
          fromArray(SPECIES, sensitivity, at + i).mul(change).fma(change.div(now.add(old)), moved);
    }
    return 2 * moved.reduceLanes(VectorOperators.ADD)
        + super.advance(smoothed, x, last, sensitivity, at, factor, alpha, floor, i, to);
  }

  @Override
  public void raise(float[] x, int at, float[] level, float share, int from, int to) {
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector old = fromArray(SPECIES, x, at + i), gap = fromArray(SPECIES, level, i).sub(old);
      gap.fma(broadcast(SPECIES, share), old)
          .blend(old, gap.lt(broadcast(SPECIES, 0f)))
          .intoArray(x, at + i);
    }
    super.raise(x, at, level, share, i, to);
  }

  @Override
  public double squaredProducts(float[] a, float[] b, int from, int to) {
    FloatVector sums = broadcast(SPECIES, 0f);
    int i = from;
    for (; i <= to - WIDTH; i += WIDTH) {
      FloatVector terms = fromArray(SPECIES, a, i).mul(fromArray(SPECIES, b, i));
      sums = terms.fma(terms, sums);
    }
    return sums.reduceLanes(VectorOperators.ADD) + super.squaredProducts(a, b, i, to);
  }
}
