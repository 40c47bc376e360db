package org.cbr4j.image.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.cbr4j.internal.Vectors;

/**
 * Finds the tracks of cosmic rays, and patches of hot pixels: ridges that are far too thin for the
 * PSF.
 */
final class Tracks {
  /** A ridge's crest stands this many steps of noise above its sides. */
  private static final double SURE = 8;

  /** A track goes on through ridges, and ends in a rim, of this many. */
  private static final double FAINT = 3;

  /**
   * A ridge's sides hold under this fraction of what the PSF would give them; or twice that,
   * further along a track.
   */
  private static final double THIN = 0.12;

  /** A cut across the PSF tells only if its sides hold this share of its peak. */
  private static final double TELLING = 0.4;

  private final Planes data;
  private final IntPredicate used;
  private final double noise;

  /** The least step between two values. On a dark frame it is one count. */
  private final double quantum;

  private final List<Cut> cuts = new ArrayList<>();

  /** Five pixels in a line, at this step; and the least share that the PSF gives the inner two. */
  private record Cut(int down, int across, double share) {
    double higherSide(Planes planes, int at) {
      return Math.max(
          planes.values()[planes.moved(at, down, across)],
          planes.values()[planes.moved(at, -down, -across)]);
    }

    /** The mean of the two pixels so many steps away, or NaN if one is missing. */
    double sides(Planes planes, int at, int steps, IntPredicate used) {
      int a = planes.moved(at, steps * down, steps * across),
          b = planes.moved(at, -steps * down, -steps * across);
      return a < 0 || b < 0 || !used.test(a) || !used.test(b)
          ? Double.NaN
          : (planes.values()[a] + planes.values()[b]) / 2;
    }
  }

  Tracks(Planes data, Planes psf, IntPredicate used, double noise, double quantum) {
    this.quantum = quantum;
    this.data = data;
    this.used = used;
    this.noise = noise;
    int top = Vectors.argmax(psf.values());
    for (int step = 1; step <= 2; step++) {
      for (int[] way : new int[][] {{0, step}, {step, 0}, {step, step}, {step, -step}}) {
        Cut cut = new Cut(way[0], way[1], 0);
        double base = cut.sides(psf, top, 2, i -> true),
            share = (cut.sides(psf, top, 1, i -> true) - base) / (psf.values()[top] - base);
        if (share > TELLING && base < psf.values()[top]) {
          cuts.add(new Cut(way[0], way[1], Math.min(0.75, share)));
        }
      }
    }
  }

  BitSet find(double sky) {
    double[] y = data.values();
    BitSet tracks = new BitSet(), seen = new BitSet();
    for (int at = 0; at < y.length && !cuts.isEmpty(); at++) {
      if (y[at] - sky > SURE * noise && !seen.get(at) && isRidge(at, SURE)) {
        List<Integer> ridge = new ArrayList<>(List.of(at));
        seen.set(at);
        for (int n = 0; n < ridge.size(); n++) {
          for (int next : data.around(ridge.get(n))) {
            if (!seen.get(next) && isRidge(next, FAINT)) {
              seen.set(next);
              ridge.add(next);
            }
          }
        }
        int peak = Collections.max(ridge, Comparator.comparing(i -> y[i]));
        boolean isLong =
            ridge.stream().anyMatch(i -> data.window(peak, 2).noneMatch(near -> near == i));
        if (!isStar(peak, isLong) && data.standsAlone(peak, y[peak] - ground(peak), used)) {
          ridge.forEach(i -> markWithRim(i, isLong, tracks));
        }
      }
    }
    return tracks;
  }

  private boolean isRidge(int at, double steps) {
    double value = data.values()[at];
    for (Cut cut : cuts) {
      double near = cut.sides(data, at, 1, used),
          base = Math.min(near, cut.sides(data, at, 2, used));
      double height = value - base;
      if (near - base < (steps < SURE ? 2 : 1) * THIN * cut.share * height
          && value - near > steps * noise
          // At an edge, only one side falls away.
          && 2 * (value - cut.higherSide(data, at)) > value - near
          && cut.share * height - (near - base) > steps / 3 * Math.sqrt(quantum * height)
          && used.test(at)
          // Between two close stars, a third is as sharp, but stands on their light.
          && 2 * height > value - ground(at)
          && value - near > steps * data.stepsAround(at, used).median()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Even the sharpest star lights its neighbours along both axes. In a long ridge, it must also be
   * round.
   */
  private boolean isStar(int peak, boolean isLong) {
    double ground = ground(peak), height = data.values()[peak] - ground;
    double[] shares =
        Stream.of(new Cut(0, 1, 0), new Cut(1, 0, 0), new Cut(1, 1, 0), new Cut(1, -1, 0))
            .mapToDouble(cut -> (cut.sides(data, peak, 1, used) - ground) / height)
            .toArray();
    double least = Math.min(shares[0], shares[1]);
    return !isLong
        ? least > 0.06
        : least > 0.15
            && 2 * least > Math.max(shares[0], shares[1])
            && Math.abs(shares[2] - shares[3]) < 0.15;
  }

  private double ground(int at) {
    return Vectors.quantile(
        data.window(at, 3).filter(used).mapToDouble(i -> data.values()[i]).toArray(), 0.3);
  }

  /** A long track has spread its charge into its {@code whole} rim. */
  private void markWithRim(int at, boolean whole, BitSet tracks) {
    tracks.set(at);
    double lit = ground(at) + FAINT * Math.max(noise, data.stepsAround(at, used).median());
    for (int next : data.around(at)) {
      if (used.test(next) && (whole || data.values()[next] > lit)) {
        tracks.set(next);
      }
    }
  }
}
