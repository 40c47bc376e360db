package org.cbr4j.operator;

import static org.cbr4j.Fixtures.assertClose;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.Blur;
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
    boolean shared = boundary == Boundary.EXTEND && ((Blur) h).wraps();
    for (int t = 0; t < psf.length; t++) {
      int[] tap = index(t, psfShape);
      for (int i = 0; psf[t] > 0 && i < h.rows(); i++) {
        int[] at = index(i, shape);
        int j = 0;
        boolean inside = true;
        for (int d = 0; d < shape.length; d++) {
          int source = at[d] - tap[d] + center[d];
          if (shared || boundary == Boundary.PERIODIC) {
            source = Math.floorMod(source, unknowns[d]);
          } else if (boundary == Boundary.EXTEND) {
            source += psfShape[d] - 1 - center[d];
          }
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
    Operator h = Operators.convolution(psf, psfShape, center, shape, boundary, Precision.FLOAT64);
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

  private static int[] sides(String text) {
    return Arrays.stream(text.split("x", -1)).mapToInt(Integer::parseInt).toArray();
  }

  /** Large enough for threads and several tiles, or for one tile that the threads share. */
  @ParameterizedTest
  @CsvSource({
    "EXTEND,701x807,14x25,false",
    "PERIODIC,650x730,33x8,false",
    "ZERO,3x9000,2x40,false",
    "ZERO,9000x3,40x2,false",
    "EXTEND,260x330,261x331,false",
    "PERIODIC,300x280,300x280,false",
    "PERIODIC,30000,77,false",
    "ZERO,41x38x70,4x5x2,false",
    "EXTEND,3x420x530,2x9x12,false",
    "PERIODIC,4x410x390,3x6x11,false",
    "EXTEND,3x500x450,3x13x7,true",
    "EXTEND,300x1x400,5x1x6,false"
  })
  void largeFramesMatchTheDirectSum(Boundary boundary, String frame, String taps, boolean shared) {
    int[] shape = sides(frame), psfShape = sides(taps);
    Random random = new Random(1);
    int[] center = Arrays.stream(psfShape).map(random::nextInt).toArray();
    // A few taps keep the direct sum quick, and the first and the last reach farthest.
    double[] psf = new double[Checks.size("", psfShape)];
    IntStream.concat(IntStream.of(0, psf.length - 1), random.ints(5, 0, psf.length))
        .forEach(t -> psf[t] = 0.5 + random.nextDouble());
    Function<Precision, Operator> make =
        precision -> {
          Operator whole = Operators.convolution(psf, psfShape, center, shape, boundary, precision);
          return shared ? ((Blur) whole).withSharedMargin().orElseThrow() : whole;
        };
    Operator exact = make.apply(Precision.FLOAT64);
    double[] x = Fixtures.positives(exact.columns(), 2),
        y = Fixtures.positives(exact.rows(), 3),
        forward = new double[y.length],
        back = new double[x.length],
        squares = new double[y.length];
    terms(
        psf,
        psfShape,
        center,
        exact,
        boundary,
        (i, j, value) -> {
          forward[i] += value * x[j];
          back[j] += value * y[i];
          squares[i] += y[i] * Math.pow(value * x[j], 2);
        });
    for (Operator h : List.of(exact, make.apply(Precision.FLOAT32))) {
      double tolerance = h == exact ? 1e-12 : 2e-6;
      assertClose(forward, h.apply(x), tolerance);
      assertClose(back, h.adjoint(y), tolerance);
      assertClose(Vectors.sum(squares), h.workspace().weighSquares(x, y), tolerance);
    }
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
        ((Blur)
                Operators.convolution(
                    psf, sides, center, shape, Boundary.EXTEND, Precision.FLOAT64))
            .withSharedMargin()
            .orElseThrow();

    double[][] matrix = new double[h.rows()][h.columns()];
    terms(psf, sides, center, h, Boundary.EXTEND, (i, j, value) -> matrix[i][j] += value);
    Contract.check(h, matrix, 1e-12);
  }
}
