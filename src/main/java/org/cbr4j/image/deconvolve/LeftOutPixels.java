package org.cbr4j.image.deconvolve;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.check.BlankAreas;
import org.cbr4j.image.check.Frame;
import org.cbr4j.image.check.Mosaic;
import org.cbr4j.image.check.Overscan;
import org.cbr4j.image.check.Saturation;
import org.cbr4j.image.check.SharpPeaks;
import org.cbr4j.image.check.WildPixels;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** The pixels of a frame that are left out unasked, and the findings that say so. */
final class LeftOutPixels {
  final BitSet all = new BitSet();

  /** Those that hold a false value where light fell. The result there is filled in. */
  final BitSet flaws = new BitSet();

  final List<Finding> findings = new ArrayList<>();

  /** The level that was given or found, or infinity. */
  double saturation;

  /** The file's standard deviations, or none. */
  double[] sigma = {};

  private final Frame frame;
  private final double[] y;

  LeftOutPixels(DeconvolutionSettings job, Image data, PreparedPsf psf, IntFunction<String> place) {
    y = RawImage.values(data);
    frame = new Frame(data, i -> !all.get(i) && job.uses(i), psf, place);
    saturation = job.saturation;
    for (int i = 0; i < y.length; i++) {
      if (!Double.isFinite(y[i]) && job.uses(i)) {
        all.set(i);
      }
    }
    if (!all.isEmpty()) {
      findings.add(
          Kind.NOT_A_NUMBER.finding(
              "%d pixel(s) that are not a finite number, as at %s, were left out. To do that with no warning, ask for it ({maskNaN()})",
              all.cardinality(), place.apply(all.nextSetBit(0))));
    }
    FileErrors errors = job.fileErrors();
    boolean hasSigma = FileNoise.isUsable(errors.sigma(), y);
    // The file's word on a pixel is no fault of the data, and gets no warning.
    BitSet stated = hasSigma ? FileNoise.invalid(errors.sigma(), frame.used()) : new BitSet();
    IntStream.range(0, errors.flags().length)
        .filter(i -> errors.flags()[i] != 0 && frame.used().test(i))
        .forEach(stated::set);
    all.or(stated);
    stated.stream().filter(i -> y[i] != 0).forEach(flaws::set);
    if (hasSigma) {
      sigma = FileNoise.scaled(errors, y, frame.used());
    }
    if (!job.keepFlaws) {
      Mosaic.refuse(data);
      leaveOutMarks(job.keepZeros);
      leaveOutSaturated();
    }
    SharpPeaks peaks = new SharpPeaks(frame);
    findings.addAll(peaks.warnings);
    if (job.keepFlaws || peaks.flaws.isEmpty()) {
      return;
    }
    if (Nd.squeeze(data.shape()).length > 1) {
      leaveOut(peaks.flaws, Kind.HOT_PIXELS, "hot, or hit by a cosmic ray");
    } else {
      findings.add(
          Kind.HOT_PIXELS.finding(
              "%d spike(s) are sharper than the PSF, as at %s. They were kept, since they may be lines. If they are flaws, flag them ({bad(flags)})",
              peaks.flaws.cardinality(), place.apply(peaks.flaws.nextSetBit(0))));
    }
  }

  private void leaveOutMarks(boolean keepZeros) {
    leaveOut(Overscan.in(frame), Kind.OVERSCAN, "the overscan that the header names");
    int[] shape = Nd.squeeze(frame.image().shape());
    leaveOut(
        WildPixels.in(y, shape, frame.psf(), frame.used()),
        Kind.WILD_PIXELS,
        "far from all around them, as a hot pixel or a mark for no data is");
    BitSet blank = keepZeros ? new BitSet() : BlankAreas.in(y, shape, frame.used());
    all.or(blank);
    if (!blank.isEmpty()) {
      findings.add(
          Kind.BLANK_AREAS.finding(
              "%d pixel(s) were left out as never measured, since they are zeros that end in a sharp step, as in a zero-filled border, a blank slice or a dead pixel. If they are real, keep them ({keepZeros()})",
              blank.cardinality()));
    }
  }

  private void leaveOutSaturated() {
    if (saturation == Double.POSITIVE_INFINITY) {
      saturation = Saturation.level(frame);
      if (saturation < Double.POSITIVE_INFINITY) {
        leaveOut(
            Saturation.withBleeds(frame, saturation),
            Kind.SATURATED,
            "saturated at " + Text.number(saturation, 7) + ", or beside a bleed");
      }
    }
  }

  private void leaveOut(BitSet pixels, Kind kind, String cause) {
    if (!pixels.isEmpty()) {
      all.or(pixels);
      flaws.or(pixels);
      int first =
          pixels.stream().reduce((a, b) -> Math.abs(y[b]) > Math.abs(y[a]) ? b : a).orElseThrow();
      findings.add(
          kind.finding(
              "%d pixel(s), such as the %s at %s, are %s. They were left out, and filled from around them. To use them, keep the flaws ({keepFlaws()})",
              pixels.cardinality(), Text.number(y[first], 6), frame.place().apply(first), cause));
    }
  }
}
