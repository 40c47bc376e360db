package org.cbr4j.image.internal.psf;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.internal.psf.StarFinder.Peak;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/**
 * Tells a frame's stars from its other sources. Galaxies and knots often outnumber the stars, but
 * nothing real is narrower than a star, and all stars have one width. So they are the narrowest
 * group of well-fitted sources.
 */
final class StarLocus {
  /**
   * The brightest of so many are fitted, and as many from among the rest, in case those are all
   * saturated.
   */
  private static final int BRIGHTEST = 150;

  /** A star's misfit, beyond the sky's noise, as a share of its peak. */
  private static final double SOUND = 0.04;

  /** Cosmic rays are narrower than this many pixels. */
  private static final double NARROWEST = 1.2;

  /** A group with less of the sources' weight may be chance. */
  private static final double LEAST_SHARE = 0.03;

  private StarLocus() {}

  /**
   * Whether one source may stand for the stars: it is very bright, and too wide for a cosmic ray.
   */
  static boolean isOutstanding(Peak peak, double noise) {
    return peak.height > 500 * noise && peak.width() > 2;
  }

  /** The stars among a frame's compact sources, the brightest first; none if they form no group. */
  static List<Peak> of(StarFinder frame, List<Peak> compact) {
    int step = Math.max(1, (compact.size() - 1) / BRIGHTEST);
    List<Peak> sample =
        IntStream.range(0, compact.size())
            .filter(i -> i < BRIGHTEST || i % step == 0)
            .mapToObj(compact::get)
            .toList();
    List<MoffatFit> sound =
        Lists.filter(
            Parallel.map("Sources", sample.size(), i -> MoffatFit.of(frame, sample.get(i))),
            fit ->
                fit.fwhm() > NARROWEST
                    && fit.misfit() < Math.hypot(SOUND, frame.noise / fit.peak().height));
    for (double start : sound.stream().mapToDouble(MoffatFit::fwhm).sorted().toArray()) {
      double width = climb(sound, start);
      List<MoffatFit> group =
          Lists.filter(sound, fit -> Math.abs(fit.fwhm() - width) < 2 * scatter(width));
      if ((group.size() >= 3
              || group.stream().anyMatch(fit -> isOutstanding(fit.peak(), frame.noise)))
          && weight(group) > LEAST_SHARE * weight(sound)) {
        return Lists.map(linear(group), MoffatFit::peak);
      }
    }
    return List.of();
  }

  /**
   * Less the brightest, for as long as they are wider than the rest, as stars are that a detector
   * has begun to clip.
   */
  private static List<MoffatFit> linear(List<MoffatFit> group) {
    int top = Math.max(5, group.size() / 10);
    if (group.size() < 3 * top) {
      return group;
    }
    List<MoffatFit> rest = group.subList(top, group.size());
    return width(group.subList(0, top)) > 1.05 * width(rest) ? linear(rest) : group;
  }

  private static double width(List<MoffatFit> fits) {
    return Vectors.median(Vectors.of(fits, MoffatFit::fwhm));
  }

  /** How much the fitted widths of like stars differ. Coarse pixels add to it. */
  private static double scatter(double width) {
    return Math.max(0.05 * width, 0.4 / width);
  }

  private static double weight(List<MoffatFit> fits) {
    return fits.stream().mapToDouble(StarLocus::weight).sum();
  }

  private static double weight(MoffatFit fit) {
    return Math.sqrt(fit.peak().height);
  }

  /**
   * The nearest width at which sources crowd, so that a group's narrow tail is not taken for the
   * group.
   */
  private static double climb(List<MoffatFit> fits, double start) {
    double width = start;
    for (int round = 0; round < 50; round++) {
      double sum = 0, weights = 0;
      for (MoffatFit fit : fits) {
        double weight =
            weight(fit) * Math.exp(-0.5 * Math.pow((fit.fwhm() - width) / scatter(width), 2));
        sum += weight * fit.fwhm();
        weights += weight;
      }
      width = sum / weights;
    }
    return width;
  }
}
