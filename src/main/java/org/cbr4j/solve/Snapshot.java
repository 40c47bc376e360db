package org.cbr4j.solve;

/** An iterate that outlives its step. */
final class Snapshot {
  /** Empty if it was too large to keep on the chance that it is wanted. */
  final double[] x;

  int k;

  private Snapshot(double[] x, int k) {
    this.x = x;
    this.k = k;
  }

  Snapshot(Iterate iterate) {
    this(iterate.x.clone(), iterate.k());
  }

  Snapshot(Snapshot other) {
    this(other.x.clone(), other.k);
  }

  /** Of a run that will take no more steps. */
  static Snapshot ofEnded(Iterate iterate) {
    return new Snapshot(iterate.x, iterate.k());
  }

  /** It must be reached again from the start. */
  static Snapshot unkept(int k) {
    return new Snapshot(new double[0], k);
  }

  void copy(Iterate iterate) {
    System.arraycopy(iterate.x, 0, x, 0, x.length);
    k = iterate.k();
  }
}
