package org.cbr4j.image.deconvolve;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;

/**
 * Tells whether the planes of an image are depths, which a PSF mixes. Those of a FITS file are as
 * often colours, wavelengths or times, which it must keep apart.
 */
final class ThirdAxis {
  private static final String COLOUR =
      "(?i)(CTYPE3|COLORSPC|COLORTYP|CSPACE) *= *'s?(RGB|colou?r).*";
  private static final String NOT_SPACE =
      "(?i) *= *'(FREQ|[AZ]?WAV|LAMBDA|VELO|VRAD|[VZ]OPT|FELO|ENER|STOKES|TIME|UTC|MJD).*";

  /** In a PSF of depths, the focal plane's peak is higher than the others' by this factor. */
  private static final double FOCUS = 1.1;

  private ThirdAxis() {}

  /** The job with its planes apart if they are no depths; or else the very same job. */
  static DeconvolutionSettings settled(DeconvolutionSettings job) {
    Image data = job.data, psf = job.psfs.get(0);
    int planes = data.count('Z'), rank = data.shape().length;
    // A radio cube's order was made up to hold its one polarisation.
    boolean unnamed =
        rank == 3 ? data.metadata().axes().order().isEmpty() : rank == 4 && data.count('C') == 1;
    if (!unnamed
        || planes == 1
        || psf.count('Z') == 1
        || job.psfs.size() > 1
        || data.grid().height() == 1
        || data.grid().width() == 1) {
      return job;
    }
    boolean stated = says(data, COLOUR) || says(data, "CTYPE" + rank + NOT_SPACE);
    boolean likely =
        planes == 3
            && rank == 3
            && data.metadata().frame() != Metadata.Frame.TOP_DOWN
            && !(data.metadata().axes().depth() > 0);
    DeconvolutionSettings apart = job.with(copy -> {});
    if (job.oneWidth && (stated || likely)) {
      apart.psfs = List.of(psf.slice('Z', psf.count('Z') / 2));
      apart.assumed =
          stated
              ? List.of()
              : List.of(
                  Kind.ASSUMED_AXES.finding(
                      "the three planes were taken as colours, and kept apart. Say what they are with {axes(..)}: CYX for colours, ZYX for depths"));
    } else if (!job.oneWidth
        && rank == 3
        && psf.count('Z') == planes
        && (stated || (likely && !hasFocus(psf)))) {
      apart.psfs = Lists.of(planes, z -> psf.slice('Z', z));
    } else {
      return job;
    }
    apart.center =
        job.center == null || job.center.length < 3
            ? job.center
            : Arrays.copyOfRange(job.center, 1, 3);
    if (rank == 3) {
      apart.mapImages(
          image ->
              image.count('Z') == 1
                  ? image
                  : image.with(image.metadata().axes(image.metadata().axes().order("CYX"))));
    }
    return apart;
  }

  private static boolean says(Image image, String card) {
    return image.metadata().cards().stream().anyMatch(each -> each.matches(card));
  }

  private static boolean hasFocus(Image psf) {
    double[] peaks = Vectors.of(3, z -> Vectors.max(RawImage.values(psf.slice('Z', z))));
    return peaks[1] > FOCUS * Math.max(peaks[0], peaks[2]);
  }
}
