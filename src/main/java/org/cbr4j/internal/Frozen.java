package org.cbr4j.internal;

import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * Arrays that will never change, and that no user holds. They pass through the public API, which
 * copies all others, without a copy: a volume would otherwise be held several times over.
 */
public final class Frozen {
  private static final int WORTHWHILE = 1 << 16;
  private static final Set<double[]> KNOWN =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private Frozen() {}

  /** Promises that of an array. */
  public static double[] of(double[] values) {
    if (values.length >= WORTHWHILE) {
      KNOWN.add(values);
    }
    return values;
  }

  /** The array itself if it is frozen, and else a frozen copy. */
  public static double[] copyOf(double[] values) {
    return values.length >= WORTHWHILE && KNOWN.contains(values) ? values : of(values.clone());
  }
}
