package org.cbr4j.study;

import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.stix.Stix;

/** The study's operators that are neither RHESSI's nor a convolution, for 64 × 64 pixels. */
final class Scanners {
  private static final int SIDE = 64;
  private static final int ANGLES = 45;
  private static final int BINS = 92;

  /** Parallel beams. A pixel shares its counts between the two nearest bins of each angle. */
  static final Operator TOMOGRAPH = tomograph();

  /** STIX's 96 rows, on pixels of 2″. */
  static final Operator STIX = Stix.standIn(1).grid(SIDE, 2).problem().operator();

  private Scanners() {}

  private static Operator tomograph() {
    int entries = 2 * ANGLES * SIDE * SIDE;
    int[] rows = new int[entries], columns = new int[entries];
    double[] values = new double[entries];
    for (int e = 0; e < entries; e++) {
      int pixel = e / 2 % (SIDE * SIDE), angle = e / 2 / (SIDE * SIDE);
      double turn = Math.PI * angle / ANGLES;
      double at = x(pixel) * Math.cos(turn) + y(pixel) * Math.sin(turn) + (BINS - 1) / 2.0;
      rows[e] = angle * BINS + (int) at + e % 2;
      columns[e] = pixel;
      values[e] = (e % 2 == 0 ? 1 - at % 1 : at % 1) / ANGLES;
    }
    return Operators.sparse(ANGLES * BINS, SIDE * SIDE, rows, columns, values);
  }

  private static double x(int pixel) {
    return pixel % SIDE - (SIDE - 1) / 2.0;
  }

  private static double y(int pixel) {
    return Math.floorDiv(pixel, SIDE) - (SIDE - 1) / 2.0;
  }
}
