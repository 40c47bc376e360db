package org.cbr4j.study;

import java.util.function.DoubleBinaryOperator;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;

/** Sources like those of flares, on a dark ground. */
public enum Family implements Kind {
  COMPACT,
  FOOTPOINTS,
  LOOP,
  EXTENDED,
  MIXED;

  @Override
  public Image scene(long seed) {
    Draws draws = new Draws(seed * 10 + name().length() * 1_000_003L + name().charAt(0));
    DoubleBinaryOperator between = (low, high) -> low + (high - low) * draws.uniform();
    Scene scene = Scene.on(new Grid(64, 64, 1.25, 0, 0));
    double x = between.applyAsDouble(26, 38),
        y = between.applyAsDouble(26, 38),
        turn = between.applyAsDouble(0, 360);
    double radius = between.applyAsDouble(7, 14);
    double dx = radius * Math.cos(Math.toRadians(turn)),
        dy = radius * Math.sin(Math.toRadians(turn));
    switch (this) {
      case COMPACT -> {
        for (int left = (int) between.applyAsDouble(2, 6); left > 0; left--) {
          scene =
              scene.gaussian(
                  between.applyAsDouble(12, 52),
                  between.applyAsDouble(12, 52),
                  between.applyAsDouble(0.65, 1.1),
                  between.applyAsDouble(0.4, 1.6));
        }
      }
      case FOOTPOINTS ->
          scene =
              scene
                  .gaussian(x + dx, y + dy, between.applyAsDouble(1.4, 3), 1)
                  .gaussian(
                      x - dx, y - dy, between.applyAsDouble(1.4, 3), between.applyAsDouble(0.4, 1));
      case LOOP ->
          scene =
              scene.loop(
                  x,
                  y,
                  radius + 2,
                  turn,
                  turn + between.applyAsDouble(130, 200),
                  between.applyAsDouble(1.5, 3),
                  1);
      case EXTENDED ->
          scene =
              scene
                  .gaussian(x, y, between.applyAsDouble(4.5, 9), 1)
                  .gaussian(
                      x + dx / 2,
                      y + dy / 2,
                      between.applyAsDouble(4, 7),
                      between.applyAsDouble(0, 0.6));
      case MIXED ->
          scene =
              scene
                  .gaussian(x + dx, y + dy, between.applyAsDouble(1, 2), 1)
                  .gaussian(
                      x - dx, y - dy, between.applyAsDouble(1, 2), between.applyAsDouble(0.5, 1))
                  .gaussian(
                      x - dy / 2,
                      y + dx / 2,
                      between.applyAsDouble(4, 7),
                      between.applyAsDouble(0.08, 0.4));
    }
    return scene.image();
  }
}
