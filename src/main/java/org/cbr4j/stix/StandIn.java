package org.cbr4j.stix;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Point;
import org.cbr4j.image.Scene;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;

/**
 * An invented flare, through STIX's real grids: a hot loop, and two footpoints that flash first.
 */
final class StandIn {
  private static final Instant START = Instant.parse("2022-11-11T11:11:00Z");
  private static final int MINUTES = 60;
  private static final double[] EDGES = {4, 6, 10, 14, 18, 28};
  private static final Grid GRID = new Grid(65, 65, 2, 820, 150);
  private static final Pointing POINTING = new Pointing(-1.5, -5, 93, 0, List.of());

  /** Each source gives one pixel these mean counts per minute at its peak, channel by channel. */
  private static final double[] THERMAL = {3000, 6000, 900, 100, 10};

  private static final double[] HARD = {50, 150, 150, 120, 160};

  private StandIn() {}

  static StixData flare(long seed) {
    double[] loop = pattern(Scene.on(GRID).loop(26, 32, 13, -70, 70, 3.5, 1).image());
    double[] feet = pattern(Scene.on(GRID).gaussian(30, 20, 2, 1).gaussian(30, 44, 2, 0.8).image());
    Draws draws = new Draws(seed);
    double[][][][] counts = new double[MINUTES][32][8][THERMAL.length];
    List<PixelData.Frame> frames = new ArrayList<>();
    for (int minute = 0; minute < MINUTES; minute++) {
      double hot = Math.exp(minute < 26 ? (minute - 26) / 1.5 : (26 - minute) / 5.0);
      double flash = Math.exp(-Math.pow(minute - 25, 2) / 2);
      for (int row = 0; row < loop.length; row++) {
        int detector = Subcollimator.ALL.get(row / 4).index();
        for (int channel = 0; channel < THERMAL.length; channel++) {
          double mean = hot * THERMAL[channel] * loop[row] + flash * HARD[channel] * feet[row] + 2;
          counts[minute][detector][row % 4][channel] = draws.poisson(mean);
          counts[minute][detector][row % 4 + 4][channel] = draws.poisson(mean);
        }
      }
      frames.add(
          new PixelData.Frame(
              new TimeRange(START.plusSeconds(60L * minute), START.plusSeconds(60L * minute + 60)),
              60,
              new PixelData.State(0, (1L << 32) - 1, 0xff),
              Collections.nCopies(16, 0.0)));
    }
    PixelData pixels =
        new PixelData(
            "the simulation",
            frames,
            Lists.of(EDGES.length - 1, c -> new EnergyBand(EDGES[c], EDGES[c + 1])),
            (frame, detector, pixel, channel) -> counts[frame][detector][pixel][channel],
            PixelData.Counts.NONE,
            new Observer(Stix.TELESCOPE, -21.5, 7.9, 9.31e10),
            true,
            false);
    return new StixData(pixels, time -> POINTING);
  }

  /** Returns the 96 rows' response to a scene, scaled to a mean of 1. */
  private static double[] pattern(Image scene) {
    List<Bin> bins =
        Lists.of(
            4 * Subcollimator.ALL.size(),
            row ->
                new ColumnCounts(Subcollimator.ALL.get(row / 4), row % 4, 0, 0, 1)
                    .row(POINTING, new Point(GRID.centerX(), GRID.centerY())));
    double[] mean = new ModulationOperator(bins, new Point(0, 0), GRID).apply(scene.toArray());
    return Vectors.scaled(mean, mean.length / Vectors.sum(mean));
  }
}
