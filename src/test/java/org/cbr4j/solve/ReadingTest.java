package org.cbr4j.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.plot.Plot;
import org.cbr4j.plot.Report;
import org.cbr4j.solve.problem.Origin;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A result is plain data: all that needs H is done when its run ends. */
class ReadingTest {
  static Stream<Solver> solvers() {
    return Stream.of(
        Solver.em().stopWhen(Stop.cbr()),
        Solver.em().stopWhen(Stop.auto()).watch(Stop.pearson()),
        Solver.em().stopWhen(Stop.pearson()).maxIterations(3),
        Solver.em().fixed(300));
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void printingDrawingAndWritingTakeNoProduct(Solver solver, @TempDir Path folder) {
    Operator dense = Operators.dense(Fixtures.blur(64, 2));
    AtomicInteger products = new AtomicInteger();
    Operator counted =
        Operators.of(
            dense.rows(),
            dense.columns(),
            x -> {
              products.incrementAndGet();
              return dense.apply(x);
            },
            y -> {
              products.incrementAndGet();
              return dense.adjoint(y);
            });
    Problem own =
        Problem.poisson(counted)
            .simulate(Nd.array(Vectors.scaled(Fixtures.positives(64, 1), 100)), 1);
    Problem tuned =
        ProblemParts.of(own)
            .with(new Origin.Instrument(0.01, 1, false, 0, java.util.Optional.empty()))
            .toProblem();
    for (Problem problem : List.of(own, tuned)) {
      Result result = solver.solve(problem);
      assertTrue(products.getAndSet(0) >= 2 * result.iterations());

      assertTrue(result.toString().contains("EM"));
      assertEquals(64, result.unknowns().rowCount());
      assertEquals(128, result.fit().rowCount());
      assertEquals(128, result.residuals().length);
      assertTrue(Plot.ratios(result).png().length > 0);
      assertTrue(Report.write(result, folder).contains(folder.resolve("fit.png")));
      assertEquals(0, products.get());
    }
  }
}
