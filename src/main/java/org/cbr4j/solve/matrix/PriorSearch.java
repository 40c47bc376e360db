package org.cbr4j.solve.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/** Chooses the priors that are worth a fit, and the unit in which they count the unknowns. */
public final class PriorSearch {
  /**
   * A prior whose log evidence lies this far under the best is not fitted again under like weights.
   */
  private static final double HOPELESS = 8;

  /** A column far above the rest counts as only this many times their median. */
  private static final double STRONGEST = 30;

  /** Each column gets a unit of its own if that raises the log evidence by this much. */
  private static final double DECISIVE = 6;

  /** A kernel of this length cannot follow a line. */
  private static final double CONTINUUM = 0.2;

  private final Prior.Kernels kernels;
  private final List<Prior> shortlist;

  /**
   * The flat level that gives the data's sum; and the levels at which each column gives an equal
   * part of it.
   */
  private final double[] common;

  private final double[] own;
  private double[] units;
  private List<PriorFit> fits = List.of();

  /**
   * {@code sums} are those of H's columns, and {@code total} that of the data. If the shortlist is
   * empty, all priors are tried.
   */
  public PriorSearch(int[] shape, double[] sums, double total, List<Prior> shortlist) {
    kernels = Prior.Kernels.of(shape);
    this.shortlist = shortlist;
    double most = STRONGEST * Vectors.median(Arrays.stream(sums).filter(sum -> sum > 0).toArray());
    double level = total / Vectors.sum(sums.length, j -> Math.min(most, sums[j]));
    common = Vectors.map(sums, sum -> sum > most ? level * most / sum : level);
    own = Vectors.map(sums, sum -> sum > 0 ? total / sums.length / sum : level);
    units = common;
  }

  public double[] flat() {
    return common;
  }

  /**
   * If the weights are {@code alike} the last ones, only the priors that did well are fitted again.
   */
  public Posterior solve(WeightedData data, boolean alike) {
    WeightedData scaled = data.inUnits(alike ? units : common);
    if (alike) {
      double limit = least(fits) + HOPELESS;
      PriorFit smooth = continuum();
      fits =
          Lists.map(
              Lists.filter(fits, fit -> fit.cost < limit || fit == smooth),
              fit -> new PriorFit(scaled, kernels, fit.prior, fit.u()));
      return posterior(scaled);
    }
    units = common;
    fits = shortlist.isEmpty() ? search(scaled, 0) : listed(scaled);
    // The parts of a mixture may come in any units. A column that the data barely see must not get
    // such a unit without need, since its unknown would then be huge.
    if (IntStream.range(0, own.length).anyMatch(j -> own[j] > STRONGEST * common[j])) {
      WeightedData apart = data.inUnits(own);
      List<PriorFit> others = search(apart, Prior.INDEPENDENT);
      if (least(others) < least(fits) - DECISIVE) {
        units = own;
        fits = others;
        return posterior(apart);
      }
    }
    return posterior(scaled);
  }

  /**
   * Lines are sought anew under each set of weights, since an outlier can pass for one at first.
   */
  private Posterior posterior(WeightedData data) {
    List<PriorFit> all = new ArrayList<>(fits);
    Stream.of(Collections.min(fits, Comparator.comparing(fit -> fit.cost)), continuum())
        .distinct()
        .filter(fit -> fit.prior.kernel() != Prior.INDEPENDENT)
        .forEach(fit -> all.addAll(LineSearch.from(fit, data, kernels, least(all))));
    return Posterior.of(all, data, units);
  }

  /** The best fit that is too smooth to follow a line; or else the smoothest. */
  private PriorFit continuum() {
    return Collections.min(
        fits,
        Comparator.<PriorFit>comparingDouble(
                fit -> -Math.min(CONTINUUM, Prior.LENGTHS[fit.prior.kernel()]))
            .thenComparingDouble(fit -> fit.cost));
  }

  private List<PriorFit> listed(WeightedData data) {
    List<PriorFit> all = new ArrayList<>();
    for (Prior prior : shortlist) {
      all.add(
          new PriorFit(data, kernels, prior, all.isEmpty() ? ones() : all.get(all.size() - 1).u()));
    }
    return all;
  }

  /** For each kernel from this one on, it climbs to the best size, from the last kernel's. */
  private List<PriorFit> search(WeightedData data, int firstKernel) {
    List<PriorFit> all = new ArrayList<>();
    double[] start = ones();
    for (int kernel = firstKernel, size = 1; kernel < Prior.LENGTHS.length; kernel++) {
      if (!kernels.isDistinct(kernel)) {
        continue;
      }
      PriorFit best = new PriorFit(data, kernels, new Prior(kernel, size), start);
      all.add(best);
      for (int way = 1; way >= -1 && best.prior.size() == size; way -= 2) {
        for (int next = size + way;
            next >= 0 && next < Prior.SIZES.length && best.prior.size() == next - way;
            next += way) {
          PriorFit fit = new PriorFit(data, kernels, new Prior(kernel, next), best.u());
          all.add(fit);
          best = fit.cost < best.cost ? fit : best;
        }
      }
      start = best.u();
      size = best.prior.size();
    }
    return all;
  }

  private double[] ones() {
    return Vectors.filled(common.length, 1);
  }

  private static double least(List<PriorFit> fits) {
    return Vectors.min(Vectors.of(fits, fit -> fit.cost));
  }
}
