package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.Locale;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.Discrepancy;
import org.cbr4j.stop.Stop;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the three solving commands stop. */
final class RuleOptions {
  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "adaptive, cbr, auto, morozov, pearson, poisson, risk, cv or none (default: adaptive; cbr for a flare, or with --tau).")
  @Nullable String rule;

  @Option(names = "--tau", description = "The rule's threshold; a smaller one stops later.")
  @Nullable Double tau;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The iteration limit (default: 10000; 500 for an adaptive deconvolution).")
  @Nullable Integer limit;

  @Option(names = "--accelerate", description = "Extrapolate the steps, to reach the stop sooner.")
  boolean accelerate;

  /** CBR with its own τ stops within some hundreds of iterations. */
  boolean isQuick() {
    return (rule == null || rule.equalsIgnoreCase("cbr")) && tau == null;
  }

  boolean measuresNoise() {
    return "auto".equalsIgnoreCase(rule);
  }

  private Solver limited(Solver solver) {
    return (limit == null ? solver : solver.maxIterations(limit))
        .observe(iterate -> Interruption.worthSaving(true));
  }

  private Solver withoutRule() {
    Solver plain = limited(Solver.byNoise());
    return accelerate ? plain.accelerated() : plain;
  }

  /** Returns the solver for {@code deconvolve}, whose default is the adaptive one. */
  Solver adaptiveUnlessAsked(Noise noise, @Nullable Double smoothing) {
    if (rule == null ? tau != null : !rule.equalsIgnoreCase("adaptive")) {
      if (smoothing != null) {
        throw bad("--smoothing is for the adaptive solver, so leave out --rule and --tau");
      }
      return solver(noise);
    }
    return limited(refusingTau(Solver.adaptive()).smoothing(smoothing == null ? 1 : smoothing));
  }

  Solver solver(Noise noise) {
    Solver solver = withoutRule();
    String name = rule == null ? "cbr" : rule;
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "cbr" -> solver.stopWhen(tau == null ? Stop.cbr() : Stop.cbr().tau(tau));
      case "morozov" ->
          solver.stopWhen(withTau(noise == Noise.POISSON ? Stop.adaptedMorozov() : Stop.morozov()));
      case "pearson" -> solver.stopWhen(withTau(Stop.pearson()));
      case "poisson" -> solver.stopWhen(withTau(Stop.poissonDiscrepancy()));
      case "auto" -> refusingTau(solver.stopWhen(Stop.auto()));
      case "risk" -> refusingTau(solver.stopWhen(Stop.predictiveRisk()));
      case "cv" -> refusingTau(solver.stopWhen(Stop.crossValidation()));
      case "none" -> refusingTau(solver.watch(Stop.cbr()));
      case "adaptive" ->
          throw bad("--rule adaptive is not for flares: here, --rule auto measures the noise");
      default ->
          throw bad(
              "--rule must be cbr, auto, morozov, pearson, poisson, risk, cv or none, but is %s",
              Text.quote(name));
    };
  }

  private StoppingRule withTau(Discrepancy classical) {
    return tau == null ? classical : classical.tau(tau);
  }

  private Solver refusingTau(Solver solver) {
    if (tau != null) {
      throw bad("--tau %s has no meaning for --rule %s", Text.number(tau), rule);
    }
    return solver;
  }
}
