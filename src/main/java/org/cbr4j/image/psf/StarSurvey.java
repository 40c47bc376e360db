package org.cbr4j.image.psf;

import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;

/** The sources that a PSF's stars were chosen from, for its picture. */
public record StarSurvey(Image frame, List<Source> sources) {
  /**
   * One peak of the frame.
   *
   * @param height that of its peak above the sky
   * @param fwhm in pixels
   */
  public record Source(Point place, double height, double fwhm, boolean isUsed) {}
}
