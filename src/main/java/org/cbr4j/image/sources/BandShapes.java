package org.cbr4j.image.sources;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.Descent;
import org.cbr4j.internal.fit.FisherEquations;

/**
 * Gives each source its place and size from the bands in which it stands out. Were all bands fitted
 * together, the bright thermal one would draw the footpoints onto its loop.
 */
final class BandShapes {
  /** A band's image tells where sources are if its greatest hill has this many sigmas. */
  private static final double CLEAR = 6;

  /**
   * Sources stand out in each band in which they have this part of their best share of the light.
   */
  private static final double NEARLY = 0.7;

  /** A lesser peak counts if it has this share of the greatest. */
  private static final double FAIR = 0.15;

  /** The sources of different bands are fitted in turn, so many times. */
  private static final int ROUNDS = 3;

  /** The bands that show a flare, or all if none does. */
  private final List<Band> bands;

  private final List<FitTarget> all;

  /** One band's images, and that in which its greatest hill is most significant. */
  private record Band(List<FitTarget> images, FitTarget clearest, double significance) {
    static Band of(List<FitTarget> images) {
      double[] each =
          Vectors.of(
              images, image -> SourceFit.ofFluxes(image, image.hills.greatest(1)).significance(0));
      return new Band(images, images.get(Vectors.argmax(each)), Vectors.max(each));
    }

    /**
     * Whether the image has a peak of its own for a source: a fair one, to which no other is
     * nearer.
     */
    boolean hasPeak(List<Gaussian> places, int source) {
      List<Gaussian> hills = clearest.hills.greatest(places.size());
      return hills.stream()
          .anyMatch(
              hill ->
                  height(hill) > FAIR * height(hills.get(0))
                      && Vectors.argmax(Vectors.of(places, place -> -distance(hill, place)))
                          == source);
    }

    /**
     * How far a peak rises over the lowest place on the way to the greatest, as a share of that
     * one.
     */
    double prominence(Gaussian peak, Gaussian greatest) {
      double lowest =
          Vectors.min(
              Vectors.of(
                  20,
                  n ->
                      clearest.hills.near(
                          peak.column() + (greatest.column() - peak.column()) * n / 20,
                          peak.row() + (greatest.row() - peak.row()) * n / 20)));
      return (height(peak) - lowest) / height(greatest);
    }

    double height(Gaussian place) {
      return clearest.hills.near(place.column(), place.row());
    }

    /** Each source's share of their light. */
    double[] shares(List<Gaussian> shapes) {
      double[] fluxes =
          Vectors.of(
              SourceFit.ofFluxes(clearest, shapes, Gaussian.Form.LIT).model().sources,
              Gaussian::flux);
      return Vectors.scaled(fluxes, 1 / (Vectors.sum(fluxes) + Double.MIN_NORMAL));
    }
  }

  BandShapes(List<List<FitTarget>> images, List<FitTarget> all) {
    this.all = all;
    List<Band> every = Lists.map(images, Band::of),
        clear = Lists.filter(every, band -> band.significance >= CLEAR);
    bands = clear.isEmpty() ? every : clear;
  }

  /** Whether several bands show the flare. */
  boolean areSeveral() {
    return bands.size() > 1;
  }

  /**
   * Up to so many of all the bands' peaks, by their prominence in their own band, but none twice.
   */
  List<Gaussian> peaks(int count) {
    List<Gaussian> peaks = new ArrayList<>();
    Map<Gaussian, Double> weights = new LinkedHashMap<>();
    for (Band band : bands) {
      List<Gaussian> hills = band.clearest.hills.greatest(count);

      SourceFit fit = SourceFit.ofFluxes(band.clearest, hills);
      IntStream.range(0, hills.size())
          .filter(
              h ->
                  h == 0
                      || (fit.significance(h) > CLEAR / 2
                          && band.prominence(hills.get(h), hills.get(0)) > FAIR))
          .forEach(
              h ->
                  weights.put(
                      hills.get(h), h == 0 ? 1 : band.prominence(hills.get(h), hills.get(0))));
    }
    weights.keySet().stream()
        .sorted(Comparator.comparing(weights::get).reversed())
        .forEach(
            peak -> {
              if (peaks.size() < count && peaks.stream().noneMatch(other -> isSame(peak, other))) {
                peaks.add(peak);
              }
            });
    return peaks;
  }

