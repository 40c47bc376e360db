package org.cbr4j.solve.stars;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.threads.Parallel;

/** Fits stars in turn, each beside the others' light, which it keeps up to date near them. */
final class StarSweep {
  private StarSweep() {}

  /**
   * Returns the stars that survive their fit. Bands of rows that are too far apart to touch are
   * fitted at once.
   */
  static List<Star> of(
      List<Star> stars, StarFrame frame, StarData data, float[] light, double scale) {
    Supplier<StarFit> fitter = () -> new StarFit(frame, data, light, scale);
    double height =
        5 * stars.stream().mapToDouble(fitter.get()::window).max().orElse(frame.rows) + 2;
    List<List<Star>> bands = Lists.of((int) (frame.rows / height) + 1, b -> new ArrayList<>());
    stars.stream()
        .sorted(
            Comparator.comparingDouble(
                star ->
                    star.hole() > 0 ? Double.NEGATIVE_INFINITY : -data.value(frame.pixel(star))))
        .forEach(star -> bands.get((int) (star.row() / height)).add(star));
    for (int first = 0; first < 2; first++) {
      int parity = first;
      Parallel.run(
          (bands.size() + 1 - parity) / 2,
          b -> sweep(bands.get(2 * b + parity), frame, fitter.get(), light));
    }
    return bands.stream().flatMap(List::stream).toList();
  }

  private static void sweep(List<Star> band, StarFrame frame, StarFit fit, float[] light) {
    List<Star> before = List.copyOf(band);
    band.clear();
    for (Star star : before) {
      Optional<Star> fitted = fit.fit(star);
      double reach = 2 * fit.window(star);
      frame.addLight(star, reach, -1, light);
      fitted.ifPresent(
          better -> {
            frame.addLight(better, reach, 1, light);
            band.add(better);
          });
    }
  }
}
