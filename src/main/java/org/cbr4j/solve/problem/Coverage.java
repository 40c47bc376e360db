package org.cbr4j.solve.problem;

import java.util.Arrays;
import java.util.BitSet;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;

/**
 * Finds the unknowns that H, or a mask, has left all but unseen. A faint trace in the data can give
 * one any value. They stay in the fit, since their light is real, but are not reported.
 */
final class Coverage {
  /** Under a blur, a masked pixel is reported if the data keep this share of its light. */
  private static final double LOCAL_SHARE = 0.5;

  /** Any other unknown, or one that is only saturated, needs this share. */
  private static final double LEAST_SHARE = 0.01;

  private static final double DELAYED_SHARE = 0.05;

  private static final double FEW = 0.1;

  private Coverage() {}

  /** {@code given} is the problem as the user masked it. */
  static ProblemParts withoutUnseen(ProblemParts screened, ProblemParts given) {
    // A signal's response may delay its last unknowns beyond the data.
    boolean isSignal =
        given.operator.isLocal() && Nd.squeeze(given.operator.dataShape()).length == 1;
    if (given.used.sum() == given.data.length && given.operator.isLocal() && !isSignal) {
      return screened;
    }
    double[] used = given.used.array();
    ReportedBox window = given.window;
    double[] sensitivity = given.operator.adjoint(used),
        whole =
            given.size() == used.length
                ? sensitivity
                : given.operator.adjoint(Vectors.filled(used.length, 1));
    boolean local =
        given.operator.isLocal() && Arrays.equals(given.operator.dataShape(), window.shape());
    BitSet unseen = new BitSet(), empty = new BitSet();
    // A masked row may have been so wild that it held nearly all of a column's sum.
    double strongest = local ? Double.POSITIVE_INFINITY : Vectors.max(sensitivity);
    double least = isSignal ? DELAYED_SHARE * Vectors.max(whole) : 0;
    double floor = given.operator.noiseFloor() * Vectors.max(whole);
    window.forEach(
        (at, j) -> {
          boolean hole = local && used[at] == 0 && !(given.data[at] >= given.mask.saturation());
          unseen.set(
              at,
              whole[j] < least
                  || sensitivity[j]
                      < (hole ? LOCAL_SHARE : LEAST_SHARE) * Math.min(strongest, whole[j]));
          empty.set(at, !given.operator.isLocal() && whole[j] <= floor);
        });
    int masked = unseen.cardinality();
    unseen.or(empty);
    ProblemParts hiding =
        screened.with(
            window.hiding(unseen).filled(local ? new Filling(given, unseen) : Filling.NONE));
    if (!empty.isEmpty()) {
      hiding =
          hiding.warn(
              Kind.EMPTY_COLUMNS.finding(
                  "no datum sees %d of the unknowns, such as %s, since their columns of H are all zero. They are given as 0, which is no measurement",
                  empty.cardinality(), Datum.unknown(empty.nextSetBit(0), given)));
    }
    // Whoever masks a few stars expects a few holes.
    int absent =
        given.notes.origin() instanceof Origin.Frame frame ? frame.leftOut().cardinality() : 0;
    return masked <= (local ? FEW * window.size() + absent : 0)
        ? hiding
        : hiding.warn(
            Kind.UNSEEN.finding(
                "%d of the %d unknowns lie where the data in use barely see them, so they are given as 0, which is no measurement. %s",
                masked,
                window.size(),
                given.size() == used.length
                    ? "The PSF shifts their light beyond the data"
                    : "They lie under data that were left out"));
  }
}