  private static boolean isSame(Gaussian one, Gaussian other) {
    return distance(one, other) < 1.5 * Math.sqrt(Math.min(one.major(), other.major()));
  }

  private static double distance(Gaussian one, Gaussian other) {
    return Math.hypot(one.column() - other.column(), one.row() - other.row());
  }

  /**
   * Gives sources that are mere places the sizes of their hills, in the bands in which those are
   * highest.
   */
  List<Gaussian> sized(List<Gaussian> places) {
    return Lists.of(
        places.size(),
        s -> {
          Gaussian place = places.get(s);
          if (!areSeveral() || place.form() == Gaussian.Form.HELD) {
            return place;
          }
          ToDoubleFunction<Band> share =
              band -> band.height(place) / (Vectors.sum(places, band::height) + Double.MIN_NORMAL);
          return home(places, s, share).clearest.hills.at(place.column(), place.row());
        });
  }

  private Band home(List<Gaussian> places, int source, ToDoubleFunction<Band> share) {
    return Collections.max(
        bands,
        Comparator.comparingDouble(
            band -> (band.hasPeak(places, source) ? 1 : 0) + share.applyAsDouble(band)));
  }

  /**
   * Returns each image's fit. The sources that are {@linkplain Gaussian.Form#HELD held} keep their
   * shapes.
   */
  List<SourceFit> fit(List<Gaussian> starts) {
    List<Gaussian> shapes = new ArrayList<>(starts);
    Map<Band, List<Integer>> groups = new LinkedHashMap<>();
    List<Integer> free =
        Lists.filter(
            Lists.of(starts.size(), s -> s), s -> starts.get(s).form() != Gaussian.Form.HELD);
    Map<Band, double[]> shares = new HashMap<>();
    BiFunction<Band, List<Integer>, Double> share =
        (band, some) ->
            Vectors.sum(some, s -> shares.computeIfAbsent(band, each -> each.shares(starts))[s]);
    for (int s : free) {
      groups
          .computeIfAbsent(
              home(starts, s, band -> share.apply(band, List.of(s))), band -> new ArrayList<>())
          .add(s);
    }
    Map<Band, Descent<SharedShapes>> fits = new LinkedHashMap<>();
    for (int round = 0; round < (groups.size() > 1 ? ROUNDS : 1); round++) {
      groups.forEach(
          (home, group) -> {
            List<FitTarget> images =
                group.size() == starts.size()
                    ? all
                    : bands.stream()
                        .filter(
                            band -> share.apply(band, group) >= NEARLY * share.apply(home, group))
                        .flatMap(band -> band.images.stream())
                        .toList();
            // The others keep their fluxes free. To leave them out would bias these by more than
            // their errors.
            Descent<SharedShapes> fit =
                new SharedShapes(
                        images,
                        Lists.of(
                            shapes.size(),
                            s ->
                                group.contains(s)
                                    ? shapes.get(s)
                                    : shapes.get(s).as(Gaussian.Form.HELD, 0)))
                    .fitted();
            group.forEach(s -> shapes.set(s, fit.model().shapes.get(s)));
            fits.put(home, fit);
          });
    }
    SharedShapes whole = new SharedShapes(all, shapes);
    FisherEquations known = FisherEquations.none(whole.values().length);
    for (Map.Entry<Band, Descent<SharedShapes>> fit : fits.entrySet()) {
      known =
          known.plus(
              1,
              fit.getValue().model().certainty(),
              whole.indicesOf(Objects.requireNonNull(groups.get(fit.getKey()))));
    }
    return whole.withErrors(known, fits.values().stream().allMatch(Descent::converged));
  }
}
