package org.cbr4j.solve.finding;

import java.util.List;
import java.util.Locale;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.jspecify.annotations.Nullable;

/** Every kind of warning. docs/warnings.md says what each means. */
public enum Kind {
  // Any run.
  LIMIT,
  INTERRUPTED,
  FIRST_STEP,
  DROWNED,
  NO_SIGNAL,
  OUTLIERS,
  MISFIT,
  WRONG_MODEL,
  TRANSPOSED,
  COLUMN_MAJOR,
  DEAD_DATA,
  WILD_ROWS,
  AXIS_COLUMN,
  AXIS_LEFT_OUT,
  LIST_MODE,
  NOT_COUNTS,
  WRONG_NOISE,
  THIN_MASK,
  EMPTY_ROWS,
  EMPTY_COLUMNS,
  UNSEEN,
  BARELY_SEEN,
  ASSUMED_NOISE,
  EMPTY,
  UNSOLVED,
  RULE,
  OTHER,

  // Deconvolution.
  SATURATED,
  HOT_PIXELS,
  BLANK_AREAS,
  ASSUMED_AXES,
  UNEVEN_AXIS,
  AXIS_AS_DATA,
  SEAMS,
  PSF_NARROW,
  PSF_WIDE,
  PSF_WIDTH,
  PSF_WINGS,
  UNFITTED_STARS,
  MICROSCOPE_MODE,
  REPEATED_PAGES,
  ONE_PIXEL,
  OVERSCAN,
  NOT_A_NUMBER,
  WILD_PIXELS,
  POOR_FIT,
  FLUX_NOT_KEPT,
  NOISE_AMPLIFIED,
  PSF_MENDED,
  PSF_DIRECTION,
  PSF_PLANE,
  PSF_FEW_STARS,
  UNDERSAMPLED_STARS,
  FLAT_TOPS,
  PSF_VARIES,
  UNDERSAMPLED,
  SHALLOW_DEPTH,
  ASSUMED_PINHOLE,

  // Flares.
  FIELD_EDGE,
  BEYOND_FIELD,
  SECOND_FLARE,
  NO_FLARE,
  FAINT,
  TOO_FEW_SOURCES,
  TOO_MANY_SOURCES,
  NO_SOURCE,
  POOR_SOURCES,
  UNSETTLED_SOURCES,
  WIDER_TIME,
  WIDER_BAND,
  DATA_LEFT_OUT,
  MISSING_DETECTORS,
  DETECTOR,
  BACKGROUND,
  ATTENUATOR,
  SHADOW,
  COARSE_FILE,
  POINTING,
  ENERGY_SHIFT,
  TRIGGERS,
  NEGATIVE_SCENE,

  // Files and pictures.
  LOSSY,
  PALETTE,
  MISSING_PAGES,
  DROPPED_WCS,
  UNKNOWN_AXIS,
  TIME_GAP,
  UNKNOWN_OBSERVER,
  BEYOND_LIMB,
  FILE_LEFT_OUT;

  /** The word by which users know it, such as "wrong-noise". It stays the same between releases. */
  public final String word = name().toLowerCase(Locale.ROOT).replace('_', '-');

  /** A finding of this kind, whose message is formatted by {@link Wording#of}. */
  public Finding finding(String format, @Nullable Object... arguments) {
    return new Finding(word, Wording.of(format, arguments));
  }

  public boolean is(Finding finding) {
    return finding.kind().equals(word);
  }

  /**
   * The symptoms that a finding of this kind accounts for, and that would only distract from it.
   */
  List<Kind> explains() {
    return switch (this) {
      case AXIS_COLUMN, LIST_MODE ->
          List.of(WRONG_MODEL, MISFIT, OUTLIERS, WRONG_NOISE, NOT_COUNTS, FIRST_STEP, BARELY_SEEN);
      case TRANSPOSED, COLUMN_MAJOR, WILD_ROWS ->
          List.of(OUTLIERS, WRONG_NOISE, NOT_COUNTS, LIMIT, FIRST_STEP, BARELY_SEEN, EMPTY_ROWS);
      case DEAD_DATA, WRONG_MODEL -> List.of(OUTLIERS, WRONG_NOISE, NOT_COUNTS);
      case WRONG_NOISE, NOT_COUNTS -> List.of(MISFIT, POOR_FIT, NOISE_AMPLIFIED, BARELY_SEEN);
      case MISFIT -> List.of(OUTLIERS);

      case NO_FLARE -> List.of(FIELD_EDGE);
      case FIELD_EDGE -> List.of(MISFIT, WRONG_MODEL);

      case PSF_WIDE -> List.of(POOR_FIT);
      case UNFITTED_STARS -> List.of(POOR_FIT, FLUX_NOT_KEPT);
      case PSF_WIDTH -> List.of(POOR_FIT, PSF_NARROW, PSF_WIDE);

      case FLAT_TOPS ->
          List.of(PSF_WIDTH, PSF_WINGS, PSF_NARROW, PSF_VARIES, UNFITTED_STARS, POOR_FIT);
      case UNDERSAMPLED_STARS -> List.of(POOR_FIT, PSF_WIDTH, PSF_NARROW, PSF_WIDE);
      default -> List.of();
    };
  }
}
