package org.cbr4j.image.check;

import java.util.List;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** A frame or a PSF of a single pixel leaves the result as the input was. */
final class NothingToSharpen {
  private NothingToSharpen() {}

  static List<Finding> check(Frame frame) {
    if (RawImage.values(frame.image()).length == 1) {
      return List.of(
          Kind.ONE_PIXEL.finding(
              "the image is 1 x 1, a single pixel, so there is nothing to sharpen. Check that it is the right file"));
    }
    return frame.psf().values.length > 1 && Vectors.max(frame.psf().values) > 0.9
        ? List.of(
            Kind.ONE_PIXEL.finding(
                "nearly all of the PSF's light is in a single pixel, so there is nothing to sharpen. Give its width in pixels ({Psf.gaussian(..)})"))
        : List.of();
  }
}
