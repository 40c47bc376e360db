package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.FlareData;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.image.sky.Mapping;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.io.DataFile;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.plot.Chart;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.Plot;
import org.cbr4j.plot.report.FlareList;
import org.cbr4j.rhessi.Observation;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.stix.PixelRows;
import org.cbr4j.stix.Stix;
import org.cbr4j.stix.StixObservation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "reconstruct",
    sortOptions = false,
    description =
        "Image a flare: STIX pixel data, or a RHESSI calibrated event list or visibility file.")
final class ReconstructCommand implements Runnable {
  private static final String WRITTEN = "image.fits";
  private static final String NUMBER = "(\\d+\\.?\\d*|\\.\\d+)";

  /**
   * A dash, slash or comma separates two times only after a time of day, and -05:00 after an ISO
   * time is a zone.
   */
  private static final Pattern TIME_RANGE =
      Pattern.compile(
          "(?i)\\.\\.|\\sto\\s|(?<=:\\d\\d(?:\\.\\d{1,9})?(?:Z| ?UTC?)? ?)(?:/|,(?=.*:)|(?<!T\\d\\d:\\d\\d:\\d\\d)[-–]|[-–](?!\\d\\d:\\d\\d(?!:)))");

  @Parameters(
      paramLabel = "FILE",
      arity = "0..*",
      description =
          "The data. With no choice, all of RHESSI's intervals are imaged, or STIX's brightest minute at 6-10 keV. Several files make a batch.")
  List<String> files = List.of();

  @Option(
      names = "--stix",
      paramLabel = "TIME",
      description = "Instead of a file, find STIX's data of this date and time.")
  @Nullable String stixTime;

  @Option(
      names = "--rhessi",
      paramLabel = "TIME",
      description = "Instead of a file, find RHESSI's visibilities of this date and time.")
  @Nullable String rhessiTime;

  @Option(
      names = "--detectors",
      paramLabel = "LIST",
      description = "As 3-8 or 4,6,7 (default: RHESSI's 3-8; STIX's labels 3-10).")
  @Nullable String detectors;

  @Option(
      names = "--pixels",
      paramLabel = "N|WxH",
      description = "The grid's size (default: 64; for STIX, enough for the source).")
  @Nullable String pixels;

  @Option(
      names = "--pixel-size",
      paramLabel = "ARCSEC",
      description = "The side of a pixel (default: 1.25; for STIX, 2).")
  @Nullable Double pixelSize;

