package org.cbr4j.image.check;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Lists;

/**
 * Finds zeros that were never measured: a filled border, a deskewed corner, a blank slice, a dead
 * pixel. Each patch of zeros is judged by the pixels that lie beyond its edge. True darkness fades
 * into light, since light is blurred, and chance zeros have others near them. Filling ends in a
 * step.
 */
public final class BlankAreas {
  /** How many pixels beyond an edge are looked at. */
  private static final int LOOK = 8;

  /** In 1, 2 and 3 dimensions, the number of patches grows by under this factor with each pixel. */
  private static final double[] GROWTH = {1, 1, 5, 9};

  private final double[] y;
  private final int[] shape;
  private final int[] strides;
  private final IntPredicate used;
  private int[] layer = new int[64];
  private int[] next = new int[64];

  private BlankAreas(double[] y, int[] shape, IntPredicate used) {
    this.y = y;
    this.shape = shape;
    this.used = used;
    strides = new int[shape.length];
    Arrays.setAll(strides, d -> Boxes.stride(shape, d));
  }

  /** {@code shape} has no side of 1. */
  public static BitSet in(double[] y, int[] shape, IntPredicate used) {
    BitSet slices = shape.length == 3 ? emptySlices(y, shape[0], used) : new BitSet();
    BlankAreas frame = new BlankAreas(y, shape, at -> !slices.get(at) && used.test(at));
    BitSet judged = new BitSet(), filled = new BitSet(), blank = (BitSet) slices.clone();
    for (int at = 0; at < y.length; at++) {
      if (y[at] == 0 && !judged.get(at) && frame.isSeed(at)) {
        List<Edge> edges = Lists.of(shape.length, d -> frame.new Edge(frame.strides[d]));
        int size =
            frame.flood(at, judged, (axis, rim, way, room) -> edges.get(axis).look(rim, way, room));
        // Along a thin axis, a line soon runs into the filling on the other side.
        Edge edge = Collections.min(edges, Comparator.comparing(Edge::zeroRate));
        // A shape with no noise on it was drawn, and its zeros with it.
        if (edge.squaredGaps > 0
            && (edge.endsInAStep(size)
                || (edges.stream().mapToDouble(each -> each.pixels).sum() >= 2 * LOOK
                    && edges.stream().allMatch(Edge::isFarAboveZero)))) {
          boolean interpolated = edge.isInterpolated();
          frame.flood(
              at, filled, (axis, rim, way, room) -> blank.set(rim, interpolated || blank.get(rim)));
        }
      }
    }
    // Where clipped noise makes zeros everywhere, a few small patches will pass by chance.
    long zeros = filled.isEmpty() ? 0 : Arrays.stream(y).filter(value -> value == 0).count();
    if (zeros > y.length / 10 && filled.cardinality() < zeros / 50) {
      return slices;
    }
    blank.or(filled);
    return blank;
  }

  /** The planes that are all zero, in a stack whose other planes are far from it. */
  private static BitSet emptySlices(double[] y, int planes, IntPredicate used) {
    int size = y.length / planes;
    BitSet empty = new BitSet();
    for (int from = 0; from < y.length; from += size) {
      long lit =
          Arrays.stream(y, from, from + size)
              .filter(value -> value != 0)
              .limit(size / 4 + LOOK)
              .count();
      if (lit == 0) {
        IntStream.range(from, from + size).filter(used).forEach(empty::set);
      } else if (lit < size / 4 + LOOK) {
        return new BitSet();
      }
    }
    return empty.cardinality() < y.length ? empty : new BitSet();
  }

  /** A zero with a lit row of pixels beside it. Most dim frames have none, and cost no flood. */
  private boolean isSeed(int at) {
    for (int d = 0; d < shape.length; d++) {
      for (int step = -strides[d]; step <= strides[d]; step += 2 * strides[d]) {
        int lit = 0, beyond = at + step;
        for (; lit < LOOK && beyond >= 0 && beyond < y.length && y[beyond] != 0; beyond += step) {
          lit++;
        }
        if (lit > 0 && lit >= Math.min(LOOK, shape[d] / 2)) {
          return used.test(at);
        }
      }
    }
    return false;
  }

