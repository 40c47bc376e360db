package org.cbr4j.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The one vector width in use; a second would spoil the type profiles that keep vectors in
 * registers. The loops pass vectors to no method of ours, however short: whenever the compiler
 * failed to inline it, each vector would be allocated, and the loop three times slower.
 */
public final class Lanes {
  public static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  public static final int WIDTH = SPECIES.length();

  private Lanes() {}

  /** Narrow x86 vectors mean no fused multiply-add, which the JVM would then emulate slowly. */
  static boolean worthwhile() {
    return WIDTH <= 8 && WIDTH >= ("aarch64".equals(System.getProperty("os.arch")) ? 2 : 4);
  }
}
