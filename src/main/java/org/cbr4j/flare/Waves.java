package org.cbr4j.flare;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Vectors;

/**
 * The distinct wave vectors among the rows. The phase bins of a roll share one, and opposite rolls
 * are conjugate. Files store angles as float32, so vectors that agree to that precision are one.
 */
public final class Waves {
  private static final double TOLERANCE = 1e-6;

  /** Row i lies on the wave {@code index[i]}. */
  final int[] index;

  /** The sign is −1 for a row whose vector is the opposite of its wave's, and otherwise 1. */
  final double[] sign;

  public final double[] kx;
  final double[] ky;

  public Waves(List<Bin> bins) {
    int rows = bins.size();
    index = new int[rows];
    sign =
        Vectors.of(
            rows,
            i -> bins.get(i).ky() < 0 || (bins.get(i).ky() == 0 && bins.get(i).kx() < 0) ? -1 : 1);
    double[] logLength =
        Vectors.of(
            rows,
            i -> Math.log(Math.hypot(bins.get(i).kx(), bins.get(i).ky()) + Double.MIN_NORMAL));
    double[] angle =
        Vectors.of(rows, i -> Math.atan2(Math.abs(bins.get(i).ky()), sign[i] * bins.get(i).kx()));
    List<List<Integer>> groups =
        cluster(IntStream.range(0, rows).boxed().toList(), logLength).stream()
            .flatMap(ring -> cluster(ring, angle).stream())
            .toList();
    kx = new double[groups.size()];
    ky = new double[groups.size()];
    for (int wave = 0; wave < groups.size(); wave++) {
      for (int row : groups.get(wave)) {
        index[row] = wave;
        kx[wave] += sign[row] * bins.get(row).kx() / groups.get(wave).size();
        ky[wave] += sign[row] * bins.get(row).ky() / groups.get(wave).size();
      }
    }
  }

  private static List<List<Integer>> cluster(List<Integer> rows, double[] key) {
    List<Integer> sorted =
        rows.stream().sorted(Comparator.comparingDouble(row -> key[row])).toList();
    List<List<Integer>> groups = new ArrayList<>();
    for (int first = 0, next = 1; first < sorted.size(); next++) {
      if (next == sorted.size() || key[sorted.get(next)] - key[sorted.get(first)] > TOLERANCE) {
        groups.add(sorted.subList(first, next));
        first = next;
      }
    }
    return groups;
  }
}
