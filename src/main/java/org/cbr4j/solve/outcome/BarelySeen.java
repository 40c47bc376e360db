package org.cbr4j.solve.outcome;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.solve.problem.Screened;

/**
 * The unknowns that the data barely see. EM and ISRA move a weak column's unknown as fast as a
 * strong one's, so it can take any value while the fit stays good.
 *
 * @param which their indices among the reported unknowns
 * @param precision for each reported unknown, how many standard deviations one unit of it adds to
 *     the prediction. It is empty if H is not a user's own
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record BarelySeen(BitSet which, double[] precision) {
  /** A column is weak if its norm is under this share of the largest. */
  private static final double WEAK = 0.1;

  /** The data see what adds so many standard deviations to the prediction. */
  private static final double SEEN = 5;

  /**
   * An unknown is measured, if only as nearly 0, when this share of the largest strong one would
   * show.
   */
  private static final double BOUNDED = 0.05;

  /**
   * Barely seen unknowns matter if they hold this share of the solution's norm, or OF_SUM of its
   * sum.
   */
  private static final double OF_NORM = 0.3;

  private static final double OF_SUM = 0.1;

  /** Among so few unknowns, each one is read by itself, however small it is. */
  private static final int FEW = 12;

  private static final double SPOILING = 0.25;

  static BarelySeen of(Outcome outcome) {
    Screened p = outcome.problem();
    if (!p.isOwn()) {
      return new BarelySeen(new BitSet(), new double[0]);
    }
    double[] x = outcome.iterate().x(), mean = outcome.mean();
    double varianceFactor = outcome.varianceFactor();
    double[] weight =
        Vectors.of(
            mean.length, i -> p.used.at(i) / varianceFactor / Math.pow(p.deviation(i, mean[i]), 2));
    double[] precision = Vectors.map(p.operator.adjointSquared(weight), Math::sqrt);
    // A count's noise follows the signal, so what a column is worth is its share of the counts.
    double[] norm = p.isPoisson() ? p.operator.adjoint(p.used.array()) : precision;
    if (Vectors.min(norm) >= WEAK * Vectors.max(norm)) {
      return new BarelySeen(new BitSet(), p.window.hiding(new BitSet()).cut(precision));
    }
    double[] pull =
        p.operator.adjoint(Vectors.of(mean.length, i -> weight[i] * (p.data[i] - mean[i])));
    // A few wild columns must not make all the others weak.
    double limit = WEAK * Math.min(Vectors.max(norm), 30 * Vectors.quantile(norm, 0.9));
    double negligible =
        BOUNDED * Vectors.max(Vectors.of(x.length, j -> norm[j] < limit ? 0 : x[j]));
    List<int[]> weak = new ArrayList<>();
    p.window.forEach(
        (at, j) -> {
          // A column that is small only by its units adds much, or else the data ask for more of
          // it.
          if (norm[j] < limit
              && precision[j] * negligible < 1
              && precision[j] * x[j] + Math.max(0, pull[j] / precision[j]) < SEEN) {
            weak.add(new int[] {at, j});
          }
        });
    weak.sort(Comparator.comparingDouble(each -> norm[each[1]]));
    int taken = 0;
    for (int step = Integer.highestOneBit(weak.size()); step > 0; step /= 2) {
      if (taken + step <= weak.size() && !isSeen(weak.subList(0, taken + step), p, x, weight)) {
        taken += step;
      }
    }
    BitSet which = new BitSet();
    weak.subList(0, taken).forEach(each -> which.set(each[0]));
    return new BarelySeen(which, p.window.hiding(new BitSet()).cut(precision));
  }

  /** Returns their share of a solution's sum. */
  public double share(double[] x) {
    return which.stream().mapToDouble(at -> x[at]).sum() / Vectors.sum(x);
  }

  /** Whether they call for a warning. Errors that cover them make up for a moderate share. */
  public boolean matter(double[] x, boolean hasErrors) {
    if (hasErrors) {
      return !which.isEmpty() && (x.length <= FEW || spoil(x));
    }
    double ofNorm =
        Math.sqrt(which.stream().mapToDouble(at -> x[at] * x[at]).sum() / Simd.ROW.dot(x, x, 0));
    return !which.isEmpty() && (x.length <= FEW || ofNorm >= OF_NORM || share(x) >= OF_SUM);
  }

  /**
   * Whether they hold so much of a solution that the adaptive solver gives them as 0. Fewer are
   * better left to its prior.
   */
  boolean spoil(double[] x) {
    return share(x) >= SPOILING;
  }

  private static boolean isSeen(List<int[]> unknowns, Screened p, double[] x, double[] weight) {
    double[] part = new double[x.length];
    unknowns.forEach(each -> part[each[1]] = x[each[1]]);
    return Simd.STEP.weightedSquares(p.operator.apply(part), weight, 0) >= SEEN * SEEN;
  }
}
