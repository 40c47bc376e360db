package org.cbr4j.internal.simd;

/**
 * The float32 loops of the adaptive solver and of plain EM. Each works on the items {@code from} to
 * {@code to} of a line, which begins in each array at the index that follows that array, or else at
 * 0.
 */
public class BandLoops {
  BandLoops() {}

  /** out ← ¼, ½ and ¼ of the lines at a, b and c. */
  public void mix(float[] values, int a, int b, int c, float[] out, int at, int from, int to) {
    for (int i = from; i < to; i++) {
      out[at + i] = 0.25f * three(values, i, a, b, c);
    }
  }

  /** The same for the rows a, b and c, and again for the planes p, q and r. */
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
              * (three(values, p + i, a, b, c)
                  + 2 * three(values, q + i, a, b, c)
                  + three(values, r + i, a, b, c));
    }
  }

  private static float three(float[] values, int i, int a, int b, int c) {
    return values[a + i] + 2 * values[b + i] + values[c + i];
  }

  /**
   * out ← the line at the fraction s from a to b and from c to d, and t from the first pair to the
   * second.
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
   * For the band d = fine − middle and the next, n = middle − coarse: cut ← keep·cut + w·p/(seen +
   * p), where w = d + pulled·n, and p is the pull, times {@code dips} if w is negative; and energy
   * ← energy + share·(d + heard·n)².
   */
  public void shrink(
      float[] fine,
      float[] middle,
      float[] seen,
      int at,
      float[] coarse,
      int coarseAt,
      float pulled,
      float heard,
      float[] pull,
      float dips,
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
          w = d + pulled * n,
          v = d + heard * n,
          p = w < 0 ? dips * pull[i] : pull[i];
      cut[i] = keep * cut[i] + w * p / (seen[at + i] + p);
      energy[energyAt + i] += share * v * v;
    }
  }

  /** e ← least + a·r + b·r² + c·r³, with r² = 1/(scale·e + calm). */
  public void pull(
      float[] e,
      float scale,
      float calm,
      float least,
      float a,
      float b,
      float c,
      int from,
      int to) {
    for (int j = from; j < to; j++) {
      float r = 1 / (float) Math.sqrt(scale * e[j] + calm);
      e[j] = least + r * (a + r * (b + r * c));
    }
  }

  /** root ← (root − cut)², but at least root²/4. The light that is seen of each adds to a sum. */
  public void square(
      float[] root,
      float[] seen,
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
      before[sumAt + i] += old * old * seen[at + i];
      after[sumAt + i] += now * now * seen[at + i];
    }
  }

  /**
   * last ← smoothed·factor, and x ← that, carried on by α times its change from the old {@code
   * last}. A falling value goes on in 1/x, and none falls under the floor. Returns Σ seen·(change
   * of 2√x)².
   */
  public float advance(
      float[] smoothed,
      float[] x,
      float[] last,
      float[] seen,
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
          push = alpha * change;
      last[at + i] = now;
      x[at + i] = Math.max(push < 0 ? now * (now / (now - push)) : now + push, floor);
      moved += seen[at + i] * change * (change / (now + old));
    }
    return 2 * moved;
  }

  /** Raises x by a share of the way to a level, where it is under that. */
  public void raise(float[] x, int at, float[] level, float share, int from, int to) {
    for (int i = from; i < to; i++) {
      x[at + i] += level[i] > x[at + i] ? share * (level[i] - x[at + i]) : 0;
    }
  }

  /** EM's step, as a root: back ← √(x·(1 + back/seen)), where x falls at most a thousandfold. */
  public void step(float[] x, float[] back, float[] seen, int from, int to) {
    for (int j = from; j < to; j++) {
      back[j] = (float) Math.sqrt(x[j] * Math.max(1 + back[j] / seen[j], 1e-3f));
    }
  }

  /** mean ← max(mean, floor), and out ← counts/mean − 1. */
  public void misfit(float[] counts, float[] mean, float floor, float[] out, int from, int to) {
    for (int i = from; i < to; i++) {
      float whole = Math.max(mean[i], floor);
      mean[i] = whole;
      out[i] = (counts[i] - whole) / whole;
    }
  }

  /** Σ (a·b)². */
  public double squaredProducts(float[] a, float[] b, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      double term = a[j] * b[j];
      sum += term * term;
    }
    return sum;
  }
}
