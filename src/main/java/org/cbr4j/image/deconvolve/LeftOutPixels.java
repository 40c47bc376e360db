package org.cbr4j.image.deconvolve;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.cbr4j.image.check.BlankAreas;
import org.cbr4j.image.check.WildPixels;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.PreparedPsf;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** The pixels of a frame that hold no measurement, which are left out unasked. */
final class LeftOutPixels {
  final BitSet all = new BitSet();
  final List<Finding> warnings = new ArrayList<>();

  LeftOutPixels(
      DeconvolutionSettings job, int[] shape, PreparedPsf psf, IntFunction<String> place) {
    double[] y = RawImage.values(job.data);
    IntPredicate used = i -> !all.get(i) && job.uses(i);
    for (int i = 0; i < y.length; i++) {
      if (!Double.isFinite(y[i]) && job.uses(i)) {
        all.set(i);
      }
    }
    if (!all.isEmpty()) {
      warnings.add(
          Kind.NOT_A_NUMBER.finding(
              "%d pixel(s) that are not a finite number, as at %s, were left out. To do that with no warning, ask for it ({maskNaN()})",
              all.cardinality(), place.apply(all.nextSetBit(0))));
    }
    BitSet wild = WildPixels.in(y, Nd.squeeze(shape), psf, used);
    all.or(wild);
    if (!wild.isEmpty()) {
      warnings.add(
          Kind.WILD_PIXELS.finding(
              "%d pixel(s), such as the %s at %s, were left out, since they are far from all around them, as a hot pixel or a mark for no data is. To do that with no warning, flag them ({bad(flags)})",
              wild.cardinality(),
              Text.number(y[wild.nextSetBit(0)], 6),
              place.apply(wild.nextSetBit(0))));
    }
    BitSet blank = job.keepZeros ? new BitSet() : BlankAreas.in(y, Nd.squeeze(shape), used);
    all.or(blank);
    if (!blank.isEmpty()) {
      warnings.add(
          Kind.BLANK_AREAS.finding(
              "%d pixel(s) were left out as never measured, since they are zeros that end in a sharp step, as in a zero-filled border, a blank slice or a dead pixel. If they are real, keep them ({keepZeros()})",
              blank.cardinality()));
    }
  }
}