  @Option(
      names = "--center",
      paramLabel = "X,Y",
      description = "The grid's centre in arcseconds (default: the flare's).")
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
      names = "--every",
      paramLabel = "SECONDS",
      description = "Make a cube, with an image about this often; 0 for every time bin.")
  @Nullable Double every;

  @Option(
      names = "--bands",
      paramLabel = "LIST",
      description = "Make a cube, with an image for each band, as in 6-10,18-28.")
  @Nullable String bands;

  @Option(
      names = "--ephemeris",
      paramLabel = "FILE",
      description = "STIX's pointing (default: the day's, beside FILE or in CBR_DATA).")
  @Nullable String ephemeris;

  @Option(
      names = "--background",
      paramLabel = "FILE|none",
      description = "STIX pixel data of a quiet time, or none (default: a typical background).")
  @Nullable String background;

  @Option(
      names = "--rows",
      paramLabel = "top|bottom|both",
      description = "STIX's rows of pixels (default: both, unless one is in shadow).")
  @Nullable PixelRows rows;

  @Option(
      names = "--no-normalize",
      description = "Do not scale RHESSI's raw visibilities to one flux.")
  boolean raw;

  @Option(
      names = "--over",
      paramLabel = "FITS",
      description = "An image of the Sun, such as AIA's, to draw the flare's contours on.")
  @Nullable String over;

  @Option(
      names = "--shift",
      paramLabel = "DX,DY",
      description = "Move the contours on that image by so many arcseconds, to align them.")
  @Nullable String shift;

  @Mixin SourceOptions sources = new SourceOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    if ((files.isEmpty() ? 0 : 1) + (stixTime == null ? 0 : 1) + (rhessiTime == null ? 0 : 1)
        != 1) {
      throw bad("give one of these: a FILE or several, --stix TIME, or --rhessi TIME");
    }
    output.reads(
        Stream.concat(files.stream(), Stream.of(ephemeris, background, over))
            .toArray(String[]::new));
    output.check(files.size() > 1 ? "" : WRITTEN);
    sources.check();
    if (shift != null) {
      if (over == null) {
        throw bad("--shift moves the contours on an image of the Sun, so it needs --over");
      }
      output.shift = point("--shift", shift, "3,-1.5");
    }
    if (over != null) {
      output.sun = DataFile.at(over).image();
      Mapping.wcs(output.sun, over);
    }
    if (files.size() <= 1) {
      solve(
          stixTime != null
              ? stix(Stix.at(stixTime))
              : rhessiTime != null ? rhessi(Rhessi.at(rhessiTime)) : read(files.get(0)));
      return;
    }

    Map<String, FlareList.Entry> flares = new LinkedHashMap<>();
    try {
      Batch.run(
          files,
          output,
          file -> {
            output.check(WRITTEN);
            flares.put(file, solve(read(file)));
            Interruption.requireList();
          });
    } finally {
      if (!flares.isEmpty()) {
        output.say("Listed the flares in " + FlareList.write(flares, output.destination()));
      }
    }
  }

  private FlareList.Entry solve(FlareData<?> flare) {
    Solver solver = rule.solver(flare.noise());
    boolean several = flare.split().size() > 1;
    if (files.size() <= 1
        && !several
        && rule.isQuick()
        && flare instanceof Observation rhessi
        && (long) rhessi.grid().width() * rhessi.grid().height() <= 96 * 96) {
      WarmUp.beBrief();
    }
    output.say(flare);
    if (several) {
      Cube cube = flare.solveAll(solver);
      sayWidened(flare, cube.image(0, 0));
      Sources fitted = sources.fit(output, cube::sources, cube::sources);
      output.write(cube, fitted);
      return new FlareList.Entry(cube, fitted);
    }
    Reconstruction result = solver.solve(flare);
    sayWidened(flare, result.image());
    if (flare instanceof StixObservation) {
      output.pictures.put("profiles.png", () -> Plot.profiles(flare, result));
    }
    Sources fitted = sources.fit(output, result::sources, result::sources);
    output.write(result, fitted);
    return new FlareList.Entry(new Cube(List.of(result.image()), 1), fitted);
  }

  private void sayWidened(FlareData<?> flare, Image image) {
    if (!image.grid().equals(flare.grid())) {
      output.say(
          "That field cut the source, so it was widened to "
              + Text.shape(image.shape())
              + " pixels");
    }
  }

  private FlareData<?> read(String file) {
    Path path = Path.of(file);
    output.pictures.clear();
    return FileKind.of(path) == FileKind.FITS && new FitsFile(path).isFrom("STIX")
        ? stix(Stix.read(path))
        : rhessi(Rhessi.read(path));
  }

  private Observation rhessi(Observation whole) {
    if (ephemeris != null || background != null || rows != null) {
      throw bad("--ephemeris, --background and --rows are for STIX, but these data are RHESSI's");
    }
    Observation flare = choose(whole);
    return sized(raw ? flare.normalize(false) : flare);
  }

  private StixObservation stix(StixObservation whole) {
    if (raw) {
      throw bad("--no-normalize is for RHESSI's visibilities, but these data are STIX's");
    }
    if (files.size() <= 1
        && rule.isQuick()
        && Stream.of(every, bands, pixels, pixelSize).allMatch(Objects::isNull)) {
      WarmUp.beBrief();
    }
    StixObservation flare = whole;
    flare = ephemeris == null ? flare : flare.ephemeris(ephemeris);
    flare = rows == null ? flare : flare.rows(rows);
    StixObservation allTimes =
        background == null
            ? flare
            : background.equalsIgnoreCase("none") && !Files.exists(Path.of(background))
                ? flare.noBackground()
                : flare.background(background);
    StixObservation chosen = choose(allTimes);
    output.pictures.put("count-rate.png", () -> countRate(allTimes, chosen));
    flare = chosen;
    if (pixels == null && pixelSize != null) {
      // The field keeps the size that holds the source, whatever the pixel size.
      double side =
          flare.grid().width()
              * flare.grid().pixelSize()
              / Checks.positive("the pixel size", pixelSize);
      return flare.grid((int) Math.ceil(side), pixelSize);
    }
    return sized(flare);
  }

  /** The whole file's light curve, so that another interval can be chosen from it. */
  private static Figure countRate(StixObservation allTimes, StixObservation chosen) {
    double[] ends =
        chosen.split().stream()
            .map(StixObservation::energy)
            .distinct()
            .flatMapToDouble(band -> DoubleStream.of(band.low(), band.high()))
            .toArray();
    return ((Chart) Plot.lightCurves(allTimes.bands(ends).lightCurve()))
        .mark((double) chosen.time().start().toEpochMilli(), "")
        .mark((double) chosen.time().end().toEpochMilli(), "")
        .caption(
            "The dashed lines enclose the imaged time. A gap is a rate lost in the background.");
  }

  private <S extends FlareData<S>> S sized(S flare) {
    if (pixels == null) {
      return pixelSize == null ? flare : flare.grid(flare.grid().width(), pixelSize);
    }
    Matcher size =
        match("--pixels", pixels, "(\\d{1,9})(?:\\s*[x×]\\s*(\\d{1,9}))?", "64 or 65x33");
    return flare.grid(
        Integer.parseInt(size.group(1)),
        Integer.parseInt(second(size)),
        pixelSize == null ? flare.grid().pixelSize() : pixelSize);
  }

  private <S extends FlareData<S>> S choose(S whole) {
    S flare = whole;
    if (detectors != null) {
      flare = flare.detectors(detectorList(detectors));
    }
    if (center != null) {
      Point place = point("--center", center, "904,272");
      flare = flare.center(place.x(), place.y());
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
    if (every != null) {
      flare = flare.every(every);
    }
    if (energy != null && bands != null) {
      throw bad("give --energy for one band or --bands for several, not both");
    }
    if (energy != null) {
      flare = flare.bands(band("--energy", energy, "12-25 (or use --bands 6-10,18-28)").toArray());
    }
    if (bands != null) {
      flare =
          flare.bands(
              Stream.of(bands.split(",", -1))
                  .flatMapToDouble(each -> band("--bands", each, "6-10,18-28"))
                  .toArray());
    }
    return flare;
  }

  static Point point(String option, String text, String example) {
    Matcher place =
        match(option, text, "([+-]?" + NUMBER + ")\\s*,\\s*([+-]?" + NUMBER + ")", example);
    return new Point(Double.parseDouble(place.group(1)), Double.parseDouble(place.group(3)));
  }

  private static DoubleStream band(String option, String text, String example) {
    Matcher band =
        match(
            option,
            text,
            NUMBER + "(?:\\s*(?:[-–,:]|\\.\\.|to)\\s*" + NUMBER + ")?\\s*(?:keV)?",
            example);
    return DoubleStream.of(Double.parseDouble(band.group(1)), Double.parseDouble(second(band)));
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
                          Math.min(first, 10),
                          10))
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
