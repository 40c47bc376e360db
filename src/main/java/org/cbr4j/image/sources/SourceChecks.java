package org.cbr4j.image.sources;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** What is doubtful about a fit of sources. */
final class SourceChecks {
  /** The sources fit poorly if they leave this many times the variance that the image does. */
  private static final double POOR = 2.5;

  /** A flux under this many of its errors is no detection. */
  private static final double DETECTED = 3;

  /** A source could be noise if a field of noise holds this many peaks that are as high. */
  private static final double BY_CHANCE = 0.003;

  private SourceChecks() {}

  static List<Finding> of(SourceSearch search) {
    SourceFit fit = search.fit();
    return Stream.of(
            misfit(search),
            doubt(
                fit,
                s -> peaksOfNoise(fit, s) < BY_CHANCE ? fit.unbiasedFlux(s) / fit.error(s, 0) : 0))
        .flatMap(Optional::stream)
        .toList();
  }

  static List<Finding> fewer(int fitted, int asked) {
    return fitted == asked
        ? List.of()
        : List.of(
            Kind.TOO_MANY_SOURCES.finding(
                "only %d of the %d sources were fitted, since one more would not be significant",
                fitted, asked));
  }

  /** Finds sources that leave too much of the data unexplained. */
  static Optional<Finding> misfit(SourceSearch search) {
    return tooFew(search).or(() -> poor(search.fit()));
  }

  /** Finds sources that the data do not fix. */
  static Optional<Finding> doubt(SourceFit fit, IntToDoubleFunction significance) {
    return tooMany(fit.model().sources.size(), significance).or(() -> unsettled(fit));
  }

  /**
   * Returns how many peaks as high as a source a field of noise would hold, by the density of a
   * smooth random field's peaks. The place's errors tell how smooth it is.
   */
  private static double peaksOfNoise(SourceFit fit, int source) {
    FitTarget target = fit.model().target;
    double height = fit.model().sources.get(source).flux() / Math.sqrt(fit.fluxVariance(source));
    return (double) target.width
        * target.height
        / (fit.error(source, 1) * fit.error(source, 2))
        * Math.exp(-height * height / 2)
        / (Math.pow(2 * Math.PI, 1.5) * height);
  }

  private static Optional<Finding> tooFew(SourceSearch search) {
    int count = search.fit().model().sources.size();
    return search
        .withAnother()
        .map(
            more -> {
              Gaussian last = more.model().sources.get(count);
              Grid grid = more.model().target.image.grid();
              if (more.model().isStuck(count)) {
                return Kind.TOO_FEW_SOURCES.finding(
                    "the data also hold light from beyond the field, or wider than it, so the sources' values may be wrong by more than their errors. Widen the field, or leave out the times at which another flare shines");
              }
              return Kind.TOO_FEW_SOURCES.finding(
                  "the data ask for another source, near (%.0f, %.0f), with %.0f%% of the sources' flux. Without it, the others' values may be wrong by more than their errors. Fit one more ({sources(%d)})",
                  grid.x(last.column()),
                  grid.y(last.row()),
                  100 * last.flux() / Vectors.sum(more.model().sources, Gaussian::flux),
                  count + 1);
            });
  }

  private static Optional<Finding> poor(SourceFit fit) {
    SourceModel model = fit.model();
    Likelihood data = model.target.data;
    double ratio = model.deviance() / Math.max(data.reached, data.noise * data.size);
    return ratio > POOR
        ? Optional.of(
            Kind.POOR_SOURCES.finding(
                "the sources fit the data %s times worse than the image does, so the light is not made of so few Gaussians, and their values are only a summary of it. Try more ({sources(%d)})",
                Text.number(ratio, 2), model.sources.size() + 1))
        : Optional.empty();
  }

  private static Optional<Finding> tooMany(int count, IntToDoubleFunction significance) {
    List<Integer> weak =
        IntStream.range(0, count)
            .filter(s -> !(significance.applyAsDouble(s) >= DETECTED))
            .boxed()
            .toList();
    if (weak.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        count == 1
            ? Kind.NO_SOURCE.finding(
                "there is no significant source: the fitted flux could be noise, so its place and size may mean nothing. Use more data, such as a longer time or a wider band")
            : Kind.TOO_MANY_SOURCES.finding(
                "the data do not measure %d sources: the flux of %s could be noise, or cannot be told from that of another. Fit fewer ({sources(%d)})",
                count, named(weak), count - 1));
  }

  private static Optional<Finding> unsettled(SourceFit fit) {
    SourceModel model = fit.model();
    List<Integer> stuck =
        IntStream.range(0, model.sources.size()).filter(model::isStuck).boxed().toList();
    if (!stuck.isEmpty() || (model.flat < 0 && model.flat <= model.target.leastFlat())) {
      return Optional.of(
          Kind.UNSETTLED_SOURCES.finding(
              "the fit did not settle: %s, so its values and errors cannot be trusted. Widen the field, or start the sources at other places ({sources(places)})",
              stuck.isEmpty()
                  ? "wide sources cancel against negative flat light"
                  : named(stuck) + " ran to the field's edge or grew as wide as the field"));
    }
    return fit.converged()
        ? Optional.empty()
        : Optional.of(
            Kind.UNSETTLED_SOURCES.finding(
                "the fit of the sources did not converge, so its values and errors cannot be trusted. Fit fewer, or start them at other places ({sources(places)})"));
  }

  private static String named(List<Integer> sources) {
    return (sources.size() == 1 ? "source " : "each of the sources ")
        + String.join(", ", Lists.map(sources, Object::toString));
  }
}
