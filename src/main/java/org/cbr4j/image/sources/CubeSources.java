package org.cbr4j.image.sources;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.Descent;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.solve.Finding;

/**
 * Fits the same sources to all of a cube's images. If each image had shapes of its own, a source
 * would take in its neighbour's light in one and not in the next, and its light curve would jump.
 */
public final class CubeSources {
  /** Gives a cube the way back to each image's data. */
  public static final Accessor<Cube, Function<IntFunction<Optional<FitTarget>>, Cube>> WITH_DATA =
      new Accessor<>(Cube.class);

  public final List<Measurement> measurements = new ArrayList<>();
  public final List<Finding> findings;

  /** {@code data} is empty for a blank image. */
  public CubeSources(
      SourceRequest request, List<Image> images, IntFunction<Optional<FitTarget>> data) {
    List<Optional<FitTarget>> all =
        Jobs.all(
            "Intervals",
            images.size(),
            i ->
                images.get(i).flux() > 0
                    ? data.apply(i).filter(target -> target.total() > 0)
                    : Optional.empty());
    Jobs.checkInterrupt();
    List<FitTarget> targets = all.stream().flatMap(Optional::stream).toList();
    if (targets.isEmpty()) {
      throw bad("no image of the cube holds any light, so there is no source to fit");
    }
    Descent<SharedShapes> best;
    try (Progress progress = new Progress("Steps of the sources' fit", 0)) {
      progress.update(0);
      best = fit(request, targets);
    }
    List<SourceFit> fits = best.model().withErrors(best.converged());
    List<List<Finding>> misfits =
        Jobs.all(
            "Checking the sources",
            fits.size(),
            i ->
                SourceChecks.misfit(SourceSearch.checked(best.model().fits.get(i))).stream()
                    .toList());
    for (int i = 0, fitted = 0; i < all.size(); i++) {
      measurements.add(
          all.get(i).isEmpty()
              ? Measurement.blank(images.get(i).metadata(), request.count())
              : Measurement.ofShared(fits.get(fitted), misfits.get(fitted++)));
    }
    findings =
        Lists.join(
            SourceChecks.doubt(fits.get(0), s -> significance(fits, s)).stream().toList(), tally());
  }

  /**
   * A source may be bright in one image, or faint in many. The best of many images needs a little
   * more.
   */
  private static double significance(List<SourceFit> fits, int source) {
    double[] each = Vectors.of(fits, fit -> fit.significance(source));
    return Math.max(Vectors.max(each) - 1, Vectors.sum(each) / Math.sqrt(each.length));
  }

  private static Descent<SharedShapes> fit(SourceRequest request, List<FitTarget> targets) {
    if (!request.places().isEmpty()) {
      return withEllipses(
          Descent.from(
              new SharedShapes(targets, request.starts(clearest(targets, 1).model().target))));
    }
    // No one image need show all the sources, as when a loop is soft and its footpoints are hard.
    Descent<SharedShapes>
        together =
            Descent.from(
                new SharedShapes(targets, clearest(targets, request.count()).model().sources)),
        oneByOne = Descent.from(new SharedShapes(targets, clearest(targets, 1).model().sources));
    for (int count = 1; count < request.count(); count++) {
      SharedShapes known = oneByOne.model();
      Gaussian wanted =
          Collections.max(
                  Lists.map(known.fits, SourceSearch::likeliestAddition),
                  Comparator.comparingDouble(SourceSearch.Addition::gain))
              .model()
              .sources
              .get(count);
      oneByOne = Descent.from(known.with(Lists.plus(known.shapes, wanted)));
    }
    SharedShapes best =
        Collections.min(
            List.of(withEllipses(together).model(), withEllipses(oneByOne).model()),
            Comparator.comparingDouble(SharedShapes::deviance));
    return Descent.from(
        best.with(
            IntStream.range(0, request.count())
                .boxed()
                .sorted(
                    Comparator.comparingDouble(
                        s -> -Vectors.sum(best.fits, fit -> fit.model().sources.get(s).flux())))
                .map(best.shapes::get)
                .toList()));
  }

  /** The fit of that image in which the weakest of so many sources is most significant. */
  private static SourceFit clearest(List<FitTarget> targets, int count) {
    return Collections.max(
        Jobs.all(
            "Finding the sources",
            targets.size(),
            i -> new SourceRequest(count, List.of()).search(targets.get(i)).fit()),
        Comparator.comparingDouble(
            fit ->
                SourceChecks.doubt(fit, s -> Double.POSITIVE_INFINITY).isPresent()
                    ? 0
                    : Vectors.min(Vectors.of(count, fit::significance))));
  }

  private static Descent<SharedShapes> withEllipses(Descent<SharedShapes> start) {
    Descent<SharedShapes> best = start;
    for (int s = 0; s < start.model().shapes.size(); s++) {
      // The angle cannot move while the source is round, so two slight stretches are tried.
      for (double angle : new double[] {0, Math.PI / 4}) {
        List<Gaussian> shapes = new ArrayList<>(best.model().shapes);
        Gaussian round = shapes.get(s);
        if (round.form() == Gaussian.Form.ROUND) {
          shapes.set(
              s,
              new Gaussian(
                  Gaussian.Form.ELLIPSE,
                  0,
                  round.column(),
                  round.row(),
                  1.2 * round.major() + 0.5,
                  round.minor(),
                  angle));
          Descent<SharedShapes> trial = Descent.from(best.model().with(shapes));
          double factor = Math.max(1, trial.model().deviance() / trial.model().dataCount());
          best =
              best.model().deviance() - trial.model().deviance() > SourceSearch.FOR_ELLIPSE * factor
                  ? trial
                  : best;
        }
      }
    }
    return best;
  }

  /** One finding of each kind, in the words of the first image that has it. */
  private List<Finding> tally() {
    Map<String, List<Finding>> kinds = new LinkedHashMap<>();
    for (Measurement image : measurements) {
      image
          .findings()
          .forEach(
              each ->
                  kinds
                      .computeIfAbsent(each.kind(), kind -> new ArrayList<>())
                      .add(CubeTables.at(image.about(), each)));
    }
    return Lists.map(
        kinds.values(),
        all ->
            all.size() == 1
                ? all.get(0)
                : new Finding(
                    all.get(0).kind(),
                    Text.format(
                        "in %d of the %d images, such as %s",
                        all.size(), measurements.size(), all.get(0).message())));
  }
}
