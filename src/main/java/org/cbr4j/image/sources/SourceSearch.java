package org.cbr4j.image.sources;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.FisherEquations;
import org.cbr4j.solve.problem.ProblemParts;

/**
 * Chooses where the sources start and which are elliptical, and tries whether the data ask for one
 * more.
 *
 * @param withAnother the fit with one more source, which is its last, if that is plainly better
 */
record SourceSearch(SourceFit fit, Optional<SourceFit> withAnother) {
  /** Noise lets two more values lower the deviance by this much once in 370 times, which is 3σ. */
  static final double FOR_ELLIPSE = 11.8;

  /** Another source has four values, and the whole field in which to find a peak of the noise. */
  static final double FOR_ANOTHER = 25;

  /** A change is fitted in full only if its first step promises this share of what it needs. */
  private static final double PROMISING = 0.25;

  private static final int MORE_PEAKS = 4;

  /** If more sources are asked for, they are added only while they are significant. */
  static final int ALWAYS_FITTED = 4;

  /** Starts the sources at the image's peaks. The brightest source comes first. */
  static SourceSearch fromPeaks(FitTarget target, int count) {
    SourceFit fit = start(target, target.hills.greatest(count > ALWAYS_FITTED ? 1 : count));
    while (fit.model().sources.size() < count) {
      Optional<SourceFit> more =
          count > ALWAYS_FITTED
              ? another(fit, FOR_ANOTHER)
              : Optional.of(SourceFit.from(likeliestAddition(fit).model));
      if (more.isEmpty()) {
        break;
      }
      fit = more.get();
    }
    // A peak may have been one of the noise, or a second one on the same source.
    for (int round = 0; round < fit.model().sources.size(); round++) {
      SourceFit before = fit,
          better =
              another(fit, 0)
                  .flatMap(more -> withoutOne(more).filter(each -> each.gainOver(before) > 1))
                  .orElse(null);
      if (better == null) {
        break;
      }
      fit = better;
    }
    SourceModel shaped = withEllipses(fit).model();
    List<Gaussian> sorted =
        shaped.sources.stream().sorted(Comparator.comparingDouble(each -> -each.flux())).toList();
    return checked(SourceFit.from(new SourceModel(target, shaped.flat, sorted)));
  }

  /** The sources keep their order. */
  static SourceSearch from(FitTarget target, List<Gaussian> starts) {
    return checked(withEllipses(start(target, starts)));
  }

  static SourceSearch checked(SourceFit fit) {
    return new SourceSearch(fit, another(fit, FOR_ANOTHER));
  }

  /** The fluxes are fitted first, so that a poor guess of them does not move the sources. */
  private static SourceFit start(FitTarget target, List<Gaussian> starts) {
    double total = target.total();
    SourceModel held = SourceFit.ofFluxes(target, starts).model();
    return SourceFit.from(
        new SourceModel(
            target,
            Math.max(0, held.flat),
            Lists.of(
                starts.size(),
                s ->
                    starts
                        .get(s)
                        .as(
                            starts.get(s).form(),
                            Math.max(total / 1000, held.sources.get(s).flux())))));
  }

  /**
   * A model with a source added, and by how much its first step promises to lower the deviance, in
   * units of the noise.
   */
  record Addition(SourceModel model, double gain) {}

  /** Seeks one more source at the image's peaks, and at those of the residual's back-projection. */
  static Addition likeliestAddition(SourceFit fit) {
    SourceModel model = fit.model();
    FitTarget target = model.target;
    ProblemParts problem = target.data.problem;
    double[] wanted = problem.window.cut(problem.operator.adjoint(target.data.pull(model.mean)));
    Addition best = new Addition(model.plus(Gaussian.round(0, 0, 0, 1)), 0);
    for (Gaussian place :
        Lists.join(
            target.hills.greatest(model.sources.size() + MORE_PEAKS),
            new Hills(wanted, target.width).greatest(2))) {
      SourceModel trial = model.plus(place.as(Gaussian.Form.HELD, 0));
      FisherEquations equations = trial.equations();
      int last = trial.size() - 1;
      double flux = equations.step(a -> 0)[last],
          gain = flux * flux / equations.variance(last) / noise(fit);
      if (flux > 0 && gain > best.gain) {
        best =
            new Addition(
                model.plus(place.as(Gaussian.Form.ROUND, Math.min(flux, target.total()) / 2)),
                gain);
      }
    }
    return best;
  }

  private static Optional<SourceFit> another(SourceFit fit, double needed) {
    Addition addition = likeliestAddition(fit);
    return addition.gain > PROMISING * FOR_ANOTHER
        ? Optional.of(SourceFit.from(addition.model)).filter(more -> more.gainOver(fit) > needed)
        : Optional.empty();
  }

  /**
   * The best fit that keeps the last source, and drops the faintest or the least sure of the
   * others.
   */
  private static Optional<SourceFit> withoutOne(SourceFit more) {
    List<Gaussian> all = more.model().sources;
    int others = all.size() - 1;
    return IntStream.of(
            Vectors.argmax(Vectors.of(others, s -> -all.get(s).flux())),
            Vectors.argmax(Vectors.of(others, s -> -more.significance(s))))
        .distinct()
        .mapToObj(
            dropped ->
                start(more.model().target, Lists.of(others, s -> all.get(s < dropped ? s : s + 1))))
        .min(Comparator.comparingDouble(fit -> fit.model().deviance()));
  }

  /** In each round, the source that gains most by it becomes an ellipse. */
  private static SourceFit withEllipses(SourceFit round) {
    SourceFit before = round;
    return IntStream.range(0, round.model().sources.size())
        .mapToObj(s -> stretched(before, s))
        .flatMap(Optional::stream)
        .min(Comparator.comparingDouble(fit -> fit.model().deviance()))
        .map(SourceSearch::withEllipses)
        .orElse(round);
  }

  private static Optional<SourceFit> stretched(SourceFit fit, int index) {
    SourceModel model = fit.model();
    Gaussian source = model.sources.get(index);
    if (source.form() != Gaussian.Form.ROUND) {
      return Optional.empty();
    }
    FisherEquations equations =
        model.equations(
            Lists.join(
                model.slopes(),
                List.of(model.alongShape(index, 1, 0, -1), model.alongShape(index, 0, 1, 0))));
    double[] step = equations.step(a -> 0);
    if (!(equations.gain(step) > PROMISING * FOR_ELLIPSE * noise(fit))) {
      return Optional.empty();
    }
    double along = step[step.length - 2],
        aslant = step[step.length - 1],
        stretch = Math.min(Math.hypot(along, aslant), source.major() + 1) / 2;
    Gaussian ellipse =
        new Gaussian(
            Gaussian.Form.ELLIPSE,
            source.flux(),
            source.column(),
            source.row(),
            Math.min(model.target.mostVariance(), source.major() + stretch),
            Math.max(model.target.response.leastVariance(), source.minor() - stretch),
            Math.atan2(aslant, along) / 2);
    return Optional.of(SourceFit.from(model.with(index, ellipse)))
        .filter(each -> each.gainOver(fit) > FOR_ELLIPSE);
  }

  /** Where the run knew no level of the noise, the fit's own must serve. */
  private static double noise(SourceFit fit) {
    double measured = fit.model().target.data.noise;
    return measured > 0 ? measured : fit.factor() + Double.MIN_NORMAL;
  }
}
