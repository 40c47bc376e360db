package org.cbr4j.image.check;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Vectors;

/** Values, and the sides of each of their planes. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Planes(double[] values, int width, int height) {

  /** The index so far away in the same plane, or −1 beyond its edge. */
  int moved(int at, int down, int across) {
    int row = at / width % height + down, column = at % width + across;
    return row >= 0 && row < height && column >= 0 && column < width
        ? at + down * width + across
        : -1;
  }

  /** The two or four pixels that touch one. */
  int[] beside(int at) {
    return height == 1
        ? new int[] {moved(at, 0, -1), moved(at, 0, 1)}
        : new int[] {moved(at, 0, -1), moved(at, 0, 1), moved(at, -1, 0), moved(at, 1, 0)};
  }

  /** The pixels that touch one, also at a corner. */
  int[] around(int at) {
    return window(at, 1).filter(i -> i != at).toArray();
  }

  /** The ring of pixels at a distance, with 0 beyond the edges. */
  double[] ring(int at, int distance) {
    int reach = height == 1 ? 0 : distance;
    DoubleStream.Builder ring = DoubleStream.builder();
    for (int dy = -reach; dy <= reach; dy++) {
      for (int dx = -distance; dx <= distance; dx += Math.abs(dy) == distance ? 1 : 2 * distance) {
        int other = moved(at, dy, dx);
        ring.add(other < 0 ? 0 : values[other]);
      }
    }
    return ring.build().toArray();
  }

  /** What the nearest neighbours hold of a pixel's excess over those two pixels away. */
  double spill(int at) {
    double base = Vectors.median(ring(at, 2));
    double[] near = ring(at, 1);
    return (Vectors.sum(near) / near.length - base) / (values[at] - base);
  }

  /**
   * The area above half height, by interpolation, of a peak whose neighbours all lie under that.
   */
  double loneArea(int peak) {
    double near =
        Arrays.stream(beside(peak)).mapToDouble(at -> at < 0 ? 0 : values[at]).average().orElse(0);
    return Math.max(1, Math.PI * Math.pow(0.5 / (1 - near / values[peak]), 2));
  }

  /** How many pixels, up to a limit, are joined to a peak above half its height. */
  int area(int peak, double base, int most) {
    Set<Integer> seen = new HashSet<>(List.of(peak));
    Deque<Integer> open = new ArrayDeque<>(seen);
    while (!open.isEmpty() && seen.size() < most) {
      for (int at : beside(open.pop())) {
        if (at >= 0 && 2 * values[at] > values[peak] + base && seen.add(at)) {
          open.add(at);
        }
      }
    }
    return seen.size();
  }

  /** Noise grows with brightness, so it is measured again from the 40 or so nearest pixels. */
  Differences stepsAround(int at, IntPredicate used) {
    int down = height == 1 ? 0 : 3, across = height == 1 ? 20 : 3;
    IntStream near =
        IntStream.rangeClosed(-down, down)
            .flatMap(
                dy ->
                    IntStream.range(-across, across)
                        .filter(dx -> moved(at, dy, dx + 1) >= 0)
                        .map(dx -> moved(at, dy, dx)));
    return new Differences(values, near, 1, used);
  }

  /**
   * Whether a rise is far over the larger steps nearby, and over the deepest dip. It is not in a
   * noisy border, or where single counts lie on a dark ground.
   */
  boolean standsAlone(int at, double rise, IntPredicate used) {
    double[] near = window(at, 7).filter(used).mapToDouble(i -> values[i]).toArray();
    return rise > 4.5 * new Differences(values, window(at, 7), 1, used).quantile(0.8)
        && rise > 2 * (Vectors.quantile(near, 0.3) - Vectors.min(near));
  }

  IntStream window(int at, int reach) {
    return Boxes.window(at, width, height, reach);
  }
}
