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
  /** From blue through white to red, for differences. White is 0 unless you give a range. */
  BLUE_RED
}
