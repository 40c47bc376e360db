package org.cbr4j.operator;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.traits.NamedColumns;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** Makes operators. Every entry of H must be finite and not negative; zeros are welcome. */
public final class Operators {
  private static final int BLOCK_VALUES = 1 << 18;

  private Operators() {}

  /** A copy, in float64, of a matrix of any type, order or strides. */
  public static Operator dense(INDArray h) {
    if (h.rank() != 2) {
      throw bad("H must be a matrix, but its shape is %s", Arrays.toString(h.shape()));
    }
    int rows = Nd.shape(h)[0];
    int columns = Nd.shape(h)[1];
    // Rows are copied a few at a time, so that no temporary copy of the whole matrix is needed.
    int step = Math.max(1, BLOCK_VALUES / Math.max(1, columns));
    double[][] block = new double[1][];
    return new DenseOperator(
        rows,
        columns,
        i -> {
          if (i % step == 0) {
            block[0] =
                Nd.values(
                    h.get(NDArrayIndex.interval(i, Math.min(rows, i + step)), NDArrayIndex.all()));
          }
          return Arrays.copyOfRange(block[0], i % step * columns, (i % step + 1) * columns);
        });
  }

  /** A copy of a matrix given by rows. */
  public static Operator dense(double[][] h) {
    return dense(h.length, h.length == 0 ? 0 : h[0].length, i -> h[i]);
  }

  /** A matrix whose rows are asked for once each, in order, so that only one copy need exist. */
  public static Operator dense(int rows, int columns, IntFunction<double[]> row) {
    return new DenseOperator(rows, columns, row);
  }

  /** A sparse matrix from its entries' rows, columns (both from 0) and values. Repeats add up. */
  public static Operator sparse(int rows, int columns, int[] row, int[] column, double[] value) {
    return new SparseOperator(rows, columns, row, column, value);
  }

  /** A sparse matrix whose entries' values are in an ND4J array. */
  public static Operator sparse(int rows, int columns, int[] row, int[] column, INDArray value) {
    return sparse(rows, columns, row, column, Nd.values(value));
  }

  /**
   * Convolution of data of this shape, in one to three dimensions, by FFT: y[i] = Σ psf[t]·x[i − t
   * + c], where the centre c is floor(n/2) along each axis. The PSF is not normalised. With {@link
   * Boundary#EXTEND}, x is n − 1 longer than y along each axis, and y[0] lies over x[n − 1 − c].
   */
  public static Operator convolution(INDArray psf, Boundary boundary, int... shape) {
    return convolution(
        Nd.values(psf),
        Nd.shape(psf),
        Arrays.stream(Nd.shape(psf)).map(side -> side / 2).toArray(),
        shape,
        boundary,
        Precision.FLOAT64);
  }

  /**
   * Convolution with a row-major PSF, given its shape and the index of its centre, in a chosen
   * precision. A signal, or a JVM without the Vector API, gains nothing by float32, and gets
   * float64: {@link Operator#precision} tells.
   */
  public static Operator convolution(
      double[] psf,
      int[] psfShape,
      int[] center,
      int[] shape,
      Boundary boundary,
      Precision precision) {
    return new Convolution(psf, psfShape, center, shape, boundary, precision);
  }

  /**
   * A parallel-beam scanner of a square image, with its views spread evenly over 180°, and with
   * bins enough for its corners.
   */
  public static Operator parallelBeam(int side, int views) {
    return parallelBeam(
        side,
        side,
        Vectors.of(
            Checks.between("the number of views", views, 1, 100_000), view -> 180.0 * view / views),
        side + 2 * (int) Math.ceil(side * (Math.sqrt(2) - 1) / 2));
  }

  /**
   * Line sums of an image, in the shape [view, bin], through bins as wide as a pixel. At 0° they
   * run down the columns; the detector then turns anticlockwise about the image's centre, with row
   * 0 at the top. That is scikit-image's {@code radon}, transposed.
   */
  public static Operator parallelBeam(int height, int width, double[] degrees, int bins) {
    return new Projector(height, width, degrees, bins, Projector.MOST_STORED);
  }

  /** Line sums of an image, at the angles in an ND4J array. */
  public static Operator parallelBeam(int height, int width, INDArray degrees, int bins) {
    return parallelBeam(height, width, Nd.values(degrees), bins);
  }

  /** H with each row multiplied by a factor, such as an exposure or a flat field. */
  public static Operator scaleRows(Operator h, double[] factors) {
    return new ScaledRows(h, factors);
  }

  /** H with each row multiplied by a factor, such as an exposure or a flat field. */
  public static Operator scaleRows(Operator h, INDArray factors) {
    return scaleRows(h, Nd.values("the scale", factors, h.dataShape()));
  }

  /** Several measurements of the same unknowns. Their data follow each other in one vector. */
  public static Operator stack(Operator first, Operator... others) {
    return new Stack(Stream.concat(Stream.of(first), Stream.of(others)).toList());
  }

  /** The product {@code outer·inner}. Its square is estimated from seeded random probes. */
  public static Operator compose(Operator outer, Operator inner) {
    return new Composition(outer, inner);
  }

  /**
   * Your own Hx and Hᵀy, which must be linear and pass the dot test. They may be called from
   * several threads. The square is estimated from seeded random probes of the adjoint.
   */
  public static Operator of(
      int rows, int columns, UnaryOperator<double[]> forward, UnaryOperator<double[]> adjoint) {
    return new FunctionOperator(new int[] {rows}, new int[] {columns}, forward, adjoint);
  }

  /**
   * Your own Hx and Hᵀy, as functions of ND4J arrays of these shapes. They are given float64
   * arrays, and ND4J multiplies only arrays of one type, so cast yours with {@code
   * castTo(DataType.DOUBLE)}.
   */
  public static Operator of(
      int[] dataShape,
      int[] solutionShape,
      UnaryOperator<INDArray> forward,
      UnaryOperator<INDArray> adjoint) {
    int[] yShape = dataShape.clone(), xShape = solutionShape.clone();
    return new FunctionOperator(
        yShape,
        xShape,
        x -> Nd.values("Hx", forward.apply(Nd.array(x, xShape)), yShape),
        y -> Nd.values("the adjoint's result", adjoint.apply(Nd.array(y, yShape)), xShape));
  }

  /**
   * The dot test: |⟨Hx, y⟩ − ⟨x, Hᵀy⟩| / (‖Hx‖ ‖y‖), at its worst over a few seeded random x and y.
   * A true adjoint gives under about 10⁻¹².
   */
  public static double adjointError(Operator h) {
    Draws draws = new Draws(1);
    double worst = 0;
    for (int trial = 0; trial < 3; trial++) {
      double[] x = Vectors.of(h.columns(), j -> draws.normal());
      double[] y = Vectors.of(h.rows(), i -> draws.normal());
      double[] hx = h.apply(x);
      double gap = Math.abs(Simd.ROW.dot(hx, y, 0) - Simd.ROW.dot(x, h.adjoint(y), 0));
      worst =
          Math.max(
              worst,
              gap == 0 ? 0 : gap / Math.sqrt(Simd.ROW.dot(hx, hx, 0) * Simd.ROW.dot(y, y, 0)));
    }
    return worst;
  }

  /**
   * Hᵀ, for a matrix that was stored with a row for each unknown. The names of its rows and columns
   * change places.
   */
  public static Operator transpose(Operator h) {
    return NamedColumns.of(new Transposed(h), NamedColumns.labelsOf(h), NamedColumns.namesOf(h));
  }
}
