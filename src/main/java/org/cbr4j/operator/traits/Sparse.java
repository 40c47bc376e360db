package org.cbr4j.operator.traits;

import org.cbr4j.operator.Operator;

/** An operator whose products cost less than those of a full matrix of its size. */
public interface Sparse {
  /** Returns about how many multiplications a product takes. */
  long entries();

  static long entriesOf(Operator h) {
    return h instanceof Sparse sparse ? sparse.entries() : (long) h.rows() * h.columns();
  }
}
