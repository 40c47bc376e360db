package org.cbr4j.stop;

import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Monitor;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.error.ErrorEstimate;
import org.cbr4j.solve.error.HeldOut;
import org.cbr4j.solve.error.Tangent;
import org.cbr4j.solve.problem.ProblemParts;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Makes the rules that say when a solver stops.
 *
 * <pre>{@code
 * var papers = Solver.em().stopWhen(Stop.cbr());
 * var noiseUnknown = Solver.byNoise().stopWhen(Stop.auto());
 * var capped = Solver.em().stopWhen(Stop.cbr().or(Stop.after(500)));
 * }</pre>
 *
 * <p>Take {@link #cbr} if the data are counts or you know their errors, and {@link #auto} if not.
 * In the formulas, y is the data, μ their prediction Hx + b, N their number, and τ a tolerance with
 * no unit. A rule for one kind of noise is refused when the solver starts on the other.
 */
public final class Stop {
  private Stop() {}

  /** The constrained backprojected residual rule, for either noise. */
  public static Cbr cbr() {
    return new Cbr("cbr", Problem::defaultTau);
  }

  /**
   * The iterate whose estimated error in the image is least. It measures the noise from the
   * residuals, so it needs no gain or σ, and scaling the data does not move its stop. It runs to
   * about three times its choice before it is sure. It is not the paper's rule.
   *
   * @see org.cbr4j.solve.Result#noise()
   */
  public static RiskRule auto() {
    return new RiskRule(
        "auto", false, (run, seed) -> ErrorEstimate.MONITOR.apply(new ErrorEstimate(run, seed)), 1);
  }

  /**
   * The least of deviance + 2 × degrees of freedom, an estimate of how well μ would predict fresh
   * data. For Gaussian noise it is Stein's unbiased estimate, and its form for counts follows an
   * idea of Massa and Benvenuto. Under a count a bin it is biased.
   */
  public static RiskRule predictiveRisk() {
    return new RiskRule(
        "risk",
        true,
        (run, seed) -> {
          Tangent tangent = new Tangent(run, seed);
          return new Minimum(
              iterate -> {
                tangent.advance();
                return iterate.deviance() + 2 * tangent.freedom();
              });
        },
        1);
  }

  /** The iteration at which a fit to four fifths of the counts best predicts the other fifth. */
  public static RiskRule crossValidation() {
    return new RiskRule(
        "cv",
        true,
        (run, seed) -> {
          HeldOut heldOut = new HeldOut(run, seed);
          return new Minimum(iterate -> heldOut.advance());
        },
        1);
  }

  /** Morozov's principle, for Gaussian noise: ‖μ − y‖² ≤ τNσ². */
  public static Discrepancy morozov() {
    return discrepancy(
        "morozov",
        Noise.GAUSSIAN,
        Iterate::squaredResidual,
        problem -> constant(problem.size() * ProblemParts.of(problem).meanVariance()));
  }

  /** Morozov's principle adapted to counts: ‖μ − y‖² ≤ τΣμ. */
  public static Discrepancy adaptedMorozov() {
    return discrepancy(
        "adapted-morozov",
        Noise.POISSON,
        Iterate::squaredResidual,
        problem -> Iterate::predictedTotal);
  }

  /** Pearson's test, for counts: Σ (μ − y)²/μ ≤ τN. */
  public static Discrepancy pearson() {
    return discrepancy(
        "pearson", Noise.POISSON, Iterate::chiSquared, problem -> constant(problem.size()));
  }

  /** The Poisson discrepancy principle: 2 Σ (y log(y/μ) + μ − y) ≤ τN. */
  public static Discrepancy poissonDiscrepancy() {
    return discrepancy(
        "poisson", Noise.POISSON, Iterate::deviance, problem -> constant(problem.size()));
  }

  /**
   * The paper's classical rules for a noise model, ready for {@link org.cbr4j.solve.Solver#watch}.
   */
  public static StoppingRule[] classical(Noise noise) {
    return noise == Noise.POISSON
        ? new StoppingRule[] {adaptedMorozov(), pearson(), poissonDiscrepancy()}
        : new StoppingRule[] {morozov()};
  }

  /** The iterate with the least ‖x − truth‖, for simulations. */
  public static StoppingRule closestTo(INDArray truth) {
    return new ClosestTo(Nd.values(truth), Nd.shape(truth));
  }

  /** The iterate with the least ‖x − truth‖, for simulations. */
  public static StoppingRule closestTo(double[] truth) {
    return new ClosestTo(truth.clone(), new int[] {truth.length});
  }

  /**
   * Fires at iteration k, and holds from then on.
   *
   * @throws IllegalArgumentException if k is under 1
   */
  public static StoppingRule after(int k) {
    Checks.between("the number of iterations", k, 1, Integer.MAX_VALUE);
    return new StoppingRule("after(" + k + ")") {
      @Override
      protected Monitor monitor(Run run) {
        return new Monitor() {
          @Override
          protected boolean isMet(Iterate iterate) {
            return iterate.k() >= k;
          }
        };
      }
    };
  }

  /**
   * Your own rule, which fires when a score is at most a threshold. Both go into the trace. The
   * supplier is asked once for each run, so that whatever the score remembers starts afresh:
   *
   * <pre>{@code
   * Stop.below("gain", 0.01, () -> {
   *   double[] last = {Double.POSITIVE_INFINITY};
   *   return it -> last[0] - (last[0] = it.deviance());
   * })
   * }</pre>
   *
   * @throws IllegalArgumentException if the threshold is not finite
   */
  public static StoppingRule below(
      String name, double threshold, Supplier<ToDoubleFunction<Iterate>> score) {
    Checks.finite("the threshold", threshold);
    return new StoppingRule(name) {
      @Override
      protected Monitor monitor(Run run) {
        ToDoubleFunction<Iterate> own = score.get();
        return new Monitor() {
          @Override
          protected boolean isMet(Iterate iterate) {
            return compare(own.applyAsDouble(iterate), threshold);
          }
        };
      }
    };
  }

  /**
   * Your own test, with a name. If it must remember earlier iterates, use {@link #below} instead.
   */
  public static StoppingRule when(String name, Predicate<Iterate> test) {
    return StoppingRule.of(name, test);
  }

  private static Discrepancy discrepancy(
      String name,
      Noise noise,
      ToDoubleFunction<Iterate> left,
      Function<Problem, ToDoubleFunction<Iterate>> right) {
    return new Discrepancy(new Discrepancy.Formula(name, noise, left, right), 1);
  }

  private static ToDoubleFunction<Iterate> constant(double value) {
    return iterate -> value;
  }
}
