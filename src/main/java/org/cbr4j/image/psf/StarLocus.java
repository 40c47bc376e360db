package org.cbr4j.image.psf;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.psf.StarFinder.Peak;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.stars.NarrowestGroup;

/**
 * Finds a frame's stars before there is a PSF: they are its narrowest group of well-fitted sources.
 */
final class StarLocus {
  /**
   * The brightest of so many are fitted, and as many from among the rest, in case those are all
   * saturated.
   */
  private static final int BRIGHTEST = 150;

  private StarLocus() {}

  /**
   * Whether one source may stand for the stars: it is very bright, and too wide for a cosmic ray.
   */
  static boolean isOutstanding(Peak peak, double noise) {
    return peak.height > 500 * noise && peak.width() > 2;
  }

  /** Fits a sample of a frame's compact sources, which come brightest first. */
  static List<MoffatFit> fits(StarFinder frame, List<Peak> compact) {
    int step = Math.max(1, (compact.size() - 1) / BRIGHTEST);
    List<Peak> sample =
        IntStream.range(0, compact.size())
            .filter(i -> i < BRIGHTEST || i % step == 0)
            .mapToObj(compact::get)
            .toList();
    return Jobs.all("Sources", sample.size(), i -> MoffatFit.of(frame, sample.get(i)));
  }

  /** The stars among them; none if they form no group. */
  static List<Peak> of(StarFinder frame, List<MoffatFit> fits) {
    List<MoffatFit> sound = Lists.filter(fits, fit -> fit.isSound(frame));
    List<MoffatFit> group =
        NarrowestGroup.of(
            sound,
            MoffatFit::fwhm,
            fit -> fit.peak().height,
            some ->
                some.size() >= 3
                    || some.stream().anyMatch(fit -> isOutstanding(fit.peak(), frame.noise)));
    return Lists.map(linear(group), MoffatFit::peak);
  }

  /**
   * Drops the brightest stars for as long as they are wider than the rest, which shows that the
   * detector has begun to clip them.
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
    return Vectors.median(fits, MoffatFit::fwhm);
  }
}
