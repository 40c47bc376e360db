package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.cbr4j.Found.assertNotFound;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A simulated spectrometer, whose lines have a tail towards the low channels. */
class MisfitTest {
  private static final Solver CBR = Solver.em().stopWhen(Stop.cbr());

  private static double response(int channel, int energy) {
    return Math.exp(-Math.pow(channel - energy, 2) / 4)
        + (channel < energy ? 2.0 / (energy + 1) : 0);
  }

  private static Operator matrix(int size, boolean transposed) {
    return Operators.dense(
        size, size, i -> Vectors.of(size, j -> transposed ? response(j, i) : response(i, j)));
  }

  private static double[] counts(int size, double scale, long seed) {
    double[] mean =
        matrix(size, false).apply(Vectors.of(size, j -> scale * (j % 25 == 7 ? 1 : 0.002)));
    return Arrays.stream(mean).map(new Draws(seed)::poisson).toArray();
  }

  private static String onlyWarning(Kind kind, Problem problem) {
    List<Finding> found = Lists.filter(CBR.solve(problem).findings(), kind::is);
    assertKinds(found, kind);
    return found.get(0).message();
  }

  @Test
  void chiSquareIsTheMeanSquaredResidual() {
    // One step gives the mean, 100; the residuals are −20, 0 and 20, and the variance is 100 or 4.
    Operator h = Operators.dense(new double[][] {{1}, {1}, {1}});
    double[] y = {80, 100, 120};
    Solver step = Solver.byNoise().maxIterations(1);
    assertEquals(8 / 3.0, step.solve(Problem.poisson(h, y)).chiSquare(), 1e-12);
    assertEquals(200 / 3.0, step.solve(Problem.gaussian(h, y, 2)).chiSquare(), 1e-10);
    assertEquals(
        4, step.solve(Problem.poisson(h, y).gain(4)).fit().doubleColumn("residual").get(2), 1e-12);
    assertTrue(Double.isNaN(step.solve(Problem.gaussian(h, y)).chiSquare()));
  }

  @Test
  void aSoundModelIsNeverBlamedHoweverEarlyTheStop() {
    for (int seed = 0; seed < 12; seed++) {
      Problem problem =
          Problem.poisson(matrix(90, false), counts(90, Math.pow(30, 1 + seed % 6), seed));
      for (Solver solver : List.of(CBR, CBR.maxIterations(3))) {
        List<Finding> found = solver.solve(problem).findings();
        for (Kind blame :
            List.of(
                Kind.MISFIT,
                Kind.WRONG_MODEL,
                Kind.TRANSPOSED,
                Kind.COLUMN_MAJOR,
                Kind.DEAD_DATA,
                Kind.WILD_ROWS,
                Kind.POOR_FIT)) {
          assertNotFound(blame, found);
        }
      }
    }
  }

  @Test
  void aTransposedMatrixIsNamed() {
    onlyWarning(Kind.TRANSPOSED, Problem.poisson(matrix(90, true), counts(90, 1e5, 1)));
  }

  @Test
  void deadChannelsAreNamedAndLeavingThemOutCuresIt() {
    double[] y = counts(90, 1e5, 2), flags = Vectors.of(90, i -> i % 20 == 3 ? 1 : 0);
    Problem problem =
        Problem.poisson(matrix(90, false), Vectors.of(90, i -> y[i] * (1 - flags[i])));
    assertTrue(onlyWarning(Kind.DEAD_DATA, problem).contains("5 data, such as y[3]"));
    assertEquals(List.of(), CBR.solve(problem.bad(flags)).warnings());
  }

  @Test
  void ratesAreNoCountsUntilTheyHaveTheirGain() {
    Problem rates = Problem.poisson(matrix(10, false), Vectors.scaled(counts(10, 3e4, 3), 1e-3));
    onlyWarning(Kind.NOT_COUNTS, rates);
    assertEquals(List.of(), CBR.solve(rates.gain(1000)).warnings());
  }

  @Test
  void shuffledDataAreAMisfitHoweverTheRunEnds() {
    List<Double> y = Arrays.stream(Bump.Y).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(y, new Random(1));
    Problem problem = Problem.poisson(Bump.H, Vectors.of(200, y::get));
    Solver auto = Solver.byNoise().stopWhen(Stop.auto());
    for (Solver solver :
        List.of(
            Solver.em().maxIterations(5000),
            CBR.stopWhen(Stop.after(500)),
            CBR,
            auto,
            CBR.stopWhen(Stop.crossValidation()))) {
      assertFound(Kind.WRONG_MODEL, solver.solve(problem).findings().subList(0, 1));
    }
    assertFound(
        Kind.WRONG_MODEL,
        auto.solve(Problem.gaussian(Bump.H, Vectors.of(200, y::get))).findings().subList(0, 1));
  }

