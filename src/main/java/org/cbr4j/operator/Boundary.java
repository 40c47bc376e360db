package org.cbr4j.operator;

/** What a convolution takes to lie beyond the frame. */
public enum Boundary {
  /** More of the scene: the unknowns include a margin of the PSF's size less one. */
  EXTEND,
  /** Nothing: the scene is 0 there. */
  ZERO,
  /** The opposite side of the frame. */
  PERIODIC
}
