package org.cbr4j.cli;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.io.DataFile;
import org.cbr4j.io.stored.FileContents;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.batch.DataSets;
import org.cbr4j.solve.batch.Scatter;
import org.cbr4j.solve.batch.SetLayout;
import org.cbr4j.solve.batch.SolvedSets;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.step.SolverSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "solve",
    sortOptions = false,
    description = "Solve y = Hx for x >= 0, with your own matrix.")
final class SolveCommand implements Runnable {
  @Option(
      names = "--matrix",
      required = true,
      paramLabel = "H",
      description = "CSV or text, .npy, SciPy's .npz, Matrix Market or FITS; one row a datum.")
  String matrix = "";

  @Option(
      names = "--data",
      required = true,
      paramLabel = "Y",
      description =
          "In any of those formats or as a picture, in any shape whose size fits H. With further axes, it is many data sets.")
  String data = "";

  @Option(
      names = "--start",
      paramLabel = "NUMBER|FILE",
      description = "The first x (default: flat). An unknown that starts at 0 stays there.")
  @Nullable String start;

  @Option(
      names = "--shape",
      paramLabel = "ROWS,COLUMNS",
      split = "[,x×]",
      splitSynopsisLabel = ",",
      description = "Also write x as a picture, or a volume, of this shape.")
  int @Nullable [] shape;

  @Option(
      names = "--errors",
      paramLabel = "N",
      description =
          "Bootstrap the errors from N resamples, where the solver gives none of its own.")
  @Nullable Integer resamples;

  @Option(
      names = "--drop-barely-seen",
      description = "Give as 0 the unknowns that the data barely see.")
  boolean dropBarelySeen;

  @Option(
      names = "--column-major",
      description = "H numbers an array of data column by column, as MATLAB does.")
  boolean columnMajor;

  @Option(names = "--transpose", description = "H is stored with a row for each unknown.")
  boolean transpose;

  @Mixin DataOptions dataOptions = new DataOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  /** This is true if the data were put in the order of H's rows by their names. */
  private boolean matchedByName;

  /** After matching by name, this is 1 for each row of H that the data lack, and otherwise 0. */
  private double[] absent = {};

  @Override
  public void run() {
    output.reads(
        dataOptions.files(start == null ? List.of(matrix, data) : List.of(matrix, data, start)));
    Solver solver = rule.adaptiveUnlessAsked(dataOptions.noise(), null);
    output.check(
        "(solution|unknowns|sets|measured|fit).(csv|npy|png)"
            + (shape == null ? "" : "|image.(fits|png)")
            + (resamples == null && !SolverSettings.OF.apply(solver).isAdaptive()
                ? ""
                : "|(errors|covariance|correlations).(csv|npy|png)"));
    if (resamples != null) {
      Checks.between("--errors", resamples, 2, 100_000);
    }

    Operator read = dataOptions.file(matrix).matrix(),
        h = transpose ? Operators.transpose(read) : read;
    if (start != null) {
      Optional<Double> flat = DataOptions.number(start);
      solver =
          solver.startAt(
              flat.isPresent()
                  ? Vectors.filled(h.columns(), flat.get())
                  : dataOptions.file(start).vector(h.columns()));
    }
    DataFile file = dataOptions.data(data);
    StoredArray stored = matched(file, h);
    SetLayout layout = SetLayout.of(stored.shape, h).orElse(null);
    if (layout != null && layout.count() > 1) {
      stored.checkSets(file.path(), layout.isFirst());
      solveAll(solver, h, stored, layout);
      return;
    }
    double[] y = stored.vector(file.path(), h.rows());
    double[] sigma = dataOptions.sigma == null ? null : sigmas(dataOptions.sigma, h, y);
    Problem problem =
        ProblemParts.of(problem(h, y, sigma, i -> y[i] < 0)).givenAs(stored.shape).toProblem();
    Result result = solver.solve(columnMajor ? problem.columnMajor() : problem);
    Findings.refuseSlips(result.findings());
    output.write(result, bootstrap(count -> new Scatter(Outcome.of(result), count, 1)), true);
  }

  private StoredArray matched(DataFile file, Operator h) {
    StoredArray own = FileContents.OF.apply(file), stored = own.inRowsOf(file.path(), h);
    matchedByName = stored != own;
    absent = new double[h.rows()];
    if (matchedByName) {
      Set<String> named = Set.copyOf(own.labels);
      Arrays.setAll(absent, i -> named.contains(stored.labels.get(i)) ? 0 : 1);
      int lacking = (int) Vectors.sum(absent);
      output.say(
          Text.format(
              "Matched %d of the %d rows of %s to H's by name%s",
              h.rows() - lacking,
              own.labels.size(),
              file.path(),
              lacking == 0 ? "" : ", and left out the " + lacking + " of H's that it lacks"));
    }
    return stored;
  }