  @Test
  void aRuleThatMeasuresTheNoiseTakesAWrongGainForNoiseButNoMissingLine() {
    Solver auto = Solver.byNoise().stopWhen(Stop.auto());
    assertEquals(
        List.of(), auto.solve(Problem.poisson(Bump.H, Vectors.scaled(Bump.Y, 30))).warnings());
    assertEquals(List.of(), auto.solve(Problem.gaussian(Bump.H, Bump.Y)).warnings());
    // Three broad spectra cannot make the narrow bump.
    Operator few =
        Operators.dense(
            200, 3, i -> Vectors.of(3, j -> Math.exp(-Math.pow((i - 100 * j) / 40.0, 2))));
    for (Problem problem : List.of(Problem.poisson(few, Bump.Y), Problem.gaussian(few, Bump.Y))) {
      assertFound(Kind.WRONG_MODEL, auto.solve(problem).findings());
    }
  }

  @Test
  void dataThatFitColumnByColumnAreRecognisedAndCanBeReadSo() {
    double[] y = counts(90, 1e5, 1);
    INDArray sheet = Nd.array(y, 10, 9).transpose();
    Operator h = matrix(90, false);
    for (Problem problem : List.of(Problem.poisson(h, sheet), Problem.gaussian(h, sheet))) {
      assertKinds(
          Solver.byNoise().stopWhen(Stop.auto()).solve(problem).findings(), Kind.COLUMN_MAJOR);
    }
    Result cured = CBR.solve(Problem.poisson(h, sheet).columnMajor()),
        plain = CBR.solve(Problem.poisson(h, y));
    assertEquals(plain.iterations(), cured.iterations());
    assertClose(plain.toArray(), cured.toArray(), 1e-9);
    assertRefused(() -> Problem.poisson(h, y).columnMajor(), "one list");
  }

  @Test
  void wildRowsOfHAreNamed() {
    Operator spoilt =
        Operators.dense(90, 90, i -> Vectors.of(90, j -> i < 3 && j == 7 ? 1e20 : response(i, j)));
    Problem problem = Problem.poisson(spoilt, counts(90, 1e5, 1));
    assertTrue(onlyWarning(Kind.WILD_ROWS, problem).contains("3 row(s) of H, from row 0 to row 2"));
    assertTrue(CBR.solve(problem.bad(Vectors.of(90, i -> i < 3 ? 1 : 0))).chiSquare() < 2);
  }

  @Test
  void anUnknownSigmaIsMeasuredForChiSquareAndTheResiduals() {
    Draws draws = new Draws(4);
    double[] y = Vectors.map(Bump.H.apply(Bump.X), mean -> mean + 7 * draws.normal());
    Result result = Solver.isra().stopWhen(Stop.auto()).solve(Problem.gaussian(Bump.H, y));
    double sigma = result.noise().orElseThrow().sigma();
    assertClose(7, sigma, 0.15);
    assertClose(
        Vectors.sum(Vectors.map(result.residuals(), r -> r * r)) / 200 / sigma / sigma,
        result.chiSquare(),
        1e-9);
    assertClose(result.residuals()[5] / sigma, result.fit().doubleColumn("residual").get(5), 1e-9);
  }

  @Test
  void everyViewOfARunIsJudgedAlike() {
    Problem problem =
        Problem.poisson(Bump.H, Vectors.of(200, i -> i >= 98 && i < 102 ? 0 : Bump.Y[i]));
    Imaging own =
        new Imaging() {
          @Override
          public Problem problem() {
            return problem;
          }

          @Override
          public Image image(double[] solution) {
            return Image.of(solution, 100);
          }

          @Override
          public List<Finding> findings(Result result) {
            return List.of(new Finding(Kind.OTHER.word, "mine"));
          }
        };
    Result plain = CBR.solve(problem);
    assertKinds(plain.findings(), Kind.DEAD_DATA);
    assertEquals(plain.findings(), new Result(plain) {}.findings());
    assertEquals(plain.findings(), plain.at(3).findings());
    assertEquals(plain.findings(), CBR.solve(Imaging.of(problem)).image().metadata().findings());
    assertKinds(CBR.solve(own).findings(), Kind.DEAD_DATA, Kind.OTHER);
  }

  @Test
  void oneWildDatumIsNamedThoughTheMeanChiSquareIsLowAndLeavingItOutCuresIt() {
    Operator h =
        Operators.dense(200, 3, i -> Vectors.of(3, j -> Math.exp(-i / (10.0 * Math.pow(3, j)))));
    Draws draws = new Draws(4);
    double[] y =
        Vectors.map(h.apply(new double[] {1, 1, 1}), value -> value + 0.01 * draws.normal());
    y[120] += 0.3;
    for (Problem problem : List.of(Problem.gaussian(h, y, 0.01), Problem.gaussian(h, y))) {
      Solver auto = Solver.isra().stopWhen(Stop.auto());
      Result result = auto.solve(problem);
      assertTrue(result.chiSquare() < 10);
      assertTrue(
          assertFound(Kind.OUTLIERS, result.findings()).contains("y[120]"), result.toString());
      assertNotFound(
          Kind.OUTLIERS,
          auto.solve(problem.bad(Vectors.of(200, i -> i == 120 ? 1 : 0))).findings());
    }
  }
}
