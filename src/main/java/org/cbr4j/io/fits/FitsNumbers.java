package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.io.stored.SpectrumTables;
import org.cbr4j.io.stored.StoredArray;
import org.jspecify.annotations.Nullable;

/** The bare numbers of a FITS image, or of a table's column. */
public final class FitsNumbers {
  private static final List<String> AXES =
      List.of(
          "WAVELENGTH",
          "WAVE",
          "LAMBDA",
          "LOGLAM",
          "FREQUENCY",
          "FREQ",
          "ENERGY",
          "CHANNEL",
          "TIME");

  private FitsNumbers() {}

  public static StoredArray read(
      FitsFile file, @Nullable String extension, @Nullable String column) {
    List<FitsFile.Unit> units =
        extension == null ? file.units() : List.of(Extensions.named(file, extension));
    if (column == null
        && units.stream().anyMatch(each -> each.has("MATRIX") && each.has("F_CHAN"))) {
      throw bad(
          "%s is an OGIP response (an RMF), which is not read. Expand it to a matrix with a row for each channel, as Sherpa or pyXspec can, and save that as .npy",
          file.path());
    }
    FitsFile.Unit unit =
        Stream.concat(
                units.stream().filter(each -> column == null ? each.isImage() : each.has(column)),
                units.stream()
                    .filter(each -> column == null && each.header().getIntValue("TFIELDS") == 1))
            .findFirst()
            .orElseThrow(
                () ->
                    bad(
                        "%s has %s",
                        file.path(),
                        column == null
                            ? Wording.of(
                                "no image: name one of its tables' columns with {column(..)}")
                            : "no column " + Text.quote(column)));
    if (column == null && unit.isImage()) {
      return StoredArray.of(unit.pixels(), unit.shape());
    }
    FitsTable table = unit.table();
    String name = column == null ? unit.header().getStringValue("TTYPE1", "") : column;
    double[] values = table.numbers(name);
    Checks.size("the column in " + file.path(), values.length);
    int[] plane = {unit.header().getIntValue("PSFAXIS2"), unit.header().getIntValue("PSFAXIS1")};
    if (name.equals("PSF_MASK")
        && plane[0] > 0
        && plane[1] > 0
        && (long) plane[0] * plane[1] <= values.length) {
      // The constant term of a PSFEx model is the PSF in the middle of its frame.
      StoredArray constant = StoredArray.of(Arrays.copyOf(values, plane[0] * plane[1]), plane);
      constant.cards = Lists.filter(unit.cards(), card -> card.startsWith("PSF_SAMP"));
      return constant;
    }
    StoredArray numbers =
        StoredArray.of(values, new int[] {table.rows(), values.length / table.rows()});
    for (String axis : AXES) {
      double[] places =
          table.has(axis) && !axis.equalsIgnoreCase(name)
              ? table.numbersIfAny(axis)
              : new double[0];
      if (places.length == values.length && SpectrumTables.isAxis(places)) {
        return numbers.about(numbers.axes.places(places, axis), List.of());
      }
    }
    return numbers;
  }
}
