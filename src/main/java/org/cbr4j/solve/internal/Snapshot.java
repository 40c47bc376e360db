package org.cbr4j.solve.internal;

/** An iterate that outlives its step. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Snapshot(double[] x, int k) {
  /** One that is too large to keep on the chance that it is wanted. Its x is empty. */
  public static Snapshot unkept(int k) {
    return new Snapshot(new double[0], k);
  }

  public boolean isKept() {
    return x.length > 0;
  }

  public Snapshot copy() {
    return new Snapshot(x.clone(), k);
  }
}
