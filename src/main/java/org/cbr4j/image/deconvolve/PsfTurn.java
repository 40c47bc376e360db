package org.cbr4j.image.deconvolve;

import java.util.Collections;
import java.util.Comparator;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Nd;
import org.cbr4j.solve.Solver;

/**
 * Finds a PSF that is stored turned by 180°, as one that was meant for a correlation is. Both ways
 * pass the same frequencies, but only the right one fits with a smooth image that is not negative.
 */
public final class PsfTurn {
  /** The box on which both ways are tried has about this many values. */
  private static final double BOX = 1 << 17;

  private static final int STEPS = 30;

  /** The turned PSF is taken if it leaves less than this share of the squared residual. */
  private static final double BETTER = 0.7;

  private PsfTurn() {}

  /**
   * One slice decides for all. A PSF that cbr4j made, or whose centre was named, is known to be
   * right.
   */
  public static boolean fitsBetter(DeconvolutionSettings job) {
    if (job.mending == PreparedPsf.Mending.NONE
        || job.center != null
        || MadePsf.is(job.psfs.get(0))) {
      return false;
    }
    DeconvolutionSettings one = job.only(job.slices().get(0));
    if (!one.prepared(one.psfs.get(0), FrameProblem.spatial(one.data)).isLopsided()
        || one.isEmpty()) {
      return false;
    }
    FrameProblem frame = new FrameProblem(one);
    int[] whole = RawImage.sides(frame.data);
    int side = (int) Math.pow(BOX, 1.0 / Math.max(1, Nd.squeeze(whole).length));
    GuardedTile box =
        Collections.max(
            GuardedTile.covering(whole, side, new int[3]),
            Comparator.comparingDouble(frame::power));
    return residual(new FrameProblem(one.with(d -> d.isTurned = true)), box)
        < BETTER * residual(frame, box);
  }

  private static double residual(FrameProblem frame, GuardedTile box) {
    return frame
        .problem(box)
        .map(problem -> Solver.adaptive().noStars().start(problem).step(STEPS).squaredResidual())
        .orElse(0.0);
  }
}
