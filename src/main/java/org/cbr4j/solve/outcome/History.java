package org.cbr4j.solve.outcome;

import java.util.List;
import java.util.function.Function;
import org.cbr4j.internal.Lazy;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.matrix.Posterior;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.step.Iteration;
import org.cbr4j.solve.step.Snapshot;
import org.cbr4j.solve.step.SolverSettings;
import org.cbr4j.solve.step.Update;
import org.jspecify.annotations.Nullable;

/**
 * All that is kept of a run, without its scratch space.
 *
 * @param verdicts that of the rule that stops the run, if there is one, and then the watched rules'
 * @param earlier an iterate well before the choice of a deconvolution that looked ahead, to show
 *     beside it
 * @param end why the run took no more steps
 * @param line the noise, if the method measured it
 * @param posterior the errors of the last iterate, if the method gives them
 * @param varianceRatio the data's variance over the stated one, or NaN
 */
public record History(
    Solver solver,
    SolverSettings settings,
    Function<Screened, Update> update,
    String method,
    Screened problem,
    List<Verdict> verdicts,
    Trace trace,
    Snapshot last,
    @Nullable Snapshot earlier,
    StopReason end,
    @Nullable NoiseLine line,
    @Nullable Posterior posterior,
    Lazy<Double> varianceRatio) {
  /** Starts a second run, of plain EM or ISRA, for a check. */
  public Iteration another(Screened other, double @Nullable [] start, boolean accelerated) {
    return Iteration.start(update, other, start, accelerated);
  }
}
