package org.cbr4j.study;

import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.stix.Stix;

/** The study's operators that are neither RHESSI's nor a convolution, for 64 × 64 pixels. */
final class Scanners {
  private static final int SIDE = 64;

  static final Operator TOMOGRAPH = Operators.parallelBeam(SIDE, 45);

  /** STIX's 96 rows, on pixels of 2″. */
  static final Operator STIX = Stix.standIn(1).grid(SIDE, 2).problem().operator();

  private Scanners() {}
}
