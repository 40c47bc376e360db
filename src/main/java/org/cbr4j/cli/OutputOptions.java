package org.cbr4j.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.io.DataFile;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.Plot;
import org.cbr4j.plot.report.OutputFolder;
import org.cbr4j.plot.report.ReportWriter;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Where results go, and what is said of them. */
final class OutputOptions {
  private static final int MOST_WARNINGS = 12;

  private static final String ERRORS_CAVEAT =
      "The errors show only what noise does. Stopping early also shares values among unknowns whose columns are alike; if yours are the parts of a mixture, compare with --rule none";

  @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
  CommandLine.Model.@Nullable CommandSpec command;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Folder for the results (default: out).")
  Path folder = Path.of("out");

  @Option(
      names = "--overwrite",
      description = "Replace earlier results, instead of moving them to a numbered folder.")
  boolean overwrite;

  /** Flares are drawn on this image of the Sun, if there is one. */
  @Nullable Image sun;

  /** The flares' contours are moved by this much on the image of the Sun. */
  Point shift = new Point(0, 0);

  /** Further pictures for the next report, by their names. */
  final Map<String, Supplier<Figure>> pictures = new LinkedHashMap<>();

  private List<Path> inputs = List.of();

  /** This is true if the input is a PNG or JPEG. */
  boolean isPicture;

  /** This is true once Ctrl-C has ended a run. */
  boolean interrupted;

  /** These name the outputs of the current run that an interrupt prevented. */
  private final List<Finding> interruptWarnings = new ArrayList<>();

  /**
   * Does work that follows a run, such as a fit or a bootstrap. If an interrupt ends it, this
   * returns null and the report warns of the missing file.
   */
  <T> @Nullable T unlessInterrupted(String file, Supplier<T> work) {
    try {
      Jobs.checkInterrupt();
      return work.get();
    } catch (CancellationException e) {
      interruptWarnings.add(
          Kind.INTERRUPTED.finding("the command was interrupted, so there is no %s", file));
      return null;
    }
  }

  /** Names the files that the command reads, which must stay where they are. */
  void reads(@Nullable String... files) {
    inputs =
        Stream.of(files).filter(Objects::nonNull).map(file -> DataFile.at(file).path()).toList();
  }

  /** An interrupted run's results never take the place of finished ones. */
  OutputFolder destination() {
    return new OutputFolder(
        folder, inputs, overwrite && !interrupted && !Interruption.isRequested(), this::say);
  }

  /**
   * {@code names} is a pattern of the files that the command may write besides its summary and
   * trace.
   */
  void check(String names) {
    destination().check("summary.json|trace.(csv|png)|" + names);
  }

  void say(Object text) {
    Objects.requireNonNull(command).commandLine().getOut().println(text);
  }

  void warn(String warning) {
    Objects.requireNonNull(command).commandLine().getErr().println("warning: " + warning);
  }

  void complain(String problem) {
    Objects.requireNonNull(command).commandLine().getErr().println("cbr: " + problem);
  }

  void write(Reconstruction result, @Nullable Sources sources) {
    write(result, null, false, sources);
  }

  void write(Result result, @Nullable Scatter errors, boolean saysDataUsed) {
    write(result, errors, saysDataUsed, null);
  }

  private void write(
      Result result, @Nullable Scatter errors, boolean saysDataUsed, @Nullable Sources sources) {
    ReportWriter report = beginWriting(result.iterations());
    Optional<Image> image =
        result instanceof Reconstruction own ? Optional.of(own.image()) : Optional.empty();
    if (isPicture && result instanceof Reconstruction own) {
      report.picture(own.observed().orElseThrow(), own.image());
    }
    if (sun != null) {
      report.overlay(sun, List.of(image.orElseThrow()), shift);
    }
    if (sources != null) {
      report.sources(sources, Plot.image(result));
    }
    List<Path> files = (errors == null ? report : report.errors(result, errors)).write(result);
    result.toString().lines().takeWhile(line -> !line.startsWith("Warning: ")).forEach(this::say);
    if (saysDataUsed) {
      sayUsed(result.problem().size(), result.problem().operator().rows(), result.unseen());
      sayFit(result.goodnessOfFit());
    }

    if (image.isEmpty()) {
      sayUnmeasured(result, errors);
      sayTotal(result);
      sayFit(result.chiSquare());
      result
          .noise()
          .filter(noise -> Math.abs(Math.log(noise.varianceRatio())) > Math.log(2))
          .map(noise -> result.chiSquare() / noise.varianceRatio())
          .ifPresent(fit -> say("By the measured noise it is " + Text.number(fit, 3)));
    } else if (!interrupted) {
      say("The brightest pixel is at " + brightest(image.get()));
    }
    if (sources != null) {
      say(SourceTables.OF.apply(sources).describe());
    }
    finish(report, files);
  }

  private static Object brightest(Image image) {
    List<Double> places = image.metadata().axes().places();
    return places.isEmpty()
        ? "(x, y) = " + image.peak()
        : Text.number(places.get(Vectors.argmax(image.toArray())), 9);
  }

