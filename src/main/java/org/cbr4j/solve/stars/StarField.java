package org.cbr4j.solve.stars;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.problem.ProblemParts;
import org.jspecify.annotations.Nullable;

/**
 * The stars of a frame that is being solved, and their light, in the solver's counts. A star
 * between pixels is no non-negative image on the grid, so it is kept out of the image, as Hook and
 * Lucy did.
 */
public final class StarField {
  /**
   * How wrong a star's light may be in any one pixel. The data there count less for the extended
   * light.
   */
  private static final float DOUBT = 0.2f;

  /** Weights that differ more would be lost in the rounding of a transform in float32. */
  private static final double MOST_DOUBT = 1e5;

  /** A PSF that averages over fewer pixels is under about 1.7 pixels wide. */
  private static final double LEAST_AREA = 8;

  /** Close stars settle in so many turns. */
  private static final int SWEEPS = 3;

  /** A source on a higher {@linkplain StarSearch#ridge ridge} is a knot in a fibre. */
  private static final double KNOT = 0.2;

  private static final int FEW = 6;

  /** The light of all the stars in each datum. */
  public final float[] light;

  private final StarFrame frame;
  private final BitSet saturated;
  private final boolean isScaleGiven;
  private final Predicate<StarScale> showsPoints;
  private StarScale scale;
  private List<Star> stars = List.of();
  private List<Star> doubtful = List.of();
  private boolean isCrowded;
  private float @Nullable [] trust;
  private boolean isFirst = true;

  /**
   * @param given the scale that another piece of the same image has shown, if any
   * @param showsPoints tells from the stars' scale whether the frame holds true points. If not,
   *     nothing is fitted
   */
  public StarField(
      ProblemParts posed, @Nullable StarScale given, Predicate<StarScale> showsPoints) {
    frame = new StarFrame(posed.operator);
    light = new float[posed.data.length];
    isScaleGiven = given != null;
    scale = given == null ? StarScale.UNKNOWN : given;
    saturated = posed.saturated();
    this.showsPoints = showsPoints;
  }

  /** Whether H is the blur of a flat frame, in which points can be told from other sources. */
  public static boolean suits(Operator operator) {
    return StarFrame.suits(operator) && ((Blur) operator).area() > LEAST_AREA;
  }

  /** Whether a search has shown true points. */
  public boolean holdsPoints() {
    return showsPoints.test(scale);
  }

  /** The stars' width over the PSF's. */
  public double widthRatio() {
    return scale.ratio();
  }

