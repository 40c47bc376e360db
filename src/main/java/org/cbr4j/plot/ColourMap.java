package org.cbr4j.plot;

/** The colours of an image. Inferno and Viridis are van der Walt and Smith's (CC0). */
public enum ColourMap {
  /** From black through red to yellow; the default. */
  INFERNO,
  /** From violet through green to yellow. */
  VIRIDIS,
  /** From black to white. */
  GREY,
  /** From white to black, for print. */
  NEGATIVE,
  /** For differences. Unless you give a range, white is 0. */
  BLUE_RED
}
