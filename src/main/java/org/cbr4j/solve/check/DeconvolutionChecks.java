package org.cbr4j.solve.check;

import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.Wording;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.outcome.BlurFit;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.Screened;

/** The general checks of a deconvolution's answer, which need know nothing of what went wrong. */
final class DeconvolutionChecks {
  /** EM keeps the flux exactly. Smoothing and weights may move it by a fraction of this. */
  private static final double LOST = 0.05;

  /**
   * A thin stack may hold this many times its data's light, since its PSF spreads light out of it.
   */
  private static final double GAINED = 3;

  /** A stated sigma or gain may be off by this factor, since a misfit moves the measured one. */
  private static final double CONTRADICTED = 4.5;

  /** Real frames with a good PSF have a mean chi-square of up to about 3. */
  private static final double POOR = 3.5;

  /** A misfit of a smaller share of the signal does no harm, however little noise there is. */
  private static final double TRIFLING = 0.03;

  private DeconvolutionChecks() {}

  /** A short fixed run is not meant to fit. */
  private static boolean isAdaptive(Outcome outcome) {
    return outcome.run().line() != null && outcome.verdict() != null;
  }

  static Optional<Finding> flux(Outcome outcome) {
    if (!isAdaptive(outcome)) {
      return Optional.empty();
    }
    Screened p = outcome.problem();
    double lost = outcome.fit().lost(),
        data = p.sumOverUsed(i -> Math.abs(p.data[i] - p.background.at(i))),
        held = p.window.sum(outcome.iterate().x()) * p.gain();
    // What lies under a mask is not in the data.
    boolean gained =
        p.size() == p.window.size()
            && p.operator instanceof Blur blur
            && held / p.gain() * blur.rowSum() > GAINED * data;
    return Math.abs(lost) < LOST && !gained
        ? Optional.empty()
        : Optional.of(
            Kind.FLUX_NOT_KEPT.finding(
                "the flux is not kept: the result has %s%% %s light than the data. Look for pixels with wild values, and leave them out ({bad(flags)}); and check any background, gain or sigma that you gave",
                Text.number(100 * (gained ? held / data - 1 : Math.abs(lost)), 2),
                gained || lost < 0 ? "more" : "less"));
  }

  static Optional<Finding> fit(Outcome outcome) {
    if (!isAdaptive(outcome)) {
      return Optional.empty();
    }
    Screened p = outcome.problem();
    BlurFit fit = outcome.fit();
    if (outcome.reason() == StopReason.RULE_MET
        && outcome.run().settings().isAdaptive()
        && outcome.iterate().k() < outcome.run().last().k()
        && !outcome.run().settings().keepGoing) {
      return Optional.of(
          Kind.POOR_FIT.finding(
              "the PSF does not fit the data, so the run was stopped early, before it sharpened that error. The PSF is probably too hazy or too wide: measure it on stars or beads ({Psf.fromStars(other, 1)})"));
    }
    if (fit.worst().isPresent()) {
      BlurFit.Block worst = fit.worst().get();
      return Optional.of(
          Kind.POOR_FIT.finding(
              "the result does not fit the data in %d place(s). At the worst, near %s, the residual is %s times the noise, and %.0f%% of the signal. %s",
              fit.blocks(),
              p.place(worst.pixel()),
              Text.number(worst.sigmas(), 2),
              100 * worst.share(),
              cause(outcome, fit)));
    }
    return fit.chiSquare() > POOR
            && (isSigmaGiven(p) || fit.noisiest().share() > TRIFLING)
            && outcome.noise().isPresent()
        ? Optional.of(
            Kind.POOR_FIT.finding(
                "the result does not fit the data: the mean chi-square is %s, where noise gives about 1, and it is worst near %s. %s",
                Text.number(fit.chiSquare(), 2),
                p.place(fit.noisiest().pixel()),
                cause(outcome, fit)))
        : Optional.empty();
  }

