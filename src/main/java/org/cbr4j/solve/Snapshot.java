package org.cbr4j.solve;

/** An iterate that outlives its step. */
final class Snapshot {
  final double[] x;
  int k;

  Snapshot(Iterate iterate) {
    x = iterate.x.clone();
    k = iterate.k();
  }

  Snapshot(Snapshot other) {
    x = other.x.clone();
    k = other.k;
  }

  void copy(Iterate iterate) {
    System.arraycopy(iterate.x, 0, x, 0, x.length);
    k = iterate.k();
  }
}