  /** Reads a mask, sigma or background in the order of H's rows. */
  private StoredArray companion(DataFile file, Operator h) {
    StoredArray own = FileContents.OF.apply(file);
    if (matchedByName && own.labels.isEmpty()) {
      throw Checks.bad(
          "%s could be in the order of the data or of H, which differ: name its rows as theirs are named",
          file.path());
    }
    return own.inRowsOf(file.path(), h);
  }

  private double[] values(String argument, Operator h, int count) {
    DataFile file = dataOptions.file(argument);
    return DataOptions.number(argument)
        .map(value -> Vectors.filled(count, value))
        .orElseGet(() -> companion(file, h).vector(file.path(), count));
  }

  /**
   * Reads a flag for each datum. A row of H that the data lack gets 1, since the file may lack it
   * too.
   */
  private double[] flags(String name, Operator h, int count) {
    DataFile file = dataOptions.file(name);
    double[] flags = companion(file, h).vector(file.path(), count);
    return Vectors.of(flags.length, i -> i < absent.length && absent[i] != 0 ? 1 : flags[i]);
  }

  private void solveAll(Solver solver, Operator h, StoredArray stored, SetLayout layout) {
    if (columnMajor) {
      throw Checks.bad("--column-major is for one array of data, but these are many sets");
    }
    double[] all = stored.flat();
    int count = layout.count();
    StoredArray each =
        dataOptions.sigma == null || DataOptions.number(dataOptions.sigma).isPresent()
            ? null
            : companion(dataOptions.file(dataOptions.sigma), h);
    boolean ownSigma = each != null && each.size() != h.rows();
    if (each != null && ownSigma) {
      Nd.checkShape("sigma", each.shape, stored.shape);
    }
    double[] none = new double[h.rows()];
    Problem template =
        problem(
            h,
            none,
            dataOptions.sigma == null || ownSigma ? null : sigmas(dataOptions.sigma, h, none),
            i ->
                IntStream.range(0, count)
                    .anyMatch(set -> all[layout.index(set, i, h.rows(), count)] < 0));
    // Solver.solveAll would load ND4J, which takes longer than most of the solving.
    double[] errors =
        ownSigma
            ? Checks.length(
                "sigma", sigmas(Objects.requireNonNull(dataOptions.sigma), h, all), all.length)
            : null;
    Solutions solutions =
        SolvedSets.SOLUTIONS.apply(
            new SolvedSets(
                new DataSets(ProblemParts.of(template).posed(), stored.shape, all, errors),
                solver));
    output.write(
        solutions,
        layout.isFirst() && stored.names.size() == count ? stored.names : List.of(),
        bootstrap(resampled -> SolvedSets.OF.apply(solutions).standardErrors(resampled, 1)));
  }

  private <T> @Nullable T bootstrap(IntFunction<T> errors) {
    Integer count = resamples;
    return count == null
        ? null
        : output.unlessInterrupted("file of errors", () -> errors.apply(count));
  }

  private Problem problem(
      Operator h, double[] y, double @Nullable [] sigma, IntPredicate isNegative) {
    double[] keep = dataOptions.mask == null ? null : flags(dataOptions.mask, h, y.length),
        flags =
            dataOptions.bad != null
                ? flags(dataOptions.bad, h, y.length)
                : Vectors.sum(absent) > 0 ? absent : null;
    // Negative data are no counts, and a rule that measures the noise needs no sigma for them.
    boolean signed =
        rule.measuresNoise()
            && dataOptions.gain == null
            && IntStream.range(0, y.length)
                .anyMatch(
                    i ->
                        (keep == null || keep[i] != 0)
                            && (flags == null || flags[i] == 0)
                            && isNegative.test(i));
    Problem problem =
        sigma != null
            ? Problem.gaussian(h, y, sigma)
            : signed ? Problem.gaussian(h, y) : Problem.poisson(h, y);
    if (dataOptions.background != null) {
      problem = problem.background(values(dataOptions.background, h, y.length));
    }
    if (dataOptions.gain != null) {
      problem = problem.gain(dataOptions.gain);
    }
    if (keep != null) {
      problem = problem.mask(keep);
    }
    if (flags != null) {
      problem = problem.bad(flags);
    }
    if (dataOptions.saturation != null) {
      problem = problem.saturation(dataOptions.saturation);
    }
    if (shape != null) {
      Checks.between("the number of sides in --shape", shape.length, 2, 3);
      problem = problem.shape(shape);
    }

    if (dropBarelySeen) {
      problem = problem.dropBarelySeen();
    }
    return dataOptions.maskNaN ? problem.maskNaN() : problem;
  }

  private double[] sigmas(String argument, Operator h, double[] y) {
    if (DataOptions.number(argument).isPresent()) {
      return values(argument, h, y.length);
    }
    DataFile file = dataOptions.file(argument);
    double[] sigma =
        FileKind.of(file.path()) == FileKind.FITS && !matchedByName
            ? file.sigma().toArray()
            : values(argument, h, y.length);
    if (file.path().equals(dataOptions.file(data).path())) {
      Checks.notTheData("sigma", sigma, y);
    }
    return sigma;
  }
}
