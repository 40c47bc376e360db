package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Text;
import org.cbr4j.io.DataFile;
import org.cbr4j.solve.Noise;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code solve} and {@code deconvolve} can be told of their data. */
final class DataOptions {
  enum Decimal {
    POINT,
    COMMA
  }

  @Option(
      names = "--sigma",
      paramLabel = "NUMBER|FILE",
      description = "Standard deviation: makes the noise Gaussian, and the method ISRA.")
  @Nullable String sigma;

  @Option(
      names = "--background",
      paramLabel = "NUMBER|FILE",
      description = "Known background, in the data's units. Do not subtract it.")
  @Nullable String background;

  @Option(names = "--gain", description = "Counts in one unit of the data.")
  @Nullable Double gain;

  @Option(
      names = "--mask",
      paramLabel = "FILE",
      description = "1 for each datum to use, 0 for each to leave out.")
  @Nullable String mask;

  @Option(
      names = "--bad",
      paramLabel = "FILE",
      description = "0 for each datum to use, anything else for each to leave out.")
  @Nullable String bad;

  @Option(
      names = "--saturation",
      paramLabel = "LEVEL",
      description = "Leave out data at or above this level.")
  @Nullable Double saturation;

  @Option(
      names = "--column",
      paramLabel = "NAME",
      description = "The data's column in a table, by name or by number from 1.")
  @Nullable String column;

  @Option(names = "--mask-nan", description = "Leave out data that are NaN.")
  boolean maskNaN;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark of text files, if it is ambiguous.")
  @Nullable Decimal decimal;

  Noise noise() {
    return sigma == null ? Noise.POISSON : Noise.GAUSSIAN;
  }

  /** Returns the files that these options name, after {@code others}. */
  @Nullable String[] files(List<String> others) {
    return Stream.concat(others.stream(), Stream.of(sigma, background, mask, bad))
        .toArray(String[]::new);
  }

  DataFile data(String path) {
    return column == null ? file(path) : file(path).column(column);
  }

  DataFile file(String path) {
    return decimal == null
        ? DataFile.at(path)
        : DataFile.at(path).decimalMark(decimal == Decimal.COMMA ? ',' : '.');
  }

  /**
   * Reads a file's image with these axes. The result is empty if no axes are given, or they do not
   * fit.
   */
  Optional<Image> inAxes(String path, @Nullable String axes, Function<DataFile, Image> read) {
    try {
      return Optional.ofNullable(axes).map(letters -> read.apply(file(path).axes(letters)));
    } catch (IllegalArgumentException e) {
      // The caller then reads the file without axes, which reports any real fault.
      return Optional.empty();
    }
  }

  /** Parses a number, or returns empty if the argument names a file. */
  static Optional<Double> number(String argument) {
    if (argument.matches("[+-]?\\d+,\\d+")) {
      throw bad("write the number %s with a decimal point", Text.quote(argument));
    }
    if (argument.matches("(?i)[+-]?(nan|inf(inity)?)")) {
      throw bad("sigma and the background must be finite, but one is %s", argument);
    }
    return Optional.of(Text.parse(argument, Double.NaN)).filter(value -> !value.isNaN());
  }
}