  void write(Deconvolved result) {
    ReportWriter report =
        beginWriting(result.image().metadata().provenance().map(Provenance::iterations).orElse(0));
    SolvedSlices solved = SolvedSlices.OF.apply(result);
    List<Path> files =
        (isPicture ? report.picture(solved.job.data, result.image()) : report).write(result);
    say(solved.summary());
    sayUsed(
        solved.fits().stream().mapToInt(Part.Fit::data).sum(),
        Checks.size("the image", result.image().shape()),
        solved.fits().stream().mapToInt(Part.Fit::unseen).sum());
    sayFit(result.goodnessOfFit());

    finish(report, files);
  }

  /** A run that never took a step must not replace an earlier one's files. */
  private ReportWriter beginWriting(int iterations) {
    if (iterations == 0 && Interruption.isRequested()) {
      throw new CancellationException();
    }
    interrupted = Interruption.beginWriting();
    ReportWriter report = new ReportWriter(destination());
    report.findings().addAll(interruptWarnings);
    interruptWarnings.clear();
    pictures.forEach(report::picture);
    return report;
  }

  private void sayFit(double fit) {
    if (Double.isFinite(fit)) {
      say(Text.format("The mean chi-square is %s; noise alone gives about 1", Text.number(fit, 3)));
    }
  }

  private void sayUnmeasured(Result result, @Nullable Scatter errors) {
    int more = result.unmeasured().length - result.unseen();
    if (more > 0) {
      say(
          Text.format(
              "The data barely see %d unknown(s), which unknowns.csv marks as not measured", more));
    }
    if (errors != null
        && !result.rule().equals("none")
        && Outcome.of(result).posterior().isEmpty()) {
      say(ERRORS_CAVEAT);
    }
    Outcome outcome = Outcome.of(result);
    if (outcome.problem().isOwn()
        && outcome.run().settings().isAdaptive()
        && outcome.posterior().isEmpty()) {
      say(
          "Nothing was smoothed: that needs a small matrix, of up to 400 unknowns, and no --start"
              + (errors == null ? "; --errors 100 adds errors" : ""));
    }
    if (errors != null && errors.errors().length > Scatter.MOST_UNKNOWNS) {
      say(
          "There is no covariance.csv, since there are over "
              + Scatter.MOST_UNKNOWNS
              + " unknowns");
    }
  }

  private void sayTotal(Result result) {
    Outcome outcome = Outcome.of(result);
    outcome
        .posterior()
        .ifPresent(
            fit ->
                say(
                    Text.format(
                        "The measured unknowns sum to %s +/- %s",
                        Text.number(outcome.total(), 5),
                        Text.number(fit.errorOfSum(outcome.unmeasured()), 2))));
  }

  private void sayUsed(int used, int all, int unseen) {
    String hidden =
        unseen == 0 ? "" : "; " + unseen + " unknown(s) that they barely see are given as 0";
    say(Text.format("Used %d of %d data%s", used, all, hidden));
  }

  void write(Solutions solutions, List<String> names, double @Nullable [] errors) {
    SolvedSets solved = SolvedSets.OF.apply(solutions);
    if (errors != null
        && IntStream.range(0, errors.length)
            .anyMatch(i -> Double.isNaN(errors[i]) && !Double.isNaN(solved.values[i]))) {
      interruptWarnings.add(
          Kind.INTERRUPTED.finding("the bootstrap was interrupted, so some sets' errors are NaN"));
    }
    ReportWriter report = beginWriting(1);
    List<Path> files = report.write(solutions, names, errors);
    say(solved.describe());
    double fit = solved.median(SolvedSets.Summary::chiSquare);
    if (Double.isFinite(fit)) {
      say(
          "The median set's mean chi-square is "
              + Text.number(fit, 3)
              + "; noise alone gives about 1");
    }
    if (errors != null && solved.errors == null && !solved.example.rule().equals("none")) {
      say(ERRORS_CAVEAT);
    }
    finish(report, files);
  }

  void write(Cube cube, @Nullable Sources sources) {
    ReportWriter report = beginWriting(1);
    if (sources != null) {
      report.sources(sources, Plot.contactSheet(cube));
    }
    List<Path> files = (sun == null ? report : report.overlay(sun, cube, shift)).write(cube);
    for (Image image :
        Lists.filter(
            cube.images(), each -> !each.metadata().findings().contains(Findings.notReached()))) {
      say(
          image.metadata().unit("")
              + (image.flux() > 0
                  ? "; flux " + Text.number(image.flux(), 4) + ", peak at " + image.peak()
                  : "; empty")
              + (CubeTables.lacksFinestGrids(image) ? "; without the finest grids" : ""));
    }
    if (sources != null) {
      say(SourceTables.OF.apply(sources).describe());
    }
    finish(report, files);
  }

  private void finish(ReportWriter report, List<Path> files) {
    // The first of each kind comes first, so that a cube's repeats hide no other.
    Set<String> kinds = new HashSet<>();
    List<Finding> all = List.copyOf(report.findings()),
        firsts = Lists.filter(all, each -> kinds.add(each.kind()));
    List<String> warnings =
        Findings.messages(
            all.size() > MOST_WARNINGS
                ? Lists.join(firsts, all).stream().distinct().toList()
                : all);
    warnings.stream().limit(MOST_WARNINGS).forEach(this::warn);
    if (warnings.size() > MOST_WARNINGS) {
      warn("and " + (warnings.size() - MOST_WARNINGS) + " more, which are in summary.json");
    }
    List<String> names = Lists.map(files, file -> "" + file.getFileName());
    say("Wrote " + String.join(", ", names) + " in " + folder);
  }
}
