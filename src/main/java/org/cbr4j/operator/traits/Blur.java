package org.cbr4j.operator.traits;

import java.util.Optional;
import org.cbr4j.operator.Operator;

/** A convolution, as the solvers see it. */
public interface Blur {
  /** A PSF's values in row-major order, which are not to be changed, with its centre. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Kernel(double[] values, int[] shape, int[] center) {}

  Kernel kernel();

  /** What every row sums to, or NaN if the rows at the frame's edge sum to less. */
  double rowSum();

  /** (Σh)²/Σh²: how many pixels the PSF averages the noise of. */
  double area();

  /** Whether the unknowns' opposite edges are neighbours. */
  boolean wraps();

  /** The same with its PSF times a factor. */
  Operator times(double factor);

  /**
   * For a volume with a margin: the same blur with a thinner one, which follows the frame along
   * each axis and wraps round to its start. Opposite faces then share the light that reaches them
   * from afar. That can halve the unknowns.
   */
  Optional<Operator> withSharedMargin();

  /** Where the frame begins among the unknowns. */
  int[] frameCorner();

  FloatProducts floatProducts();
}
