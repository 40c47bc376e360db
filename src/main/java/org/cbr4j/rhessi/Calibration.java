package org.cbr4j.rhessi;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** Compares the detectors of one interval and band, each of which should see the same flux. */
final class Calibration {
  /** A detector is far off if its flux is wrong by this factor, and by five standard errors. */
  private static final double OUTLIER_FACTOR = 2;

  /**
   * No error is taken to be under this fraction of its detector's median. SIGAMP comes from a roll
   * bin's own counts, so one that happens to have almost none claims to be the best measured.
   */
  private static final double ERROR_FLOOR = 0.75;

  private final Map<Integer, List<Visibility>> byDetector;
  private final double meanFlux;

  Calibration(List<Visibility> slot) {
    byDetector =
        slot.stream()
            .collect(
                Collectors.groupingBy(Visibility::detector, TreeMap::new, Collectors.toList()));
    meanFlux =
        byDetector.values().stream()
            .mapToDouble(rows -> mean(rows, Visibility::flux))
            .filter(flux -> flux > 0)
            .average()
            .orElse(0);
  }

  private static double mean(List<Visibility> rows, ToDoubleFunction<Visibility> value) {
    return rows.stream().mapToDouble(value).average().orElse(0);
  }

  /** Returns the factor that scales a detector's mean flux to the mean over all detectors. */
  double factor(int detector) {
    double flux = mean(byDetector.getOrDefault(detector, List.of()), Visibility::flux);
    return flux > 0 ? meanFlux / flux : 1;
  }

  List<Finding> warnings(List<Integer> used, boolean scaled) {
    List<Finding> warnings = new ArrayList<>();
    // The median is the reference, since a faulty detector drags the mean with it.
    double median = Vectors.median(byDetector.values(), rows -> mean(rows, Visibility::flux));
    byDetector.forEach(
        (detector, rows) -> {
          double flux = mean(rows, Visibility::flux);
          double error = mean(rows, Visibility::sigma) / Math.sqrt(rows.size());
          if (used.contains(detector)
              && median > 0
              && (flux > OUTLIER_FACTOR * median || flux < median / OUTLIER_FACTOR)
              && Math.abs(flux - median) > 5 * error) {
            warnings.add(
                Kind.DETECTOR.finding(
                    "detector %d is far off: it sees %s times the flux of the others%s. Leave it out ({detectors(..)})",
                    detector,
                    Text.number(flux / median, 2),
                    scaled && flux > 0 ? ", and was scaled to match" : ""));
          }
        });
    return warnings;
  }

  static List<Visibility> withFlooredErrors(List<Visibility> rows) {
    Map<Integer, Double> floors = new HashMap<>();
    new Calibration(rows)
        .byDetector.forEach(
            (detector, own) ->
                floors.put(detector, ERROR_FLOOR * Vectors.median(own, Visibility::sigma)));
    return Lists.map(
        rows,
        row -> row.withSigma(Math.max(row.sigma(), floors.getOrDefault(row.detector(), 0.0))));
  }
}
