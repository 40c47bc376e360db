package org.cbr4j.solve.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.BandLoops;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;

/**
 * The smoothing step of Silverman, Jones, Wilson and Nychka's EMS, with a strength for each place
 * and scale. It splits the image's root into à trous bands, shrinks each where it holds little more
 * than noise, and then gives each neighbourhood back the light that it lost.
 */
final class BandSmoother {
  private static final BandLoops LOOPS = Simd.Bands.LOOPS;

  /** Light is restored over neighbourhoods of about twice this side. */
  private static final int FLUX_FACTOR = 8;

  private final Lattice lattice;
  private final float strength;
  private final List<Band> bands = new ArrayList<>();
  private final Lattice fluxLattice;
  private final float[] before;
  private final float[] after;
  private final float[] factors;
  private final double[] moves;

  /**
   * One band of detail. Its energy and pull change slowly, so they are kept on a coarser lattice, a
   * step behind.
   */
  private final class Band {
    final BandPrior prior;
    final int reach;
    final Lattice coarse;
    final float[] energy;
    final float[] pull;
    final float perNoise;
    final float dips;

    Band(int index, int rank) {
      prior = BandPrior.BANDS.get(index);
      dips = prior.dips(rank);
      reach = 1 << index;
      coarse = lattice.coarser(2 * reach);
      energy = new float[coarse.size()];
      pull = new float[coarse.size()];
      // It is 2√counts that has a variance of 1.
      perNoise = (float) (4 / whiteShare(index, rank));
      Arrays.fill(pull, strength * prior.least());
    }

    void renewPull() {
      coarse.forEach(
          1,
          line -> {
            line.blur(energy, 1, reach, pull, line.at);
            line.blurAlong(pull, 2 * reach);
            LOOPS.pull(
                pull,
                perNoise,
                prior.calm(),
                strength * prior.least(),
                strength * prior.a(),
                strength * prior.b(),
                strength * prior.c(),
                line.at,
                line.at + coarse.columns);
          });
      clear(energy);
    }
  }

  BandSmoother(int[] sides, boolean wraps, double strength) {
    this.strength = (float) strength;
    lattice = new Lattice(sides, wraps);
    for (int band = 0; band < BandPrior.BANDS.size(); band++) {
      bands.add(new Band(band, Math.max(1, sides.length)));
    }
    fluxLattice = lattice.coarser(FLUX_FACTOR);
    before = new float[fluxLattice.size()];
    after = new float[before.length];
    factors = new float[before.length];
    moves = new double[before.length / lattice.columns];
  }

  /** The share of white noise's variance that falls in a band. */
  private static double whiteShare(int band, int rank) {
    // Along one axis, the blurs before a band make a triangle of half-width n, and those after it
    // one of 2n.
    double n = 1 << band, fine = 0, both = 0, coarse = 0;
    for (int i = 1 - (2 << band); i < 2 << band; i++) {
      double a = Math.max(0, n - Math.abs(i)) / (n * n), b = (2 * n - Math.abs(i)) / (4 * n * n);
      fine += a * a;
      both += a * b;
      coarse += b * b;
    }
    return Math.pow(fine, rank) - 2 * Math.pow(both, rank) + Math.pow(coarse, rank);
  }

  /** Replaces {@code root} by its smoothed square. The three spare arrays are overwritten. */
  void smooth(float[] root, float[] sensitivity, float[] first, float[] second, float[] third) {
    float[][] blurs = {root, first, second, third};
    for (int b = 0; b < bands.size(); b++) {
      float[] fine = blurs[b], next = blurs[b + 1];
      int reach = bands.get(b).reach;
      lattice.forEach(1, line -> line.blur(fine, reach, reach, next, line.at));
    }
    clear(before);
    clear(after);
    lattice.forEach(FLUX_FACTOR, line -> shrink(line, blurs, sensitivity));
    bands.forEach(Band::renewPull);
    weighLoss();
  }

  /** All bands are done in one visit to a line, since it is the memory that takes the time. */
  private void shrink(Lattice.Line line, float[][] blurs, float[] sensitivity) {
    int last = bands.size() - 1;
    line.blur(blurs[last + 1], 2 << last, 2 << last, line.first, 0);
    for (int b = 0; b <= last; b++) {
      Band band = bands.get(b);
      int factor = 2 * band.reach;
      line.interpolate(band.coarse, factor, band.pull, line.second);
      LOOPS.shrink(
          blurs[b],
          blurs[b + 1],
          sensitivity,
          line.at,
          b == last ? line.first : blurs[b + 2],
          b == last ? 0 : line.at,
          band.prior.pulled(),
          band.prior.heard(),
          line.second,
          band.dips,
          line.third,
          Math.min(1, b),
          band.energy,
          line.start(band.coarse, factor),
          line.share(factor),
          0,
          lattice.columns);
    }
    LOOPS.square(
        blurs[0],
        sensitivity,
        line.at,
        line.third,
        before,
        after,
        line.start(fluxLattice, FLUX_FACTOR),
        0,
        lattice.columns);
  }

  /** Finds the factors that restore the light of each neighbourhood, and of the whole. */
  private void weighLoss() {
    double wanted = total(before);
    spread(before, factors);
    spread(after, before);
    Parallel.ranges(
        factors.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            factors[j] /= before[j];
            after[j] *= factors[j];
          }
        });
    float rest = (float) (wanted / total(after));
    for (int j = 0; j < factors.length; j++) {
      factors[j] *= rest;
    }
  }

  private static double total(float[] values) {
    return Vectors.sum(values.length, j -> values[j]);
  }

  private static void clear(float[] values) {
    Parallel.ranges(values.length, (from, to) -> Arrays.fill(values, from, to, 0));
  }

  private void spread(float[] sums, float[] out) {
    fluxLattice.forEach(
        1,
        line -> {
          line.blur(sums, 1, 1, out, line.at);
          for (int along = 2; along <= FLUX_FACTOR; along *= 2) {
            line.blurAlong(out, along);
          }
        });
  }

  /**
   * Gives back the light that smoothing took, and then {@linkplain BandLoops#advance advances} x.
   */
  double advance(
      float[] smoothed, float[] x, float[] last, float[] sensitivity, float alpha, float floor) {
    Arrays.fill(moves, 0);
    lattice.forEach(
        FLUX_FACTOR,
        line -> {
          line.interpolate(fluxLattice, FLUX_FACTOR, factors, line.first);
          moves[line.start(fluxLattice, FLUX_FACTOR) / lattice.columns] +=
              LOOPS.advance(
                  smoothed,
                  x,
                  last,
                  sensitivity,
                  line.at,
                  line.first,
                  alpha,
                  floor,
                  0,
                  lattice.columns);
        });
    return Vectors.sum(moves);
  }
}
