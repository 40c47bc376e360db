package org.cbr4j.cli;

import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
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
      description = "CSV or text, .npy, Matrix Market or FITS; one row a datum.")
  String matrix = "";

  @Option(
      names = "--data",
      required = true,
      paramLabel = "Y",
      description = "One row or column, in any of those formats.")
  String data = "";

  @Option(
      names = "--column",
      paramLabel = "NAME",
      description = "The data's column, by name or by number from 1.")
  @Nullable String column;

  @Mixin DataOptions about = new DataOptions();
  @Mixin RuleOptions rule = new RuleOptions();
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    output.check(matrix, data, about.sigma, about.background, about.mask);
    Solver solver = rule.solver(about.sigma == null ? Noise.POISSON : Noise.GAUSSIAN);
    double[] y = (column == null ? about.file(data) : about.file(data).column(column)).vector();
    Operator h = about.file(matrix).matrix();
    Problem problem =
        about.sigma == null
            ? Problem.poisson(h, y)
            : Problem.gaussian(h, y, values(about.sigma, y.length));
    if (about.background != null) {
      problem = problem.background(values(about.background, y.length));
    }
    if (about.gain != null) {
      problem = problem.gain(about.gain);
    }
    if (about.mask != null) {
      problem = problem.mask(about.file(about.mask).vector());
    }
    output.write(solver.solve(about.maskNaN ? problem.maskNaN() : problem));
  }

  private double[] values(String argument, int count) {
    return DataOptions.number(argument)
        .map(value -> Vectors.filled(count, value))
        .orElseGet(() -> about.file(argument).vector());
  }
}
