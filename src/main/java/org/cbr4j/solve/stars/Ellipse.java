package org.cbr4j.solve.stars;

/** A symmetric 2 × 2 matrix over rows (y) and columns (x). */
record Ellipse(double yy, double xx, double xy) {
  static Ellipse round(double size) {
    return new Ellipse(size, size, 0);
  }

  double determinant() {
    return yy * xx - xy * xy;
  }

  /** The geometric mean of its eigenvalues. */
  double size() {
    return Math.sqrt(determinant());
  }

  /** Its larger eigenvalue. */
  double major() {
    return (yy + xx) / 2 + Math.hypot((yy - xx) / 2, xy);
  }

  double minor() {
    return yy + xx - major();
  }

  Ellipse inverse() {
    double d = determinant();
    return new Ellipse(xx / d, yy / d, -xy / d);
  }

  /** s·this·s: the second moments after a stretch. */
  Ellipse stretched(Ellipse s) {
    return new Ellipse(
        s.yy * s.yy * yy + 2 * s.yy * s.xy * xy + s.xy * s.xy * xx,
        s.xy * s.xy * yy + 2 * s.xy * s.xx * xy + s.xx * s.xx * xx,
        s.yy * s.xy * yy + (s.yy * s.xx + s.xy * s.xy) * xy + s.xy * s.xx * xx);
  }
}
