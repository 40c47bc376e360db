package org.cbr4j.rhessi;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.cbr4j.Fixtures;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.flare.Waves;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Contract;
import org.cbr4j.solve.Run;
import org.cbr4j.solve.Solver;
import org.junit.jupiter.api.Test;

class ModulationOperatorTest {
  @Property(tries = 60, seed = "1")
  void meetsTheContractOnAnyGrid(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 40) int width,
      @ForAll @IntRange(min = 1, max = 21) int height,
      @ForAll boolean stacked) {
    Random random = new Random(seed);
    List<Bin> bins = new ArrayList<>();
    for (int row = 1 + random.nextInt(150); row > 0; row--) {
      int detector = 1 + random.nextInt(stacked ? 2 : 9);
      double roll = 2 * Math.PI * (stacked ? random.nextInt(6) / 6.0 : random.nextDouble());
      bins.add(
          new Bin(
              detector,
              Collimators.kx(detector, roll),
              Collimators.ky(detector, roll),
              7 * random.nextDouble(),
              0.1 + random.nextDouble(),
              random.nextDouble(),
              0,
              0,
              0));
    }
    Grid grid = new Grid(width, height, 1.7, 905, -240);
    double[][] matrix =
        bins.stream()
            .map(
                bin ->
                    Vectors.of(
                        width * height,
                        j ->
                            bin.weight()
                                * (1
                                    + bin.amplitude()
                                        * Math.cos(
                                            bin.kx() * (grid.x(j % width) - 900)
                                                + bin.ky() * (grid.y(Math.floorDiv(j, width)) + 250)
                                                + bin.phase()))))
            .toArray(double[][]::new);
    Contract.check(new ModulationOperator(bins, new Point(900, -250), grid), matrix, 1e-11);
  }

  @Test
  void oppositeRollsShareAWave() {
    assertEquals(
        (32 + 32 + 16 + 12 + 8 + 6) / 2,
        new Waves(Rhessi.read(Fixtures.real(Fixtures.EVENTS)).rows().bins()).kx.length);
  }

  @Test
  void aWarmStepAllocatesNothing() {
    var threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    Run run = Solver.em().start(Rhessi.simulate(Scene.paper()).poisson(1));
    long bytes = 1;
    // Until the compiler has finished, vectors are boxed.
    for (int batch = 0; batch < 1000 && bytes > 0; batch++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int k = 0; k < 100; k++) {
        run.step().cbrExpectation();
      }
      bytes = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertEquals(0, bytes);
  }
}
