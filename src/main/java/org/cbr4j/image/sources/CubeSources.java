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
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Grid;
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
      SourceRequest request, List<Image> images, int bands, IntFunction<Optional<FitTarget>> data) {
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
    BandShapes shapes =
        new BandShapes(
            Lists.filter(
                Lists.of(
                    bands,
                    b ->
                        IntStream.iterate(b, i -> i < all.size(), i -> i + bands)
                            .mapToObj(all::get)
                            .flatMap(Optional::stream)
                            .toList()),
                band -> !band.isEmpty()),
            targets);
    List<SourceFit> fits;
    try (Progress progress = new Progress("Steps of the sources' fit", 0)) {
      progress.update(0);
      fits = shapes.fit(starts(request, shapes, targets));
    }
    int count = fits.get(0).model().sources.size();
    List<List<Finding>> misfits =
        Jobs.all(
            "Checking the sources",
            fits.size(),
            i ->
                SourceChecks.misfit(
                        SourceSearch.checked(
                            SourceFit.ofFluxes(targets.get(i), fits.get(i).model().sources)))
                    .stream()
                    .toList());
    for (int i = 0, fitted = 0; i < all.size(); i++) {
      measurements.add(
          all.get(i).isEmpty()
              ? Measurement.blank(images.get(i).metadata(), count)
              : Measurement.ofShared(fits.get(fitted), request.held(), misfits.get(fitted++)));
    }
    findings =
        Lists.join(
            SourceChecks.doubt(
                    Collections.max(
                        fits, Comparator.comparingDouble(fit -> fit.model().target.total())),
                    s -> significance(fits, s))
                .stream()
                .toList(),
            Lists.join(SourceChecks.fewer(count, request.count()), tally()));
  }

  /**
   * A source may be bright in one image, or faint in many. The best of many images needs a little
   * more.
   */
  private static double significance(List<SourceFit> fits, int source) {
    double[] each = Vectors.of(fits, fit -> fit.significance(source));
    return Math.max(Vectors.max(each) - 1, Vectors.sum(each) / Math.sqrt(each.length));
  }

  private static List<Gaussian> starts(
      SourceRequest request, BandShapes shapes, List<FitTarget> targets) {
    Grid grid = targets.get(0).image.grid();
    if (!request.held().isEmpty() || !request.places().isEmpty()) {
      return shapes.sized(
          Lists.join(
              Lists.map(
                  request.held(),
                  source ->
                      SourceRequest.within(grid, source.shape().inPixels(grid))
                          .as(Gaussian.Form.HELD, 0)),
              request.places().isEmpty()
                  ? List.of()
                  : request.starts(clearest(targets, 1).model().target)));
    }
    int count = request.count();
    SharedShapes best =
        shapes.areSeveral() && count > 1
            ? filled(
                new SharedShapes(targets, shapes.peaks(count)),
                count,
                known -> known.with(shapes.fit(known.shapes).get(0).model().sources))
            // No one image need show all the sources.
            : Stream.of(
                    new SharedShapes(targets, clearest(targets, count).model().sources),
                    filled(
                        new SharedShapes(targets, clearest(targets, 1).model().sources),
                        count,
                        known -> Descent.from(known).model()))
                .map(each -> each.fitted().model())
                .min(Comparator.comparingDouble(SharedShapes::deviance))
                .orElseThrow();
    return IntStream.range(0, best.shapes.size())
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                s -> -Vectors.sum(best.fits, fit -> fit.model().sources.get(s).flux())))
        .map(best.shapes::get)
        .toList();
  }

  /** Adds the source that some image asks for most, until there are enough. */
  private static SharedShapes filled(
      SharedShapes start, int count, UnaryOperator<SharedShapes> refit) {
    SharedShapes known = start;
    while (known.shapes.size() < count) {
      known = refit.apply(known);
      SourceSearch.Addition wanted =
          Collections.max(
              Lists.map(known.fits, SourceSearch::likeliestAddition),
              Comparator.comparingDouble(SourceSearch.Addition::gain));
      if (count > SourceSearch.ALWAYS_FITTED && wanted.gain() < SourceSearch.FOR_ANOTHER) {
        break;
      }
      known = known.with(Lists.plus(known.shapes, wanted.model().sources.get(known.shapes.size())));
    }
    return known;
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
                    : Vectors.min(Vectors.of(fit.model().sources.size(), fit::significance))));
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
