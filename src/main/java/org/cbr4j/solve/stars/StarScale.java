package org.cbr4j.solve.stars;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * The width of a frame's stars over the PSF's.
 *
 * @param mound the stars' usual {@link Star#mound}, which is not 0 if the PSF lacks their wings
 * @param misfit their usual chi-square for each pixel
 * @param ridge how high their light usually runs on to both sides, as along a fibre, over their own
 * @param stars how many show it; 0 if none did, and the PSF is taken to be right
 */
public record StarScale(double ratio, double mound, double misfit, double ridge, int stars) {
  static final StarScale UNKNOWN = new StarScale(1, 0, 0, 0, 0);

  /** A source shows the scale if its width is known to this share. */
  private static final double PRECISE = 0.05;

  /**
   * A star may be this much wider than the rest, by the logarithm, and its axes differ by as much.
   */
  private static final double LEEWAY = 0.18;

  /**
   * Galaxies' nuclei stand on a {@link Star#mound} that is at least this much higher than the
   * stars'.
   */
  private static final double NUCLEUS = 0.07;

  /** A PSF's wings are less sure than its core. */
  private static final double SATURATED_NUCLEUS = 0.5;

  /** A star's flux is known to this share. */
  private static final double FAINTEST = 0.2;

  /**
   * Two stars that are 0.7 widths apart look about this {@link Star#oblong}. Closer ones cannot be
   * told from a galaxy.
   */
  private static final double PAIR = 0.12;

  /** A photograph's highlights fit worse than this, and stars under a rough PSF better. */
  private static final double MOST_MISFIT = 8;

  private static final double MOST_RIDGE = 0.1;

  /** No group that is more times as wide as the PSF is taken for stars. */
  private static final double WIDEST = 1.9;

  static StarScale of(List<Star> sources, double fwhm, ToDoubleFunction<Star> ridge) {
    List<Star> sound =
        Lists.filter(
            sources,
            star ->
                star.hole() == 0
                    && star.errors().size() < PRECISE
                    && star.oblong() < LEEWAY
                    && star.scale() < WIDEST
                    && star.mound() < 2 * NUCLEUS);
    List<Star> group =
        NarrowestGroup.of(
            sound, star -> fwhm * star.scale(), Star::flux, some -> areStars(some, fwhm));
    return group.isEmpty()
        ? UNKNOWN
        : new StarScale(
            Vectors.median(group, Star::scale),
            Math.max(0, Vectors.median(group, Star::mound)),
            Vectors.median(group, star -> star.errors().misfit()),
            // Among hundreds of knots in fibres, a few lie at an end or on a bend.
            Math.max(
                Vectors.median(group, ridge),
                50 * group.size() < sources.size() ? Vectors.median(sources, ridge) / 3 : 0),
            group.size());
  }

  /**
   * Whether they are surely points. Ones that are wider than a measured PSF must fit it well, since
   * they may be beads, cells or blends. Under a PSF that is only modelled, so may one or two that
   * are about as wide as it.
   */
  public boolean showsPoints(boolean isPsfModelled) {
    return misfit < MOST_MISFIT
        && ridge < MOST_RIDGE
        && (isPsfModelled
            ? (stars >= 3 ? ratio < 1.25 : ratio < 0.9)
            : stars > 0 && ratio < (stars >= 3 && misfit < 1.5 ? 1.07 : 1.04));
  }

  /**
   * A group that is wider than the PSF may be of small galaxies, which are never many and all
   * alike.
   */
  private static boolean areStars(List<Star> group, double fwhm) {
    double ratio = Vectors.median(group, Star::scale);
    double spread = Vectors.median(group, star -> Math.abs(star.scale() - ratio)) * fwhm;
    return ratio < 1.1
        ? group.size() >= 3 || ratio * fwhm > 2
        : group.size() >= 5 && spread < 0.5 * NarrowestGroup.scatter(ratio * fwhm);
  }

  /**
   * Returns the scale that nearby stars show, since a PSF varies across a frame. Too few stars
   * leave it unchanged.
   */
  StarScale among(List<Star> near) {
    return near.size() < 5
        ? this
        : new StarScale(Vectors.median(near, Star::scale), mound, misfit, ridge, stars);
  }

  private double leeway(double fwhm) {
    return Math.max(LEEWAY, 2 * NarrowestGroup.scatter(ratio * fwhm) / (ratio * fwhm));
  }

  /**
   * Whether a source is known to be about as wide as a star and as round, and is no galaxy's
   * nucleus.
   */
  boolean admits(Star star, double fwhm) {
    Star.Errors error = star.errors();
    double size = Math.log(star.scale() / ratio), leeway = leeway(fwhm);
    return error.flux() < FAINTEST
        && (star.hole() > 0
            ? star.mound() < SATURATED_NUCLEUS
            : (size + error.size() < leeway
                && size + error.size() > -leeway
                && star.oblong() < leeway + error.shape()
                && star.mound() < mound + NUCLEUS + error.flux() / 2));
  }

  /**
   * The sources that look like bright stars, but do not fit as one: saturated ones that are refused
   * or oblong, and the brightest that are too wide though their light ends as a star's does.
   */
  List<Star> doubtful(List<Star> sources, double fwhm) {
    double brightest =
        sources.stream().filter(star -> star.hole() == 0).mapToDouble(Star::flux).max().orElse(0);
    return Lists.filter(
        sources,
        star ->
            star.hole() > 0
                ? !admits(star, fwhm) || star.oblong() > PAIR
                : stars > 0
                    && star.flux() > brightest / 4
                    && star.errors().misfit() > 8
                    && star.oblong() < PAIR + 0.02
                    && star.scale() > 1.3 * ratio
                    && star.mound() < mound + NUCLEUS);
  }

  /** The least width that a source has of its own, over the PSF's. A large group has none. */
  double extent(Star star) {
    double own = star.scale() / (1 + star.errors().size()),
        point = stars >= 5 ? 1.05 * ratio : Math.min(1, ratio);
    return star.hole() > 0 ? 0 : Math.sqrt(Math.max(0, own * own - point * point));
  }

  /** Whether a star that was admitted is still to be believed. */
  boolean keeps(Star star, double fwhm) {
    return star.errors().flux() < 1.5 * FAINTEST
        && Math.abs(Math.log(star.scale() / ratio)) < 2.5 * leeway(fwhm)
        && star.oblong() < 2 * leeway(fwhm);
  }

  /** Whether it is as thin as a star but longer, as two close ones are. */
  boolean mayBePair(Star star) {
    return star.hole() == 0
        && star.oblong() > PAIR + 2 * star.errors().shape()
        && Math.log(star.scale() / ratio) - star.oblong() + star.errors().size() < 0.12;
  }
}
