package org.cbr4j.solve.internal.adaptive;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.BandLoops;
import org.cbr4j.internal.simd.Simd;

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

  /** Its energy and pull change slowly, and so are kept on a coarser lattice, a step behind. */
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
      Arrays.fill(energy, 0);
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

  /** Puts the smoothed square of {@code root} in x. The two spare arrays are overwritten. */
  void smooth(float[] root, float[] seen, float[] x, float[] spare, float[] otherSpare) {
    lattice.forEach(1, line -> line.blur(root, 1, 1, spare, line.at));
    for (int b = 0; b < bands.size(); b++) {
      Band band = bands.get(b);
      float[] middle = b % 2 == 0 ? spare : otherSpare,
          next = b % 2 == 0 ? otherSpare : spare,
          fine = b == 0 ? root : next;
      boolean isLast = b == bands.size() - 1;
      float keep = Math.min(1, b);
      lattice.forEach(
          2 * band.reach,
          line -> {
            line.blur(middle, 2 * band.reach, 2 * band.reach, line.first, 0);
            line.interpolate(band.coarse, 2 * band.reach, band.pull, line.second);
            LOOPS.shrink(
                fine,
                middle,
                seen,
                x,
                line.at,
                line.first,
                band.prior.pulled(),
                band.prior.heard(),
                line.second,
                band.dips,
                keep,
                band.energy,
                line.blockAt,
                line.share,
                0,
                lattice.columns);
            if (!isLast) {
              System.arraycopy(line.first, 0, next, line.at, lattice.columns);
            }
          });
      band.renewPull();
    }
    Arrays.fill(before, 0);
    Arrays.fill(after, 0);
    lattice.forEach(
        FLUX_FACTOR,
        line ->
            LOOPS.square(root, seen, x, line.at, before, after, line.blockAt, 0, lattice.columns));
    weighLoss();
  }

  /** Finds the factors that restore the light of each neighbourhood, and of the whole. */
  private void weighLoss() {
    double wanted = 0, restored = 0;
    for (float light : before) {
      wanted += light;
    }
    spread(before, factors);
    spread(after, before);
    for (int j = 0; j < factors.length; j++) {
      factors[j] /= before[j];
      restored += factors[j] * after[j];
    }
    float rest = (float) (wanted / restored);
    for (int j = 0; j < factors.length; j++) {
      factors[j] *= rest;
    }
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
   * Gives x back the light that smoothing took, and then {@linkplain BandLoops#advance advances}
   * it.
   */
  double advance(float[] x, float[] last, float[] seen, float alpha, float floor) {
    Arrays.fill(moves, 0);
    lattice.forEach(
        FLUX_FACTOR,
        line -> {
          line.interpolate(fluxLattice, FLUX_FACTOR, factors, line.first);
          moves[line.blockAt / lattice.columns] +=
              LOOPS.advance(x, last, seen, line.at, line.first, alpha, floor, 0, lattice.columns);
        });
    return Vectors.sum(moves);
  }
}