  private static String cause(Outcome outcome, BlurFit fit) {
    Screened p = outcome.problem();
    if (fit.worst().filter(worst -> isAtFloor(outcome, worst.pixel())).isPresent()) {
      return Wording.of(
          "The result has fallen to its floor there, though the data are bright, so it has false holes and false peaks. The PSF is probably too wide, too hazy or of the wrong shape: try a narrower one, or measure it on stars or beads ({Psf.fromStars(other, 1)})");
    }
    // The smoothing goes by the noise, so it is too weak by as much as the misfit exceeds that.
    if (fit.medianBlock() > POOR && !isSigmaGiven(p) && outcome.run().settings().smoothing <= 1) {
      return Wording.of(
          "Most of the frame fits poorly, so the PSF is probably too wide or of the wrong shape, which gives false rings and halos. Measure it on stars or beads ({Psf.fromStars(other, 1)}), or damp those at some cost in sharpness ({smoothing(%s)})",
          Text.number(Math.min(100, fit.chiSquare()), 1));
    }
    if (fit.worst().isPresent()) {
      return Wording.of(
          "Detail is left there that the run has not fitted. The PSF may have the wrong shape, the data may be %snoisier than elsewhere ({bad(flags)}), or the smoothing too strong ({smoothing(..)})",
          Double.isNaN(p.mask.saturation()) ? Wording.of("clipped ({saturation(..)}) or ") : "");
    }
    return Wording.of(
        isSigmaGiven(p)
            ? "The sigma is probably too small there, which fills the result with noise. Leave it out ({sigma(..)}), and the noise is measured at each brightness"
            : "The PSF is probably too wide, which rings: try a narrower one. If the data are flawed there, leave them out ({bad(flags)})");
  }

  /**
   * Whether the unknowns near a datum, along its row, fall as low as any do, and far under the data
   * there.
   */
  private static boolean isAtFloor(Outcome outcome, int pixel) {
    Screened p = outcome.problem();
    double[] x = p.window.cut(outcome.iterate().unknowns());
    if (x.length != p.data.length) {
      return false;
    }
    double floor = Vectors.min(x);
    return IntStream.range(Math.max(0, pixel - 8), Math.min(x.length, pixel + 9))
        .anyMatch(
            i ->
                p.used.at(i) > 0
                    && x[i] - floor < 0.02 * ((p.data[i] - p.background.at(i)) / p.gain() - floor));
  }

  /** The adaptive solver follows a stated noise, but measures it all the same. */
  static Optional<Finding> statedNoise(Outcome outcome) {
    NoiseLine line = outcome.run().line();
    Screened p = outcome.problem();
    if (line == null || !isAdaptive(outcome) || outcome.noise().isEmpty() || !p.isNoiseGiven()) {
      return Optional.empty();
    }
    // One sigma cannot suit both the sky and the stars, so the usual pixel decides.
    double ratio =
        p.statesSigma()
            ? Math.sqrt(
                Vectors.median(
                    Vectors.sample(p.data.length, 10_000)
                        .filter(i -> p.used.at(i) > 0)
                        .mapToDouble(
                            i ->
                                line.single()
                                    * line.variance(Math.max(p.data[i], line.faint()))
                                    / Math.pow(p.spread(i), 2))
                        .toArray()))
            : line.sloped()
                ? line.slope() * line.coarse()
                : Math.min(1, line.coarse() * line.slope());
    return !(ratio > CONTRADICTED || ratio < 1 / CONTRADICTED)
        ? Optional.empty()
        : Optional.of(
            Kind.WRONG_NOISE.finding(
                "the data contradict the %s that was given, so the result is too %s: they show about %s. Leave it out, and the measured noise is used",
                p.statesSigma()
                    ? Wording.of("sigma ({sigma(..)})")
                    : Wording.of("gain ({gain(..)})"),
                ratio > 1 ? "noisy" : "smooth",
                p.statesSigma()
                    ? Text.number(outcome.noise().orElseThrow().sigma(), 2)
                        + " in their faint parts"
                    : Text.number(p.gain() / ratio, 2) + " counts in one unit"));
  }

  /** A rule that goes by the bright parts may run on until the sky is all noise. */
  static Optional<Finding> amplified(Outcome outcome) {
    Screened p = outcome.problem();
    if (!p.operator.isLocal()
        || !outcome.trustsNoise()
        || outcome.reason() != StopReason.RULE_MET
        || p.window.size() != p.data.length
        || !(p.operator instanceof Blur blur && blur.rowSum() > 0)) {
      return Optional.empty();
    }
    double[] x = p.window.cut(outcome.iterate().x());
    IntPredicate used = i -> p.used.at(i) > 0;
    double before = Differences.of(p.data, 1, used).median(),
        after = blur.rowSum() * Differences.of(x, 1, used).median();
    return before > 0 && after > 8 * before
        ? Optional.of(
            Kind.NOISE_AMPLIFIED.finding(
                "the rule stopped so late that the usual pixel is %s times as noisy as in the data, which drowns faint sources. Use the adaptive solver ({Solver.adaptive()}), or give the sky as a background ({background(b)})",
                Text.number(after / before, 2)))
        : Optional.empty();
  }

  /** Whether the user gave the σ, and not the data's file. */
  private static boolean isSigmaGiven(Screened p) {
    return p.statesSigma() && p.isNoiseGiven();
  }
}
