package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.cbr4j.Fixtures;
import org.cbr4j.Textbook;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.stop.Stop;

/** The paper's lemmas, propositions and theorems, on random problems. */
class PaperPropertiesTest {
  private static final class Case {
    final double[][] matrix;
    final Operator h;
    final Textbook plain;
    final double[] x;
    final double[] y;

    Case(long seed) {
      Random random = new Random(seed);
      int columns = 2 + random.nextInt(6);
      matrix = Fixtures.matrix(columns + 3 + random.nextInt(10), columns, seed);
      h = Operators.dense(matrix);
      plain = new Textbook(matrix);
      x = Vectors.scaled(Fixtures.positives(columns, seed + 1), 50);
      y = Vectors.scaled(Fixtures.positives(matrix.length, seed + 2), 30);
    }
  }

  @Property(tries = 50, seed = "1")
  void emScalesWithItsData(
      @ForAll long seed,
      @ForAll @DoubleRange(min = 0.01, max = 1e6) double factor,
      @ForAll @IntRange(min = 1, max = 40) int k) {
    Case c = new Case(seed);
    Solver em = Solver.em().maxIterations(k);
    assertClose(
        Vectors.scaled(em.solve(Problem.poisson(c.h, c.y)).toArray(), factor),
        em.solve(Problem.poisson(c.h, Vectors.scaled(c.y, factor))).toArray(),
        1e-11);
  }

  @Property(tries = 50, seed = "2")
  void emConservesFluxAndBoundsTheExpectation(@ForAll long seed) {
    Case c = new Case(seed);
    Run run = Solver.em().start(Problem.poisson(c.h, c.y));
    for (int k = 1; k <= 30; k++) {
      Iterate iterate = run.step();
      assertClose(Vectors.sum(c.y), Vectors.sum(c.plain.apply(iterate.stepper.x())), 1e-12);
      assertTrue(iterate.cbrExpectation() <= Vectors.sum(c.y));
    }
  }

  @Property(tries = 50, seed = "3")
  void noStepLowersTheLikelihoodOrLeavesTheOrthant(
      @ForAll long seed, @ForAll boolean accelerated, @ForAll Noise noise) {
    Case c = new Case(seed);
    double[] signed = Vectors.of(c.y.length, i -> c.y[i] - 25);
    Run run =
        (accelerated ? Solver.byNoise().accelerated() : Solver.byNoise())
            .start(
                noise == Noise.POISSON
                    ? Problem.poisson(c.h, c.y).background(2)
                    : Problem.gaussian(c.h, signed, Fixtures.positives(signed.length, seed)));
    for (int k = 1; k <= 300; k++) {
      double before = run.current().deviance();
      assertTrue(run.step().deviance() <= before * (1 + 1e-12));
      assertTrue(Arrays.stream(run.current().stepper.x()).allMatch(Checks::isNonNegative));
    }
  }

  @Property(tries = 10, seed = "4")
  void theExpectationIsTheMeanOfTheResidual(@ForAll long seed, @ForAll Noise noise) {
    Case c = new Case(seed);
    double[] mean = c.plain.apply(c.x), sigma = Fixtures.positives(mean.length, seed);
    Draws draws = new Draws(seed);
    var residuals = new org.apache.commons.math3.stat.descriptive.SummaryStatistics();
    Iterate atTruth = null;
    for (int trial = 0; trial < 3000; trial++) {
      Problem problem =
          noise == Noise.POISSON
              ? Problem.poisson(c.h, Vectors.of(mean.length, i -> draws.poisson(mean[i])))
              : Problem.gaussian(
                  c.h, Vectors.of(mean.length, i -> mean[i] + sigma[i] * draws.normal()), sigma);
      atTruth = Solver.byNoise().startAt(c.x).start(problem).current();
      residuals.addValue(atTruth.cbrResidual());
    }
    assertEquals(
        atTruth.cbrExpectation(),
        residuals.getMean(),
        4 * residuals.getStandardDeviation() / Math.sqrt(3000));
  }

  /** With more rows than columns, random data lie outside the cone H(C). */
  @Property(tries = 15, seed = "5")
  void outsideTheConeOnlyCbrFiresAndEverLater(@ForAll long seed, @ForAll Noise noise) {
    Case c = new Case(seed);
    List<Integer> stops = new ArrayList<>();
    for (double level : new double[] {1e2, 1e4, 1e6}) {
      Result result =
          watch(
              noise == Noise.POISSON
                  ? Problem.poisson(c.h, Vectors.scaled(c.y, level))
                  : Problem.gaussian(c.h, c.y, 5 / Math.sqrt(level)));
      Stream.of(Stop.classical(noise))
          .forEach(rule -> assertFalse(result.fired(rule), rule.name()));
      stops.add(result.at(Stop.cbr().tau(1)).iterations());
    }
    assertTrue(stops.get(0) < stops.get(1) && stops.get(1) < stops.get(2), stops.toString());
  }

  @Property(tries = 15, seed = "6")
  void insideTheConeEveryRuleFiresEverLater(@ForAll long seed, @ForAll Noise noise) {
    Case c = new Case(seed);
    double[] y = c.plain.apply(c.x);
    List<Result> results =
        DoubleStream.of(1e2, 1e5)
            .mapToObj(
                level ->
                    watch(
                        noise == Noise.POISSON
                            ? Problem.poisson(c.h, Vectors.scaled(y, level))
                            : Problem.gaussian(c.h, y, 5 / Math.sqrt(level))))
            .toList();
    Stream.concat(Stream.of(Stop.cbr().tau(1)), Stream.of(Stop.classical(noise)))
        .forEach(
            rule ->
                assertTrue(
                    results.get(0).at(rule).iterations() < results.get(1).at(rule).iterations(),
                    rule.name()));
  }

  private static Result watch(Problem problem) {
    return Solver.byNoise()
        .watch(Stop.cbr().tau(1))
        .watch(Stop.classical(problem.noise()))
        .maxIterations(30_000)
        .solve(problem);
  }
}
