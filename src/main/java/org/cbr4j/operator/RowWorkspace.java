package org.cbr4j.operator;

import java.util.Arrays;
import org.cbr4j.internal.Parallel;

/** Shares the rows of a stored matrix out among threads, each with its own back-projection. */
abstract class RowWorkspace extends Workspace {
  private final int rows;
  private final double[][] partials;

  RowWorkspace(Operator operator, long entries) {
    rows = operator.rows();
    // Each thread's back-projection must be small beside its share of the matrix.
    int parts =
        (int) Math.max(1, Math.min(Parallel.parts(entries), entries / operator.columns() / 2));
    partials = new double[parts - 1][operator.columns()];
  }

  /** Work on a range of rows that adds to a back-projection. */
  interface Part {
    void run(int from, int to, double[] back);
  }

  abstract double dot(int row, double[] x);

  abstract void add(int row, double weight, boolean squared, double[] back);

  @Override
  public final void apply(double[] x, double[] out) {
    int parts = partials.length + 1;
    Parallel.run(
        parts,
        p -> {
          for (int i = Parallel.edge(rows, p, parts); i < Parallel.edge(rows, p + 1, parts); i++) {
            out[i] = dot(i, x);
          }
        });
  }

  @Override
  public final void adjoint(double[] y, double[] out) {
    addRows(y, false, out);
  }

  @Override
  public final void adjointSquared(double[] v, double[] out) {
    addRows(v, true, out);
  }

  private void addRows(double[] weights, boolean squared, double[] out) {
    accumulate(
        out,
        (from, to, back) -> {
          for (int i = from; i < to; i++) {
            add(i, weights[i], squared, back);
          }
        });
  }

  final void accumulate(double[] out, Part part) {
    int parts = partials.length + 1;
    Parallel.run(
        parts,
        p -> {
          double[] back = p == 0 ? out : partials[p - 1];
          Arrays.fill(back, 0);
          part.run(Parallel.edge(rows, p, parts), Parallel.edge(rows, p + 1, parts), back);
        });
    for (double[] partial : partials) {
      for (int j = 0; j < out.length; j++) {
        out[j] += partial[j];
      }
    }
  }
}
