package org.cbr4j.internal.fit;

import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.Progress;

/**
 * The likeliest model near a start, by Levenberg and Marquardt's steps. Commons Math's optimiser
 * has no bounds, and here a size often ends on one.
 */
public record Descent<M extends Descent.Model<M>>(
    M model, FisherEquations equations, boolean converged) {
  private static final int MOST_STEPS = 300;

  /** The descent ends when a step promises less than this share of one datum's deviance. */
  private static final double ENOUGH = 1e-3;

  private static final double LEAST_DAMPING = 1e-7;

  /** Whatever has values within bounds, and a deviance to lower. */
  public interface Model<M> {
    double[] values();

    /** The least values, and then the largest. */
    double[][] bounds();

    M with(double[] values);

    double deviance();

    double dataCount();

    FisherEquations equations();
  }

  public static <M extends Model<M>> Descent<M> from(M start) {
    return from(start, MOST_STEPS);
  }

  public static <M extends Model<M>> Descent<M> from(M start, int mostSteps) {
    M model = start;
    double[][] bounds = start.bounds();
    double[] least = bounds[0], most = bounds[1], firmest = new double[least.length];
    FisherEquations equations = model.equations();
    double damping = 1e-2;
    boolean converged = false;
    for (int k = 0; k < mostSteps && !converged; k++) {
      Jobs.checkInterrupt();
      Progress.tick();
      double[] now = model.values(), held = new double[now.length];
      for (int a = 0; a < now.length; a++) {
        // A fading source's shape is damped as it was when bright, or else its steps would grow
        // without end.
        firmest[a] = Math.max(firmest[a], equations.curvature(a));
        held[a] = damping * firmest[a];
      }
      double[] step = stepWithin(equations, held, now, least, most);
      M next =
          model.with(
              Vectors.of(now.length, a -> Math.max(least[a], Math.min(most[a], now[a] + step[a]))));
      double promised = equations.gain(step), gained = model.deviance() - next.deviance();
      boolean small = !(promised > ENOUGH * (model.deviance() / model.dataCount() + 1e-12));
      // A step may be small only because it is damped.
      converged = small && (damping < 1e-4 || !(gained > 0));
      damping =
          gained > promised / 4
              ? Math.max(LEAST_DAMPING, damping / 5)
              : damping * (gained > 0 ? 2 : 8);
      if (gained > 0) {
        model = next;
        equations = model.equations();
      }
    }
    return new Descent<>(model, equations, converged);
  }

  /** A value on a bound stays there if the step would take it beyond. */
  private static double[] stepWithin(
      FisherEquations equations, double[] damping, double[] now, double[] least, double[] most) {
    double[] step = equations.step(a -> damping[a]);
    for (int a = 0; a < now.length; a++) {
      if (step[a] < 0 ? now[a] <= least[a] : step[a] > 0 && now[a] >= most[a]) {
        damping[a] = Double.POSITIVE_INFINITY;
        return stepWithin(equations, damping, now, least, most);
      }
    }
    return step;
  }
}
