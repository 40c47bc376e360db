package org.cbr4j.solve;

/** An iterate that outlives its step. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Snapshot(double[] x, int k) {
  /** One that is too large to keep on the chance that it is wanted. Its x is empty. */
  static Snapshot unkept(int k) {
    return new Snapshot(new double[0], k);
  }

  Snapshot copy() {
    return new Snapshot(x.clone(), k);
  }
}
