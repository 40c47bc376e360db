package org.cbr4j.operator;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * A parallel-beam projector, whose entry is the area of a square pixel that lies within a bin's
 * strip. Seen from any side, a pixel is a trapezium, which covers three bins at most.
 */
final class Projector extends Operator {
  /** Up to this many pixels times views, the entries are stored, which is several times as fast. */
  static final long MOST_STORED = 3_000_000;

  private final int height;
  private final int width;
  private final int bins;
  private final double[] cos;
  private final double[] sin;
  private final @Nullable Operator stored;

  private interface Entries {
    void accept(int datum, int pixel, double share);
  }

  Projector(int height, int width, double[] degrees, int bins, long mostStored) {
    super(new int[] {degrees.length, bins}, new int[] {height, width});
    this.height = height;
    this.width = width;
    this.bins = bins;
    cos =
        Vectors.of(
            degrees.length, v -> Math.cos(Math.toRadians(Checks.finite("an angle", degrees[v]))));
    sin = Vectors.of(degrees.length, v -> Math.sin(Math.toRadians(degrees[v])));
    stored = (long) columns() * degrees.length <= mostStored ? store() : null;
  }

  private Operator store() {
    IntStream.Builder data = IntStream.builder(), pixels = IntStream.builder();
    DoubleStream.Builder shares = DoubleStream.builder();
    visit(
        0,
        cos.length,
        0,
        height,
        (datum, pixel, share) -> {
          data.add(datum);
          pixels.add(pixel);
          shares.add(share);
        });
    return new SparseOperator(
        rows(),
        columns(),
        data.build().toArray(),
        pixels.build().toArray(),
        shares.build().toArray());
  }

  private void visit(int firstView, int endView, int firstRow, int endRow, Entries entries) {
    for (int view = firstView; view < endView; view++) {
      double wide = Math.max(Math.abs(cos[view]), Math.abs(sin[view])),
          narrow = Math.min(Math.abs(cos[view]), Math.abs(sin[view]));
      for (int row = firstRow; row < endRow; row++) {
        for (int column = 0; column < width; column++) {
          double place =
              bins / 2.0
                  + (column - (width - 1) / 2.0) * cos[view]
                  - (row - (height - 1) / 2.0) * sin[view];
          int middle = (int) Math.floor(place);
          double under = areaBeyond(place - middle, wide, narrow),
              over = areaBeyond(middle + 1 - place, wide, narrow);
          for (int bin = Math.max(0, middle - 1); bin <= Math.min(bins - 1, middle + 1); bin++) {
            double share = bin < middle ? under : bin > middle ? over : 1 - under - over;
            if (share > 1e-12) {
              entries.accept(view * bins + bin, row * width + column, share);
            }
          }
        }
      }
    }
  }

  /** Returns the area of a pixel that lies beyond this distance on one side of its centre. */
  private static double areaBeyond(double distance, double wide, double narrow) {
    double toCorner = (wide + narrow) / 2 - distance;
    return toCorner <= 0
        ? 0
        : toCorner < narrow ? toCorner * toCorner / (2 * wide * narrow) : 0.5 - distance / wide;
  }

  @Override
  public boolean knowsSquare() {
    return true;
  }

  @Override
  public Workspace workspace() {
    return stored != null ? stored.workspace() : new Beams();
  }

  private final class Beams extends Workspace {
    private final int parts = Parallel.parts((long) columns() * cos.length);

    @Override
    public void apply(double[] x, double[] out) {
      Arrays.fill(out, 0);
      Parallel.split(
          cos.length,
          parts,
          (part, from, to) ->
              visit(from, to, 0, height, (datum, pixel, share) -> out[datum] += share * x[pixel]));
    }

    @Override
    public void adjoint(double[] y, double[] out) {
      backProject(out, (datum, pixel, share) -> out[pixel] += share * y[datum]);
    }

    @Override
    public void adjointSquared(double[] v, double[] out) {
      backProject(out, (datum, pixel, share) -> out[pixel] += share * share * v[datum]);
    }

    private void backProject(double[] out, Entries entries) {
      Arrays.fill(out, 0);
      Parallel.split(height, parts, (part, from, to) -> visit(0, cos.length, from, to, entries));
    }
  }
}
