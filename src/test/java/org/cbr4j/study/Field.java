package org.cbr4j.study;

import java.util.function.DoubleBinaryOperator;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;

/** Scenes that fill their frame, and so get ten times the counts. */
public enum Field implements Kind {
  /** Unresolved stars, with fluxes that span a factor of 100. */
  STARS,
  /** A tilted exponential disc with a nucleus, under a few stars. */
  GALAXY,
  /** Dead leaves: overlapping discs of radius r drawn as 1/r³, the usual model of photographs. */
  TEXTURE,
  /** An elliptical body with hot and cold inserts. */
  PHANTOM,
  /** Galaxies and stars whose fluxes span a factor of 3000. */
  DEEP_FIELD,
  /** Mottled nuclei with sharp edges, among small bright spots. */
  CELLS,
  /** Thin, curved filaments. */
  FIBRES;

  private static final int SIDE = 64;

  @Override
  public double brightness() {
    return 10;
  }

  @Override
  public Image scene(long seed) {
    Draws draws = new Draws(seed * 10 + name().length() * 2_000_003L + name().charAt(0));
    DoubleBinaryOperator between = (low, high) -> low + (high - low) * draws.uniform();
    double[] values = new double[SIDE * SIDE];
    int stars = 0;
    switch (this) {
      case STARS -> stars = (int) between.applyAsDouble(15, 60);
      case GALAXY -> {
        Ellipse disc = Ellipse.draw(between, 6, 5, 10);
        paint(values, disc, (r, old) -> 0.15 * Math.exp(-r) + 0.3 * Math.exp(-12 * r * r));
        stars = (int) between.applyAsDouble(3, 12);
      }
      case TEXTURE -> {
        java.util.Arrays.fill(values, 1);
        for (int leaf = 0; leaf < 1500; leaf++) {
          double radius = 1 / Math.sqrt(between.applyAsDouble(1 / 900.0, 1 / 2.0));
          double level = Math.exp(0.7 * draws.normal());
          paint(values, Ellipse.draw(between, 36, radius, radius), (r, old) -> r < 1 ? level : old);
        }
      }
      case DEEP_FIELD -> {
        for (int left = (int) between.applyAsDouble(5, 12); left > 0; left--) {
          double peak = 0.1 * Math.pow(300, -draws.uniform());
          paint(values, Ellipse.draw(between, 30, 1.5, 6), (r, old) -> old + peak * Math.exp(-r));
        }
        stars = (int) between.applyAsDouble(4, 12);
      }
      case CELLS -> {
        for (int left = (int) between.applyAsDouble(2, 6); left > 0; left--) {
          double level = between.applyAsDouble(0.03, 0.2);
          Ellipse nucleus = Ellipse.draw(between, 26, 7, 13);
          paint(
              values,
              nucleus,
              (r, old) -> old + level / (1 + Math.exp(Math.min(50, 20 * (r - 1)))));
        }
        for (int left = 60; left > 0; left--) {
          double change = between.applyAsDouble(-0.4, 0.6);
          paint(
              values,
              Ellipse.draw(between, 32, 1.5, 4),
              (r, old) -> old * (1 + change * Math.exp(-r * r)));
        }
        stars = (int) between.applyAsDouble(5, 25);
      }
      case FIBRES -> {
        for (int left = (int) between.applyAsDouble(5, 14); left > 0; left--) {
          double level = Math.pow(10, -draws.uniform());
          Ellipse arc = Ellipse.draw(between, 50, 30, 60);
          paint(values, arc, (r, old) -> old + level * Math.exp(-Math.pow((r - 1) * arc.minor, 2)));
        }
      }
      case PHANTOM -> {
        paint(values, Ellipse.draw(between, 2, 24, 29), (r, old) -> r < 1 ? 1 : old);
        for (int left = (int) between.applyAsDouble(3, 9); left > 0; left--) {
          double level = left % 3 == 0 ? 0.1 : between.applyAsDouble(1.5, 5);
          paint(values, Ellipse.draw(between, 13, 2, 8), (r, old) -> r < 1 ? level : old);
        }
      }
    }
    Scene points = Scene.on(Grid.ofPixels(SIDE, SIDE));
    for (; stars > 0; stars--) {
      points =
          points.gaussian(
              between.applyAsDouble(3, 60),
              between.applyAsDouble(3, 60),
              0.6,
              this == DEEP_FIELD
                  ? 3 * Math.pow(3000, -draws.uniform())
                  : Math.pow(100, -Math.sqrt(draws.uniform())));
    }
    double[] light = points.image().toArray();
    java.util.Arrays.setAll(values, at -> values[at] + light[at]);
    return points.image().with(values);
  }

  /** Replaces each pixel by a function of its elliptical radius and its value. */
  private static void paint(double[] values, Ellipse shape, DoubleBinaryOperator brush) {
    for (int at = 0; at < values.length; at++) {
      values[at] =
          brush.applyAsDouble(shape.radius(at % SIDE, Math.floorDiv(at, SIDE)), values[at]);
    }
  }

  private record Ellipse(double x, double y, double major, double minor, double cos, double sin) {
    static Ellipse draw(DoubleBinaryOperator between, double reach, double least, double most) {
      double major = between.applyAsDouble(least, most), turn = between.applyAsDouble(0, Math.PI);
      return new Ellipse(
          31.5 + between.applyAsDouble(-reach, reach),
          31.5 + between.applyAsDouble(-reach, reach),
          major,
          major * between.applyAsDouble(0.6, 1),
          Math.cos(turn),
          Math.sin(turn));
    }

    double radius(double column, double row) {
      double along = ((column - x) * cos + (row - y) * sin) / major,
          across = ((row - y) * cos - (column - x) * sin) / minor;
      return Math.sqrt(along * along + across * across);
    }
  }
}
