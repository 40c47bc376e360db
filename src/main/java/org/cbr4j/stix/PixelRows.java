package org.cbr4j.stix;

/**
 * Which of a detector's two rows of large pixels are imaged. Far off axis, one is partly shaded.
 */
public enum PixelRows {
  /** Pixels 0 to 3. */
  TOP(0x0f),
  /** Pixels 4 to 7. */
  BOTTOM(0xf0),
  /** All eight. */
  BOTH(0xff);

  private final int pixels;

  PixelRows(int pixels) {
    this.pixels = pixels;
  }

  boolean has(int pixel) {
    return (pixels >> pixel & 1) != 0;
  }
}
