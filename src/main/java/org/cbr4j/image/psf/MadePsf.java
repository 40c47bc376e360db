package org.cbr4j.image.psf;

import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Accessor;

/**
 * Marks a PSF that cbr4j made or cleaned, which a report then saves. No file stores the mark.
 *
 * @param surveys for each channel, the sources that its stars were chosen from; or none
 */
public record MadePsf(List<StarSurvey> surveys) {
  public static final String MODELLED = HeaderCards.card("PSFMODEL", "T");

  public static final MadePsf WITHOUT_STARS = new MadePsf(List.of());
  public static final Accessor<Metadata, Optional<MadePsf>> OF = new Accessor<>(Metadata.class);
  public static final Accessor<MadePsf, UnaryOperator<Metadata>> MARK =
      new Accessor<>(Metadata.class);

  public static boolean is(Image psf) {
    return OF.apply(psf.metadata()).isPresent();
  }

  /** Whether a PSF comes of a width or of optics. */
  public static boolean isModelled(Image psf) {
    return psf.metadata().cards().stream().anyMatch(card -> card.startsWith(MODELLED));
  }

  /** Marks a PSF as made by a model. A card says so, so that its file gives the same result. */
  public static Metadata modelled(Metadata about) {
    return WITHOUT_STARS.mark(about).cards(List.of(MODELLED));
  }

  /** The mark of a PSF that is made of these. */
  public static MadePsf of(List<Image> psfs) {
    return new MadePsf(
        psfs.stream()
            .flatMap(psf -> OF.apply(psf.metadata()).stream())
            .flatMap(each -> each.surveys.stream())
            .distinct()
            .toList());
  }

  public Metadata mark(Metadata about) {
    return MARK.apply(this).apply(about);
  }
}
