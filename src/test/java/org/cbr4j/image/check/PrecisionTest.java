package org.cbr4j.image.check;

import static org.cbr4j.Fixtures.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.SimulatedFrames;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Contract;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Float32 gives float64's image to 10⁻⁴ of its peak, and its stop. */
class PrecisionTest {
  @BeforeEach
  void needsVectors() {
    assumeTrue(Simd.ENABLED, "float32 needs the Vector API");
  }

  private static Deconvolution job(String kind) {
    int[] flat = {96, 110};
    Image stars = SimulatedFrames.field(flat, 3000, 20, 1);
    return switch (kind) {
      case "stars" -> Deconvolution.ofFwhm(stars, 4);
      case "background" -> Deconvolution.ofFwhm(stars, 4).background(20);
      case "dark" -> Deconvolution.ofFwhm(SimulatedFrames.field(flat, 3000, 0, 2), 4);
      case "range" -> Deconvolution.ofFwhm(SimulatedFrames.field(flat, 1e6, 1, 3), 4);
      case "subtracted" ->
          Deconvolution.ofFwhm(
                  stars.with(Arrays.stream(stars.toArray()).map(v -> v - 20).toArray()), 4)
              .sigma(5);
      case "gaussian" ->
          Deconvolution.ofFwhm(SimulatedFrames.field(flat, 1e4, 100, 4), 4).sigma(10);
      case "hole" ->
          Deconvolution.ofFwhm(stars, 4)
              .bad(stars.with(Vectors.of(96 * 110, i -> i % 110 > 80 && i / 110 > 60 ? 1 : 0)));
      default -> Deconvolution.ofFwhm(SimulatedFrames.field(new int[] {14, 30, 36}, 300, 20, 5), 3);
    };
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "stars",
        "background",
        "dark",
        "range",
        "subtracted",
        "gaussian",
        "hole",
        "volume"
      })
  void theImageAndTheStopAreTheSame(String kind) {
    StoppingRule[] rules = {Stop.auto(), Stop.cbr(), Stop.cbr().tau(1)};
    Solver solver = Solver.byNoise().watch(rules).maxIterations(130);
    Reconstruction exact = solver.solve(job(kind).precision(Precision.FLOAT64)),
        fast = solver.solve(job(kind).precision(Precision.FLOAT32));
    assertEquals(Precision.FLOAT32, fast.problem().operator().precision());
    assertClose(exact.at(80).toArray(), fast.at(80).toArray(), 1e-4);
    assertTrue(Arrays.stream(rules).anyMatch(exact::fired));
    for (StoppingRule rule : rules) {
      assertEquals(
          exact.stops().get(rule.name()).orElse(301),
          fast.stops().get(rule.name()).orElse(301),
          1,
          rule.name());
      if (exact.fired(rule)) {
        assertClose(exact.at(rule).toArray(), fast.at(exact.at(rule).iterations()).toArray(), 1e-4);
      }
    }
  }

  /** With no rule that needs float64, plain EM holds its arrays in float32 too. */
  @ParameterizedTest
  @ValueSource(strings = {"stars", "background", "dark", "range", "hole", "volume"})
  void everyStatisticOfPlainEmIsTheSame(String kind) {
    Solver flat = Solver.em();
    for (Solver solver : List.of(flat, flat.startAt(flat.fixed(2).solve(job(kind)).toArray()))) {
      Iterate exact = solver.start(job(kind).precision(Precision.FLOAT64)).step(40),
          fast = solver.start(job(kind).precision(Precision.FLOAT32)).step(40);
      assertClose(exact.toArray(), fast.toArray(), 1e-4);
      for (ToDoubleFunction<Iterate> statistic :
          List.<ToDoubleFunction<Iterate>>of(
              Iterate::cbrResidual,
              Iterate::cbrExpectation,
              Iterate::deviance,
              Iterate::chiSquared,
              Iterate::squaredResidual,
              Iterate::predictedTotal)) {
        assertClose(statistic.applyAsDouble(exact), statistic.applyAsDouble(fast), 2e-3);
      }
    }
  }

  @Test
  void onlyALargeFrameOfModestRangeTakesItUnasked() {
    assertEquals(Precision.FLOAT32, chosen(512, 1e4, 1));
    assertEquals(Precision.FLOAT64, chosen(511, 1e4, 1));
    assertEquals(Precision.FLOAT64, chosen(512, 1e6, 1));
    assertEquals(Precision.FLOAT64, chosen(512, 1e-20, 1e-21));
  }

  private static Precision chosen(int side, double peak, double sky) {
    return Deconvolution.ofFwhm(
            Image.of(Vectors.of(side * side, i -> i == 9000 ? peak : sky), side, side), 2)
        .problem()
        .operator()
        .precision();
  }

  /** Each step of EM keeps a flat sky that the data and the start agree on, far from any source. */
  @Test
  void aFaintSkySurvivesWhateverWrapsTheBlur() {
    int[] shape = {128, 128};
    Image psf = Psf.gaussian(3);
    int[] center = Arrays.stream(psf.shape()).map(side -> side / 2).toArray();
    Operator blur =
        Operators.convolution(
            psf.toArray(), psf.shape(), center, shape, Boundary.PERIODIC, Precision.FLOAT32);
    Contract.checkPrecision(blur);
    double[] y =
        Operators.convolution(
                psf.toArray(), psf.shape(), center, shape, Boundary.PERIODIC, Precision.FLOAT64)
            .apply(Vectors.of(128 * 128, i -> i == 64 * 129 ? 2.5e8 : 1));
    for (Operator h :
        List.of(
            blur,
            Operators.stack(blur),
            Operators.of(y.length, y.length, blur::apply, blur::adjoint))) {
      double[] x = Solver.em().maxIterations(50).solve(Problem.poisson(h, y)).toArray();
      assertEquals(1, Vectors.quantile(x, 0.5), 0.3, h.getClass().getName());
    }
  }
}
