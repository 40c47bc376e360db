package org.cbr4j.solve;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Degenerate simulated data in degenerate shapes, under each option. */
class AdaptiveExtremesTest {
  private static final int[][] SHAPES = {
    {1}, {2}, {90}, {1, 40}, {40, 1}, {2, 2}, {3, 30}, {24, 31}, {1, 9, 9}, {2, 3, 4}
  };

  private static final List<UnaryOperator<Deconvolution>> OPTIONS =
      List.of(
          job -> job,
          job -> job.boundary(Boundary.ZERO),
          job -> job.background(20),
          job -> job.gain(3),
          job -> job.sigma(2));

  enum Data {
    CONSTANT,
    NEGATIVE,
    ONE_COUNT,
    SPARSE,
    SPIKE,
    RAMP,
    NOISE,
    HUGE_OFFSET,
    TINY
  }

  private static IntToDoubleFunction values(Data data, int size, Draws draws) {
    return i ->
        switch (data) {
          case CONSTANT -> 7;
          case NEGATIVE -> -5;
          case ONE_COUNT -> i == size / 2 ? 1 : 0;
          case SPARSE -> i == 0 ? 1 : draws.poisson(0.02);
          case SPIKE -> i == size / 2 ? 1e12 : draws.poisson(3);
          case RAMP -> i + 1;
          case NOISE -> draws.normal();
          case HUGE_OFFSET -> 1e12 + draws.poisson(30);
          case TINY -> 1e-50 * draws.poisson(30);
        };
  }

  @ParameterizedTest
  @EnumSource(Data.class)
  void theResultIsFiniteAndAPeriodicOneKeepsTheFlux(Data data) {
    List<Executable> checks = new ArrayList<>();
    for (int[] shape : SHAPES) {
      int size = Checks.size("the frame", shape);
      double[] y = Vectors.of(size, values(data, size, new Draws(size)));
      Deconvolution job = Deconvolution.ofFwhm(Image.of(y, shape), 2);
      String name = Arrays.toString(shape);
      for (UnaryOperator<Deconvolution> option : OPTIONS) {
        String label = name + " under option " + OPTIONS.indexOf(option);
        if (data == Data.TINY && OPTIONS.indexOf(option) > 2) {
          checks.add(() -> assertRefused(() -> solve(option.apply(job)), "whole range"));
          continue;
        }
        checks.add(
            () ->
                assertTrue(
                    Arrays.stream(assertDoesNotThrow(() -> solve(option.apply(job)), label))
                        .allMatch(Double::isFinite),
                    label));
      }
      // A spike may be left out, as wild.
      checks.add(
          () -> {
            Result result =
                Solver.adaptive().maxIterations(60).solve(job.boundary(Boundary.PERIODIC));
            double[] residuals = result.residuals(),
                used = Vectors.of(size, i -> Double.isNaN(residuals[i]) ? 3 : y[i]);
            assertEquals(
                Vectors.sum(used),
                Vectors.sum(result.toArray()),
                (result.problem().size() < size ? 0.05 : 0.01)
                    * Arrays.stream(used).map(Math::abs).sum(),
                name);
          });
    }
    assertAll(checks);
  }

  @ParameterizedTest
  @EnumSource(Data.class)
  void soIsOneWithStars(Data data) {
    for (int[] shape : new int[][] {{2, 2}, {3, 30}, {24, 31}, {1, 9, 9}}) {
      int size = Checks.size("the frame", shape);
      Image frame = Image.of(Vectors.of(size, values(data, size, new Draws(size))), shape);
      for (double fwhm : new double[] {0.3, 2, 15}) {
        for (Boundary boundary : Boundary.values()) {
          Reconstruction result =
              Solver.adaptive()
                  .stars()
                  .maxIterations(36)
                  .solve(Deconvolution.ofFwhm(frame, fwhm).boundary(boundary));
          assertTrue(
              Double.isFinite(
                  Vectors.sum(result.toArray())
                      + result.sources().doubleColumn("flux_error").sum()),
              result::toString);
        }
      }
    }
  }

  private static double[] solve(Deconvolution job) {
    return Solver.adaptive().maxIterations(60).solve(job).toArray();
  }
}
