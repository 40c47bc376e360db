package org.cbr4j.solve.adaptive;

import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Peaks;
import org.cbr4j.internal.Smoothing;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.ReportedBox;
import org.cbr4j.solve.step.Drawing;
import org.jspecify.annotations.Nullable;

/**
 * Claims no more resolution than the PSF is known to, as Magain, Courbin and Sohy do. A PSF's
 * errors grow in the finest detail, which a last Gaussian blur removes.
 */
final class Resolution {
  /** The share of a modelled PSF's width. It covers a width that is 15% out, and any wings. */
  private static final double MODELLED = 0.4;

  /** Stars' widths are known no better than this. */
  private static final double ALIKE = 0.97;

  /** The share that is drawn of the blur by which the PSF exceeds the stars. */
  private static final double EXCESS = 0.7;

  /** Whether the PSF comes of a width or of optics. */
  final boolean isModelled;

  private final @Nullable Double given;
  private final ReportedBox box;
  private final boolean wraps;

  /** The PSF's FWHM within a plane, and along each axis over that. */
  private final double width;

  private final double[] stretch;

  Resolution(ProblemParts problem, @Nullable Double given) {
    this.given = given;
    isModelled = problem.notes.origin() instanceof Origin.Frame frame && frame.isPsfModelled();
    box = problem.window;
    int[] shape = box.shape();
    wraps =
        problem.operator instanceof Blur blur
            && blur.wraps()
            && box.size() == problem.operator.columns();
    double[] widths =
        problem.operator instanceof Blur blur
            ? Vectors.map(
                Peaks.widths(blur.kernel().values(), blur.kernel().shape()),
                each -> Double.isNaN(each) ? 0 : each)
            : new double[shape.length];
    double[] within =
        IntStream.range(Math.max(0, widths.length - 2), widths.length)
            .mapToDouble(d -> widths[d])
            .filter(each -> each > 0)
            .toArray();
    width = within.length == 0 ? 0 : StatUtils.geometricMean(within);
    // A measured PSF may be a streak or a ring, whose widths say little.
    boolean follows = width > 0 && (isModelled || Nd.squeeze(shape).length == 3);
    stretch = Vectors.of(shape.length, d -> follows ? widths[d] / width : 1);
  }

  /** Returns the FWHM in pixels, given the width of the frame's stars over the PSF's. */
  double fwhm(double starRatio) {
    double excess = starRatio < ALIKE ? EXCESS * Math.sqrt(1 - starRatio * starRatio) : 0;
    return given != null
        ? given
        : Math.round(10 * width * Math.max(isModelled ? MODELLED : 0, excess)) / 10.0;
  }

  /** Whether the user has asked for a width. */
  boolean isGiven() {
    return given != null && given > 0;
  }

  /** Returns the unknowns as they are shown. */
  double[] draw(Drawing drawing) {
    double[] x = drawing.extended().clone();
    if (drawing.resolution() > 0) {
      // The margin stays out of it, since the data hardly hold it in check.
      double[] frame = Boxes.cut(x, box.whole(), box.corner(), box.shape());
      Smoothing.gaussian(
          frame, box.shape(), Vectors.scaled(stretch, drawing.resolution() / Normal.FWHM), wraps);
      Boxes.paste(frame, box.shape(), x, box.whole(), box.corner());
    }
    if (drawing.stars() != null) {
      drawing.stars().draw(x);
    }
    return x;
  }
}