  /**
   * Tries the peaks of x as stars, and takes those that prove to be out of it.
   *
   * @param data with the extended light left in, so that a galaxy is judged by all of its width
   * @param keep gets the share of each unknown that was kept, if there are new stars
   * @return whether there are
   */
  public boolean search(StarData data, float[] x, float[] keep) {
    double fwhm = frame.profile.fwhm();
    StarSearch search = new StarSearch(frame, scale.ratio());
    List<Star> cores = stars.isEmpty() ? search.cores(saturated) : List.of();
    List<Star> tried = Lists.join(cores, search.peaks(x, data, Lists.join(stars, cores), !isFirst));
    tried.forEach(star -> frame.addLight(star, frame.reach(star), 1, light));
    boolean measures = !isScaleGiven && stars.isEmpty() && (scale.stars() == 0 || !holdsPoints());
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      tried = StarSweep.of(tried, frame, data, light, scale.ratio());
      scale = measures ? StarScale.of(tried, fwhm, star -> search.ridge(x, star)) : scale;
    }
    doubtful = isFirst ? Lists.join(scale.doubtful(tried, fwhm), lost(cores, tried)) : doubtful;
    isFirst = false;
    isCrowded |= tried.size() > FEW;
    if (!holdsPoints()) {
      relight(List.of());
      return false;
    }
    Map<Integer, StarScale> zones =
        stars.stream()
            .collect(
                Collectors.groupingBy(
                    frame::zone, Collectors.collectingAndThen(Collectors.toList(), scale::among)));
    Predicate<Star> isStar =
        star ->
            (scale.admits(star, fwhm)
                    || zones.getOrDefault(frame.zone(star), scale).admits(star, fwhm))
                && (star.hole() > 0 || search.ridge(x, star) < KNOT);
    List<Star> halves =
        split(Lists.filter(tried, star -> !isStar.test(star) && scale.mayBePair(star)), data);
    List<Star> found = Lists.filter(Lists.join(tried, halves), isStar);
    relight(apart(Lists.join(stars, found)));
    if (!found.isEmpty()) {
      Arrays.fill(keep, 1);
      found.forEach(star -> clear(star, x, keep));
      Infill.fill(x, keep, frame.wholeRows, frame.wholeColumns);
    }
    return !found.isEmpty();
  }

  /** The saturated patches whose fit has failed. */
  private static List<Star> lost(List<Star> cores, List<Star> fitted) {
    List<Star> found = Lists.filter(fitted, star -> star.hole() > 0);
    return Lists.filter(
        cores,
        core ->
            found.stream()
                .noneMatch(star -> star.distance(core.row(), core.column()) < core.hole() + 2));
  }

  /** Whether a later search is of no use. Of a few sources, it may yet part a blend. */
  public boolean isHopeless() {
    return !holdsPoints() && isCrowded;
  }

  private List<Star> split(List<Star> pairs, StarData data) {
    List<Star> halves =
        pairs.stream()
            .flatMap(pair -> pair.halves(scale.ratio(), frame.profile.fwhm()).stream())
            .filter(frame::holds)
            .toList();
    pairs.forEach(pair -> frame.addLight(pair, frame.reach(pair), -1, light));
    halves.forEach(half -> frame.addLight(half, frame.reach(half), 1, light));
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      halves = StarSweep.of(halves, frame, data, light, scale.ratio());
    }
    return halves;
  }

  /**
   * Drops each star that lies within half a width of a brighter one, which then takes its light.
   */
  private List<Star> apart(List<Star> all) {
    BitSet taken = new BitSet();
    List<Star> kept = new ArrayList<>();
    for (Star star :
        all.stream().sorted(Comparator.comparingDouble(each -> -each.flux())).toList()) {
      if (!taken.get(frame.pixel(star))) {
        kept.add(star);
        frame.mark(
            star, star.hole() + Math.max(1, scale.ratio() * frame.profile.fwhm() / 2), taken);
      }
    }
    return kept;
  }

  /**
   * Marks the unknowns that may hold a star's light or its ring: as far out as that light is over
   * their noise.
   */
  private void clear(Star star, float[] x, float[] keep) {
    double core = star.hole() + Math.max(2, star.scale() * frame.profile.fwhm());
    frame.aroundWithMargin(
        star,
        Math.max(core, frame.reach(star)),
        (row, column) -> {
          int j = frame.unknown(row, column);
          double shine = star.lightAt(frame.profile, row, column),
              square = shine * shine / (x[j] + 1);
          keep[j] *=
              star.distance(row, column) < core
                  ? 0
                  : square < 0.04 ? 1 : (float) (1 / (1 + square * square));
        });
  }

  /**
   * Fits each star again, to the data less the extended light. One that has faded or spread is
   * dropped.
   */
  public void refit(StarData data) {
    List<Star> fitted = StarSweep.of(stars, frame, data, light, scale.ratio());
    relight(apart(Lists.filter(fitted, star -> scale.keeps(star, frame.profile.fwhm()))));
    relight(Lists.map(stars, star -> balanced(star, data)));
  }

  /**
   * Gives a star its share of the residual that the extended light will not take up, so that no
   * flux is lost to a PSF's errors.
   */
  private Star balanced(Star star, StarData data) {
    double[] more = {0};
    frame.around(
        star,
        frame.reach(star),
        (row, column) -> {
          int i = row * frame.columns + column;
          if (light[i] > 0 && data.uses(i) && !star.covers(row, column)) {
            double extended = Math.max(0, data.counts()[i] - data.value(i)),
                doubt = DOUBT * light[i];
            double left =
                (1 - extended / (extended + light[i] + doubt * doubt)) * (data.value(i) - light[i]);
            more[0] += left * star.lightAt(frame.profile, row, column) / light[i];
          }
        });
    return star.times(Math.max(0.5, 1 + more[0] / star.flux()));
  }

  private void relight(List<Star> all) {
    stars = all;
    Arrays.fill(light, 0);
    stars.forEach(star -> frame.addLight(star, frame.reach(star), 1, light));
  }

  /** Scales the stars' fluxes when the unit of counts changes. */
  public void rescale(double factor) {
    relight(Lists.map(stars, star -> star.times(factor)));
    doubtful = Lists.map(doubtful, star -> star.times(factor));
  }

  /**
   * Returns how much each datum counts for the extended light, whose own part in it is {@code
   * mean}.
   */
  public float[] weigh(float[] mean, float @Nullable [] stated) {
    float[] weights = trust == null ? new float[light.length] : trust;
    trust = weights;
    Parallel.ranges(
        light.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            double weight = stated == null ? 1 : stated[i], doubt = DOUBT * light[i];
            weights[i] =
                (float)
                    (weight
                        / Math.min(
                            MOST_DOUBT,
                            1 + weight * doubt * doubt / (Math.max(mean[i], 1e-3f) + light[i])));
          }
        });
    return weights;
  }

  /**
   * The stars as they now stand.
   *
   * @param perCount how much of a datum's unit one count is
   * @param resolution the FWHM at which they are drawn, as far as the pixels allow
   * @param isGiven whether the user asked for it, so that one pixel is wide enough
   */
  public FittedStars fitted(double perCount, double resolution, boolean isGiven) {
    return new FittedStars(
        frame,
        Lists.map(stars, star -> star.times(perCount / frame.psfSum)),
        // A later search may have told a blend apart.
        Lists.filter(
            doubtful,
            source ->
                source.hole() > 0
                    || stars.stream()
                            .filter(
                                star ->
                                    star.distance(source.row(), source.column())
                                        < source.scale() * frame.profile.fwhm() / 2)
                            .mapToDouble(Star::flux)
                            .sum()
                        < source.flux() / 2),
        scale,
        resolution,
        isGiven);
  }
}
