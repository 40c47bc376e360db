package org.cbr4j.solve.problem;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.cbr4j.solve.Problem;

/** Who posed a problem, with the facts that only they know. */
public sealed interface Origin {
  /** CBR's default τ, or NaN to leave it to the formula in {@link Problem#defaultTau}. */
  default double tau() {
    return Double.NaN;
  }

  /**
   * A user, with an operator of their own.
   *
   * @param names one for each unknown, or none
   * @param dataShape the sides of the array in which the data were given, if it has several
   * @param dropsBarelySeen whether the unknowns that the data barely see are reported as 0
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record User(List<String> names, int[] dataShape, boolean dropsBarelySeen) implements Origin {}

  /**
   * A deconvolution, for one of its frames or tiles.
   *
   * @param place says where a datum lies, in the words of a message
   * @param leftOut the pixels that were left out unasked
   * @param flaws those of them that hold a false value where light fell, so that the result is
   *     filled in
   * @param fileSigma the file's standard deviations, which only the adaptive solver goes by
   * @param isPsfModelled whether the PSF comes of a width or of optics, and so is only rough
   * @param startLevel that of the flat start, which all tiles share; or NaN
   */
  record Frame(
      IntFunction<String> place,
      BitSet leftOut,
      BitSet flaws,
      Optional<PerDatum> fileSigma,
      double tau,
      boolean isPsfModelled,
      double startLevel)
      implements Origin {}

  /**
   * An X-ray imager.
   *
   * @param tau NaN, or one that was tuned on its real data, errors of calibration and all
   * @param leastVariance the variance over the stated one, as far as it is known without a fit
   * @param hasStrayCounts whether it has more counts than its grids modulate
   * @param placeError that of its pointing along each axis, in arcseconds
   * @param whole the problem with all its rows, if some were left out of the image as noise
   */
  record Instrument(
      double tau,
      double leastVariance,
      boolean hasStrayCounts,
      double placeError,
      Optional<Supplier<ProblemParts>> whole)
      implements Origin {}
}