  /** Is given a pixel beside the patch, the way (±1) that leads on, and how many lie that way. */
  private interface Shore {
    void meet(int axis, int at, int way, int room);
  }

  /** Marks the zeros that are joined to one, layer by layer, and counts them. */
  private int flood(int seed, BitSet marked, Shore shore) {
    int size = 0;
    marked.set(seed);
    layer[0] = seed;
    for (int count = 1, found = 0; count > 0; count = found, found = 0) {
      size += count;
      next = next.length < 6 * count ? new int[12 * count] : next;
      for (int n = 0; n < count; n++) {
        for (int d = 0; d < shape.length; d++) {
          int index = layer[n] / strides[d] % shape[d];
          for (int way = -1; way <= 1; way += 2) {
            int room = way < 0 ? index : shape[d] - 1 - index, at = layer[n] + way * strides[d];
            if (room == 0 || (y[at] == 0 && marked.get(at)) || !used.test(at)) {
              continue;
            }
            if (y[at] == 0) {
              marked.set(at);
              next[found++] = at;
            } else {
              shore.meet(d, at, way, room);
            }
          }
        }
      }
      int[] done = layer;
      layer = next;
      next = done;
    }
    return size;
  }

  /**
   * Sums over all the lines that leave one patch along one axis. Each line is scaled to a mean size
   * of 1.
   */
  private final class Edge {
    private final int stride;
    private double lines;
    private double first;
    private double second;
    private double later;
    private double pixels;
    private double zeros;
    private double gaps;
    private double squaredGaps;
    private double countVariance;
    private double lowest = Double.POSITIVE_INFINITY;

    Edge(int stride) {
      this.stride = stride;
    }

    void look(int at, int way, int room) {
      int count = 0, step = way * stride, dark = 0;
      double sum = 0;
      for (; count < Math.min(LOOK, room) && used.test(at + count * step); count++) {
        sum += Math.abs(y[at + count * step]);
        dark += y[at + count * step] == 0 ? 1 : 0;
      }
      zeros += dark;
      pixels += count;
      if (dark > 0) {
        lowest = 0;
        return;
      }
      int far = Math.min(2, count - 1);
      double before = 0;
      for (int i = 0; i < count; i++) {
        double value = Math.abs(y[at + i * step]) * count / sum;
        first += i == 0 ? value : 0;
        second += i == Math.min(1, far) ? value : 0;
        later += i >= far ? value / (count - far) : 0;
        squaredGaps += i > 1 ? (value - before) * (value - before) / 2 : 0;
        // A few small counts may be alike by chance.
        countVariance += i > 1 && y[at] == Math.rint(y[at]) ? count / sum : 0;
        lowest = Math.min(lowest, Math.copySign(value, y[at + i * step]));
        before = value;
      }
      lines++;
      gaps += Math.max(0, count - 2);
    }

    double zeroRate() {
      return (zeros + 1) / (pixels + 2);
    }

    private double scatter() {
      return Math.sqrt(Math.max(squaredGaps, countVariance) / Math.max(1, gaps));
    }

    private double doubt() {
      return scatter() / Math.sqrt(lines);
    }

    /**
     * The patch is too large for chance, and the first or second pixel out has the full brightness.
     */
    boolean endsInAStep(int size) {
      return size * Math.log(GROWTH[shape.length] * zeroRate()) < -Math.log(1e6 * y.length)
          && doubt() < 0.12
          && first > 0.3 * later
          && (!isInterpolated() || second > (0.9 - 2 * doubt()) * later);
    }

    /** Then even one zero is no noise. */
    boolean isFarAboveZero() {
      return lowest > Math.max(0.5, 8 * scatter());
    }

    /** A resampled frame's outermost pixels are part filling. */
    boolean isInterpolated() {
      return first < Math.min(0.8, 1 - 3 * doubt()) * later;
    }
  }
}
