package org.cbr4j.solve.matrix;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.ejml.data.DMatrixRMaj;

/** Frees from a smooth prior the few unknowns that stand out of it, as lines do of a continuum. */
final class LineSearch {
  private static final int MOST_LINES = 12;

  /** A line must be this many standard errors high. */
  private static final double SURE = 3.5;

  /** Unless the data pull an unknown by so many standard deviations, no line is sought. */
  private static final double HINT = 2.5;

  /** The search ends when so many more lines like the next would not match the best evidence. */
  private static final double AHEAD = 4;

  private LineSearch() {}

  /** Returns the fit with one line, with two, and so on. {@code least} is the cost to beat. */
  static List<PriorFit> from(
      PriorFit smooth, WeightedData data, Prior.Kernels kernels, double least) {
    List<PriorFit> found = new ArrayList<>();
    int count = smooth.x().length;
    for (PriorFit fit = smooth; found.size() < MOST_LINES && Double.isFinite(fit.cost); ) {
      double[] pull = fit.pull();
      if (IntStream.range(0, count)
          .noneMatch(j -> pull[j] * pull[j] > HINT * HINT * data.gram().get(j, j))) {
        break;
      }
      double[] x = fit.x(),
          information = fit.information(fit.covariance(), new DMatrixRMaj(count, count));
      double[]
          heights =
              Vectors.of(
                  count, j -> information[j] > 0 ? Math.max(-x[j], pull[j] / information[j]) : 0),
          gains = Vectors.of(count, j -> heights[j] * (pull[j] - heights[j] * information[j] / 2));
      fit.lines.forEach(j -> gains[j] = 0);
      int line = Vectors.argmax(gains);
      if (2 * gains[line] < SURE * SURE || AHEAD * gains[line] < fit.cost - least) {
        break;
      }
      double[] start = fit.u().clone();
      start[line] = Math.sqrt(x[line] + heights[line]);
      PriorFit next = new PriorFit(data, kernels, fit.prior, start, Lists.plus(fit.lines, line));
      if (!(next.cost < fit.cost)) {
        break;
      }
      found.add(next);
      fit = next;
    }
    return found;
  }
}
