package org.cbr4j.operator;

import static org.cbr4j.Fixtures.assertClose;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.operator.internal.Blur;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.factory.Nd4j;

class ConvolutionTest {
  private static int[] index(int flat, int[] shape) {
    int[] at = new int[shape.length];
    for (int d = shape.length - 1, rest = flat; d >= 0; rest /= shape[d], d--) {
      at[d] = rest % shape[d];
    }
    return at;
  }

  /** Calls back with (i, j, value) for each term of y[i] = Σ psf[t]·x[i − t + centre]. */
  private interface Term {
    void add(int i, int j, double value);
  }

  private static void terms(
      double[] psf, int[] psfShape, int[] center, Operator h, Boundary boundary, Term term) {
    int[] shape = h.dataShape(), unknowns = h.solutionShape();
    for (int i = 0; i < h.rows(); i++) {
      int[] at = index(i, shape);
      for (int t = 0; t < psf.length; t++) {
        int[] tap = index(t, psfShape);
        int j = 0;
        boolean inside = true;
        for (int d = 0; d < shape.length; d++) {
          int source = at[d] - tap[d] + center[d];
          source =
              switch (boundary) {
                case EXTEND -> source + psfShape[d] - 1 - center[d];
                case PERIODIC -> Math.floorMod(source, shape[d]);
                case ZERO -> source;
              };
          inside &= source >= 0 && source < unknowns[d];
          j = j * unknowns[d] + source;
        }
        if (inside) {
          term.add(i, j, psf[t]);
        }
      }
    }
  }

  @Property(tries = 150, seed = "1")
  void meetsTheContract(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int rank, @ForAll Boundary boundary) {
    Random random = new Random(seed);
    int[] shape = random.ints(rank, 1, new int[] {200, 22, 7}[rank - 1]).toArray(),
        psfShape = random.ints(rank, 1, 6).toArray();
    int[] center = Arrays.stream(psfShape).map(random::nextInt).toArray();
    double[] psf = Fixtures.positives(Checks.size("", psfShape), seed);
    Operator h = Operators.convolution(psf, psfShape, center, shape, boundary);
    double[][] matrix = new double[h.rows()][h.columns()];
    terms(psf, psfShape, center, h, boundary, (i, j, value) -> matrix[i][j] += value);
    Contract.check(h, matrix, 1e-12);
    double[] x = Fixtures.positives(h.columns(), seed), v = Fixtures.positives(h.rows(), seed + 1);
    double expected = 0;
    for (int i = 0; i < v.length; i++) {
      for (int j = 0; j < x.length; j++) {
        expected += v[i] * Math.pow(matrix[i][j] * x[j], 2);
      }
    }
    assertClose(expected, h.workspace().weighSquares(x, v), 1e-12);
    Operator fast =
        Operators.convolution(psf, psfShape, center, shape, boundary, Precision.FLOAT32);
    assertClose(h.apply(x), fast.apply(x), 1e-5);
    assertClose(h.adjoint(v), fast.adjoint(v), 1e-5);
    assertClose(expected, fast.workspace().weighSquares(x, v), 1e-5);
  }

  /** Large enough for threads, padded lines and partial panels. */
  @ParameterizedTest
  @CsvSource({"EXTEND,301,407,1", "PERIODIC,250,330,1", "ZERO,41,38,70"})
  void largeFramesMatchTheDirectSum(Boundary boundary, int first, int second, int third) {
    int[] shape = Nd.squeeze(new int[] {first, second, third}),
        psfShape = Arrays.copyOf(new int[] {4, 5, 2}, shape.length),
        center = Arrays.copyOf(new int[] {1, 4, 0}, shape.length);
    double[] psf = Fixtures.positives(Checks.size("", psfShape), 1);
    Operator h = Operators.convolution(psf, psfShape, center, shape, boundary);
    double[] x = Fixtures.positives(h.columns(), 2),
        y = Fixtures.positives(h.rows(), 3),
        forward = new double[y.length],
        back = new double[x.length];
    terms(
        psf,
        psfShape,
        center,
        h,
        boundary,
        (i, j, value) -> {
          forward[i] += value * x[j];
          back[j] += value * y[i];
        });
    assertClose(forward, h.apply(x), 1e-12);
    assertClose(back, h.adjoint(y), 1e-12);
    Operator fast =
        Operators.convolution(psf, psfShape, center, shape, boundary, Precision.FLOAT32);
    assertClose(forward, fast.apply(x), 1e-6);
    assertClose(back, fast.adjoint(y), 1e-6);
  }

  @Test
  void theCentreIsHalfTheSizeRoundedDown() {
    Operator h = Operators.convolution(Nd4j.createFromArray(1.0, 2, 3, 4), Boundary.ZERO, 6);
    assertClose(new double[] {0, 1, 2, 3, 4, 0}, h.apply(new double[] {0, 0, 0, 1, 0, 0}), 1e-14);
  }

  @Test
  void aSharedMarginIsACircularConvolutionSeenThroughTheFrame() {
    int[] sides = {5, 4, 3}, center = {3, 1, 1}, shape = {6, 5, 7};
    double[] psf = Fixtures.positives(60, 1);
    Operator h =
        ((Blur) Operators.convolution(psf, sides, center, shape, Boundary.EXTEND))
            .withSharedMargin()
            .orElseThrow();
    int[] grid = h.solutionShape();
    double[][] matrix = new double[h.rows()][h.columns()];
    for (int i = 0; i < h.rows(); i++) {
      for (int t = 0; t < psf.length; t++) {
        int[] datum = Boxes.indices(i, shape), tap = Boxes.indices(t, sides);
        int j = 0;
        for (int d = 0; d < 3; d++) {
          j = j * grid[d] + Math.floorMod(datum[d] - tap[d] + center[d], grid[d]);
        }
        matrix[i][j] += psf[t];
      }
    }
    Contract.check(h, matrix, 1e-12);
  }
}
