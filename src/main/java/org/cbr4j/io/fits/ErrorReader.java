package org.cbr4j.io.fits;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.FileErrors;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Differences;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/** Finds the errors and the flags of quality that a FITS file holds beside its data. */
public final class ErrorReader {
  /** In the order of preference. */
  private static final List<String> NOISE =
      List.of(
          String.join("|", Extensions.DEVIATION, Extensions.VARIANCE, Extensions.INVERSE)
              .split("\\|", -1));

  private static final List<String> FLAGS = List.of("DQ", "QUALITY", "MASK", "BPM", "FLAGS");

  /** A table's plain ERR belongs to a column of one of these names. */
  private static final String DATA = "FLUX|DATA|SPEC(TRUM)?|INTENSITY|COUNTS|RATE|SCI";

  private ErrorReader() {}

  /** Those of an image: the extensions that have its shape and its version. */
  public static FileErrors of(FitsFile file, FitsFile.Unit data, Image image) {
    if (NOISE.contains(data.name()) || FLAGS.contains(data.name())) {
      return FileErrors.NONE;
    }
    List<FitsFile.Unit> alike =
        Lists.filter(
            file.units(),
            unit ->
                unit.isImage()
                    && Arrays.equals(unit.shape(), data.shape())
                    && Extensions.version(unit) == Extensions.version(data));
    // Those of a later image, such as a model or another chip, do not go with this one.
    if (!alike.get(0).equals(data) && !data.name().matches(DATA + "|IMAGE")) {
      return FileErrors.NONE;
    }
    Optional<FitsFile.Unit> noise = first(NOISE, alike), flags = first(FLAGS, alike);
    return new FileErrors(
        noise.map(FitsFile.Unit::name).orElse(""),
        noise
            .map(unit -> sigmas(unit.pixels(), Extensions.powerToSigma(unit)))
            .orElse(new double[0]),
        flags.map(FitsFile.Unit::name).orElse(""),
        flags
            .map(unit -> bad(unit.pixels(), unit.name(), badBits(file, unit)))
            .filter(bad -> !marksSources(bad, image))
            .orElse(new double[0]));
  }

  /** Those of a table's column: FLUX_ERR, say, or a plain IVAR. */
  public static FileErrors of(FitsFile.Unit table, String column, int size) {
    String name = column.toUpperCase(Locale.ROOT);
    Function<List<String>, Optional<String>> among =
        names ->
            names.stream()
                .filter(
                    each ->
                        Stream.of(name + "_" + each, name.matches(DATA) ? each : "")
                            .anyMatch(own -> holds(table, own, size)))
                .findFirst();
    UnaryOperator<String> whole =
        kind -> holds(table, name + "_" + kind, size) ? name + "_" + kind : kind;
    Optional<String> noise = among.apply(NOISE), flags = among.apply(FLAGS);
    return new FileErrors(
        noise.map(whole).orElse(""),
        noise
            .map(
                kind ->
                    sigmas(table.table().numbers(whole.apply(kind)), Extensions.powerToSigma(kind)))
            .orElse(new double[0]),
        flags.map(whole).orElse(""),
        flags
            .map(kind -> bad(table.table().numbers(whole.apply(kind)), kind, -1))
            .orElse(new double[0]));
  }

  /**
   * Whether the flags are a map of the sources: patches that hold nearly all that stands out of the
   * noise.
   */
  private static boolean marksSources(double[] bad, Image image) {
    double[] y = RawImage.values(image);
    int width = image.grid().width();
    double level =
        Vectors.median(
                Vectors.sample(y.length, 100_000)
                    .mapToDouble(i -> y[i])
                    .filter(Double::isFinite)
                    .toArray())
            + 5 * Differences.of(y, 1, i -> true).sigma();
    int[] bright = IntStream.range(width, y.length - width).filter(i -> y[i] > level).toArray();
    return bright.length > 0
        && IntStream.of(bright)
                .filter(
                    i -> bad[i] * bad[i - 1] * bad[i + 1] * bad[i - width] * bad[i + width] != 0)
                .count()
            > 0.6 * bright.length;
  }

  private static boolean holds(FitsFile.Unit table, String column, int size) {
    return !column.isEmpty()
        && table.has(column)
        && table.table().numbersIfAny(column).length == size;
  }

  private static Optional<FitsFile.Unit> first(List<String> names, List<FitsFile.Unit> units) {
    return names.stream()
        .flatMap(name -> units.stream().filter(unit -> unit.name().equals(name)))
        .findFirst();
  }

  private static double[] sigmas(double[] values, double power) {
    return Vectors.map(values, value -> Math.pow(value, power));
  }

  /**
   * Webb's and Rubin's pipelines also set bits that only inform, such as that a source was
   * detected.
   */
  private static long badBits(FitsFile file, FitsFile.Unit flags) {
    if (file.primary().getStringValue("TELESCOP", "").equals("JWST")) {
      return 1;
    }
    long named =
        Stream.of("MP_BAD", "MP_SAT", "MP_CR", "MP_NO_DATA")
            .filter(flags.header()::containsKey)
            .mapToLong(key -> 1L << flags.header().getIntValue(key))
            .sum();
    return named == 0 ? -1 : named;
  }

  /**
   * Most pixels are good. So a mask that is mostly 1 marks the good ones, and a bit that most have
   * marks nothing.
   */
  private static double[] bad(double[] flags, String name, long bits) {
    long common = 0;
    int[] sample = Vectors.sample(flags.length, 10_000).toArray();
    for (int bit = 0; bit < 32; bit++) {
      long own = 1L << bit;
      common |=
          2 * IntStream.of(sample).filter(i -> ((long) flags[i] & own) != 0).count() > sample.length
              ? own
              : 0;
    }
    long telling = bits & ~common;
    boolean marksGood = name.equals("MASK") && common == 1 && Vectors.max(flags) == 1;
    return Vectors.map(
        flags, flag -> (marksGood ? flag == 0 : ((long) flag & telling) != 0) ? 1 : 0);
  }
}
