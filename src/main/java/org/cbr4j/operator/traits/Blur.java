package org.cbr4j.operator.traits;

import java.util.Optional;
import org.cbr4j.operator.Operator;

/** A convolution, as the solvers see it. */
public interface Blur {
  /** A PSF's values in row-major order, which are not to be changed, with its centre. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Kernel(double[] values, int[] shape, int[] center) {}

  Kernel kernel();

  /** Returns the sum that all rows share, or NaN if the rows at the frame's edge sum to less. */
  double rowSum();

  /** Returns (Σh)²/Σh², the number of pixels over which the PSF averages noise. */
  double area();

  /** Returns whether the unknowns' opposite edges are neighbours. */
  boolean wraps();

  /** Returns this blur with its PSF multiplied by a factor. */
  Operator times(double factor);

  /**
   * Returns this blur with a thinner margin, if it is of a volume and has a margin. The new margin
   * follows the frame along each axis and wraps round to its start, so opposite faces share the
   * light that reaches them from afar. That can halve the unknowns.
   */
  Optional<Operator> withSharedMargin();

  /** Returns the indices among the unknowns at which the frame begins. */
  int[] frameCorner();

  FloatProducts floatProducts();
}
