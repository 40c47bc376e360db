package org.cbr4j.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The vector width in use. */
final class Lanes {
  static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  static final int WIDTH = SPECIES.length();

  private Lanes() {}

  /** Narrow x86 vectors mean no fused multiply-add, which the JVM would then emulate slowly. */
  static boolean worthwhile() {
    return WIDTH <= 8 && WIDTH >= ("aarch64".equals(System.getProperty("os.arch")) ? 2 : 4);
  }

  static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }

  static DoubleVector all(double value) {
    return DoubleVector.broadcast(SPECIES, value);
  }

  static double total(DoubleVector vector) {
    return vector.reduceLanes(VectorOperators.ADD);
  }
}
