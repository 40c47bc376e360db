package org.cbr4j.internal.simd;

/**
 * The float32 loops of the adaptive solver and of plain EM. Each works on the items {@code from} to
 * {@code to} of a line. An index parameter gives the line's start in the arrays just before it; in
 * other arrays the line starts at 0.
 */
public class BandLoops {
  BandLoops() {}

  /** Adds the lines at a, b and c with the binomial weights ¼, ½ and ¼. */
  public void mix(float[] values, int a, int b, int c, float[] out, int at, int from, int to) {
    for (int i = from; i < to; i++) {
      out[at + i] = 0.25f * binomialSum(values, i, a, b, c);
    }
  }

  /**
   * Applies the weights of {@link #mix} across both the rows a, b and c and the planes p, q and r.
   */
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
    for (int i = from; i < to; i++) {
      out[at + i] =
          0.0625f
              * (binomialSum(values, p + i, a, b, c)
                  + 2 * binomialSum(values, q + i, a, b, c)
                  + binomialSum(values, r + i, a, b, c));
    }
  }

  private static float binomialSum(float[] values, int i, int a, int b, int c) {
    return values[a + i] + 2 * values[b + i] + values[c + i];
  }

  /**
   * Interpolates bilinearly between four lines: s runs from a to b and from c to d, and t from the
   * first pair to the second.
   */
  public void between(
      float[] values, int a, int b, int c, int d, float s, float t, float[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      out[i] =
          (1 - s) * (1 - t) * values[a + i]
              + s * (1 - t) * values[b + i]
              + (1 - s) * t * values[c + i]
              + s * t * values[d + i];
    }
  }

  /**
   * Accumulates a band's shrinkage and its energy. With the band d = fine − middle and the next
   * band n = middle − coarse, it sets cut ← keep·cut + w·p/(sensitivity + p) and energy ← energy +
   * share·(d + energyMix·n)². Here w = d + shrinkMix·n, and p is the penalty, times {@code
   * dipFactor} if w is negative.
   */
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
    for (int i = from; i < to; i++) {
      float d = fine[at + i] - middle[at + i],
          n = middle[at + i] - coarse[coarseAt + i],
          w = d + shrinkMix * n,
          v = d + energyMix * n,
          p = w < 0 ? dipFactor * penalty[i] : penalty[i];
      cut[i] = keep * cut[i] + w * p / (sensitivity[at + i] + p);
      energy[energyAt + i] += share * v * v;
    }
  }

  /**
   * Turns energies into penalties: e ← least + a·r + b·r² + c·r³, with r² = 1/(scale·e + offset).
   */
  public void pull(
      float[] e,
      float scale,
      float offset,
      float least,
      float a,
      float b,
      float c,
      int from,
      int to) {
    for (int j = from; j < to; j++) {
      float r = 1 / (float) Math.sqrt(scale * e[j] + offset);
      e[j] = least + r * (a + r * (b + r * c));
    }
  }

  /**
   * Sets root ← (root − cut)², but at least root²/4. The flux before and after, weighted by the
   * sensitivity, adds to two sums.
   */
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
    for (int i = from; i < to; i++) {
      float old = root[at + i], now = Math.max(old - cut[i], 0.5f * old);
      root[at + i] = now * now;
      before[sumAt + i] += old * old * sensitivity[at + i];
      after[sumAt + i] += now * now * sensitivity[at + i];
    }
  }

  /**
   * Sets last ← smoothed·factor, and x to that plus momentum: α times the change in {@code last}. A
   * falling value is extrapolated in 1/x, and none falls under the floor. Returns Σ
   * sensitivity·(change of 2√x)².
   */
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
    float moved = 0;
    for (int i = from; i < to; i++) {
      float now = Math.max(smoothed[at + i] * factor[i], floor),
          old = last[at + i],
          change = now - old,
          momentum = alpha * change;
      last[at + i] = now;
      x[at + i] = Math.max(momentum < 0 ? now * (now / (now - momentum)) : now + momentum, floor);
      moved += sensitivity[at + i] * change * (change / (now + old));
    }
    return 2 * moved;
  }

  /** Raises x by a share of the way to a level, where it is under that. */
  public void raise(float[] x, int at, float[] level, float share, int from, int to) {
    for (int i = from; i < to; i++) {
      x[at + i] += level[i] > x[at + i] ? share * (level[i] - x[at + i]) : 0;
    }
  }

  /**
   * Takes EM's step, and leaves its square root: backProjection ← √(x·(1 +
   * backProjection/sensitivity)). The step lowers x at most a thousandfold.
   */
  public void step(float[] x, float[] backProjection, float[] sensitivity, int from, int to) {
    for (int j = from; j < to; j++) {
      backProjection[j] =
          (float) Math.sqrt(x[j] * Math.max(1 + backProjection[j] / sensitivity[j], 1e-3f));
    }
  }

  /** Sets mean ← max(mean, floor), and out ← counts/mean − 1. */
  public void misfit(float[] counts, float[] mean, float floor, float[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      float floored = Math.max(mean[i], floor);
      mean[i] = floored;
      out[i] = (counts[i] - floored) / floored;
    }
  }

  /** Returns Σ (a·b)². */
  public double squaredProducts(float[] a, float[] b, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      double term = a[j] * b[j];
      sum += term * term;
    }
    return sum;
  }
}
