package org.cbr4j.solve;

import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.Columns;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** Simulated mixtures of a few spectra, and a simulated detector with a threshold. */
class BarelySeenTest {
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());
  private static final double SIGMA = 0.002;

  /** Three humps in 12 bands, and a fourth spectrum that is a slope times a factor. */
  static Operator spectra(double factor) {
    return Operators.dense(
        12,
        4,
        i ->
            Vectors.of(
                4, j -> j < 3 ? Math.exp(-Math.pow(i - 2 - 3 * j, 2) / 4) : factor * (1 + i) / 12));
  }

  static Problem mixture(double factor, double amount, long seed) {
    Operator h = spectra(factor);
    Draws draws = new Draws(seed);
    return Problem.gaussian(
        h,
        Vectors.map(h.apply(new double[] {0.4, 0.3, 0.2, amount}), v -> v + SIGMA * draws.normal()),
        SIGMA);
  }

  @Test
  void anUnknownThatAddsNothingIsNamedUnderEveryRule() {
    for (Solver solver : List.of(CBR, CBR.stopWhen(Stop.auto()), CBR.fixed(100))) {
      Result result = solver.solve(mixture(1e-6, 0.1, 1));
      assertArrayEquals(new int[] {3}, result.unmeasured());
      assertFound(Kind.BARELY_SEEN, result.findings().subList(0, 1));
      assertTrue(result.warnings().get(0).contains(": x[3]."), result.toString());
      assertEquals(
          List.of(true, true, true, false), result.unknowns().booleanColumn("measured").asList());
    }
  }

  @Test
  void aColumnThatIsSmallOnlyByItsUnitsIsNotCaught() {
    for (int seed = 0; seed < 27; seed++) {
      double unit = Math.pow(10, -1 - seed % 9);
      assertArrayEquals(
          new int[0], CBR.solve(mixture(unit, 0.1 / unit, seed)).unmeasured(), "unit " + unit);
    }
  }

  @Test
  void droppingThemChangesNothingElse() {
    Problem problem = mixture(1e-6, 0.1, 2);
    Result kept = CBR.solve(problem), dropped = CBR.solve(problem.dropBarelySeen());
    double[] expected = kept.toArray();
    assertTrue(expected[3] > 0.01);
    expected[3] = 0;
    assertArrayEquals(expected, dropped.toArray());
    assertEquals(List.of(), dropped.warnings());
    assertEquals(1, dropped.unseen());
    assertArrayEquals(new int[] {3}, dropped.unmeasured());
  }

  @Test
  void binsUnderAThresholdAreNamedAsOneRunAndTheirNeighboursAreNot() {
    Operator h =
        Operators.dense(
            32, 40, i -> Vectors.of(40, j -> Math.exp(-Math.pow(i + 8 - j, 2) / 8) / 5));
    double[] y = Vectors.map(h.apply(Vectors.filled(40, 300)), new Draws(3)::poisson);
    Result result = CBR.solve(Problem.poisson(h, y));
    // Under 1% of the light of bins 0 to 3 reaches the detector, and over 20% of bin 6's.
    assertArrayEquals(new int[] {0, 1, 2, 3}, Arrays.copyOf(result.unmeasured(), 4));
    assertTrue(result.unmeasured().length <= 6);
    assertTrue(result.toString().contains(": x[0] to x["), result.toString());
  }

  @Test
  void aTablesNamesReachTheWarningAndTheTable() {
    Table table =
        Table.create(
            DoubleColumn.create("soil", 1, 0.5, 0.1),
            DoubleColumn.create("shade", 1e-7, 1e-7, 1e-7));
    Result result =
        CBR.solve(Problem.poisson(Columns.matrix(table), new double[] {800, 410, 75}).gain(2));
    assertTrue(result.toString().contains("x[1] 'shade'"), result.toString());
    assertEquals(List.of("soil", "shade"), result.unknowns().stringColumn("name").asList());
  }

  @Test
  void theBrightPartOfASpectrumIsNotWeakForItsNoise() {
    assertArrayEquals(new int[0], CBR.solve(Bump.PROBLEM).unmeasured());
    Operator h = Operators.dense(Fixtures.blur(40, 2));
    double[] y =
        Vectors.map(h.apply(Vectors.of(40, j -> j == 20 ? 1e6 : 0)), new Draws(1)::poisson);
    assertArrayEquals(new int[0], CBR.solve(Problem.poisson(h, y)).unmeasured());
  }

  @Test
  void aDarkPartThatIsAbsentIsMeasuredAsNearlyZero() {
    // Its column's norm is under a tenth of the others', but 0.02 of it would add 1.3 sigma.
    assertArrayEquals(new int[0], CBR.solve(mixture(0.06, 0, 1)).unmeasured());
    assertArrayEquals(new int[] {3}, CBR.solve(mixture(0.006, 0, 1)).unmeasured());
  }
}
