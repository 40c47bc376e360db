package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.rhessi.Observation;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reconstruct",
    sortOptions = false,
    description = "Image a RHESSI calibrated event list or visibility file.")
final class ReconstructCommand implements Runnable {
  private static final String NUMBER = "(\\d+\\.?\\d*|\\.\\d+)";

  /**
   * A dash, slash or comma parts two times only after a clock; and -05:00 after an ISO time is a
   * zone.
   */
  private static final Pattern TIME_RANGE =
      Pattern.compile(
          "(?i)\\.\\.|\\sto\\s|(?<=:\\d\\d(?:\\.\\d{1,9})?(?:Z| ?UTC?)? ?)(?:/|,(?=.*:)|(?<!T\\d\\d:\\d\\d:\\d\\d)[-–]|[-–](?!\\d\\d:\\d\\d(?!:)))");

  @Parameters(
      paramLabel = "FILE",
      description = "The data. With several intervals and no choice, all are imaged.")
  String file = "";

  @Option(
      names = "--detectors",
      paramLabel = "LIST",
      description = "As 3-8 or 4,6,7 (default: those of 3-8 in the file).")
  @Nullable String detectors;

  @Option(names = "--pixels", paramLabel = "N|WxH", description = "The grid's size (default: 64).")
  String pixels = "64";

  @Option(
      names = "--pixel-size",
      paramLabel = "ARCSEC",
      description = "The side of a pixel (default: 1.25).")
  double pixelSize = 1.25;

  @Option(
      names = "--center",
      paramLabel = "X,Y",
      description = "The grid's centre in arcseconds (default: the file's).")
  @Nullable String center;

  @Option(
      names = "--time",
      paramLabel = "T|T1..T2",
      description = "The interval that holds T, or those from T1 to T2 combined.")
  @Nullable String time;

  @Option(
      names = "--energy",
      paramLabel = "E|E1-E2",
      description = "The band that holds E keV, or those from E1 to E2 combined.")
  @Nullable String energy;

  @Option(
      names = "--no-normalize",
      description = "Do not scale RHESSI's raw visibilities to one flux.")
  boolean raw;

  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    output.check(file);
    Observation flare = choose(Rhessi.read(file));
    flare = raw ? flare.normalize(false) : flare;
    Solver solver = rule.solver(flare.noise());
    boolean several = flare.split().size() > 1;
    output.say(flare);
    if (several) {
      output.write(flare.solveAll(solver));
    } else {
      output.write(solver.solve(flare));
    }
  }

  private Observation choose(Observation whole) {
    Matcher size =
        match("--pixels", pixels, "(\\d{1,9})(?:\\s*[x×]\\s*(\\d{1,9}))?", "64 or 65x33");
    Observation flare =
        whole.grid(Integer.parseInt(size.group(1)), Integer.parseInt(second(size)), pixelSize);
    if (detectors != null) {
      flare = flare.detectors(detectorList(detectors));
    }
    if (center != null) {
      Matcher place = match("--center", center, "([+-]?[\\d.]+)\\s*,\\s*([+-]?[\\d.]+)", "904,272");
      flare = flare.center(Double.parseDouble(place.group(1)), Double.parseDouble(place.group(2)));
    }
    if (time != null) {
      String[] ends = TIME_RANGE.split(time, -1);
      if (ends.length > 2) {
        throw bad(
            "--time must be one time, or two as in 11:06:16..11:06:24, but is %s",
            Text.quote(time));
      }
      flare = flare.time(ends[0], ends[ends.length - 1]);
    }
    if (energy != null) {
      Matcher band =
          match(
              "--energy",
              energy,
              NUMBER + "(?:\\s*(?:[-–,:]|\\.\\.|to)\\s*" + NUMBER + ")?\\s*(?:keV)?",
              "12-25");
      flare = flare.energy(Double.parseDouble(band.group(1)), Double.parseDouble(second(band)));
    }
    return flare;
  }

  private static List<Integer> detectorList(String text) {
    return Stream.of(text.split(",", -1))
        .flatMap(
            part -> {
              Matcher range =
                  match(
                      "--detectors", part, "(\\d{1,3})(?:\\s*[-–]\\s*(\\d{1,3}))?", "3-8 or 4,6,7");
              int first = Integer.parseInt(range.group(1));
              return IntStream.rangeClosed(
                      first,
                      Checks.between(
                          "the end of --detectors " + part,
                          Integer.parseInt(second(range)),
                          Math.min(first, 9),
                          9))
                  .boxed();
            })
        .toList();
  }

  private static String second(Matcher pair) {
    return Objects.requireNonNullElse(pair.group(2), pair.group(1));
  }

  private static Matcher match(String option, String text, String pattern, String example) {
    Matcher matcher = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE).matcher(text.strip());
    if (!matcher.matches()) {
      throw bad("%s must look like %s, but is %s", option, example, Text.quote(text));
    }
    return matcher;
  }
}
