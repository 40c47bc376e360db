package org.cbr4j.image.check;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** Checks a signal's axis. */
final class SignalAxis {
  private static final int LEAST_RAMP = 20;

  private SignalAxis() {}

  static List<Finding> uneven(Frame frame) {
    List<Double> places = frame.image().metadata().axes().places();
    var steps =
        IntStream.range(1, places.size())
            .mapToDouble(i -> Math.abs(places.get(i) - places.get(i - 1)))
            .summaryStatistics();
    if (steps.getMax() > 1.5 * steps.getMin()
        && !Vectors.isRoundedRamp(Vectors.of(places, place -> place))) {
      return List.of(
          Kind.UNEVEN_AXIS.finding(
              "the axis has uneven steps, from %s to %s, but the PSF is applied sample by sample. Resample the signal if its blur is constant along the axis",
              Text.number(steps.getMin(), 3), Text.number(steps.getMax(), 3)));
    }
    return List.of();
  }

  /** No measured signal takes like steps all the way, but a column of wavelengths does. */
  static List<Finding> asData(Frame frame) {
    double[] y = RawImage.values(frame.image());
    double step = (y[y.length - 1] - y[0]) / (y.length - 1);
    if (y.length >= LEAST_RAMP
        && Nd.squeeze(frame.image().shape()).length == 1
        && frame.image().count('Z') == 1
        && IntStream.range(1, y.length)
            .allMatch(i -> Math.abs((y[i] - y[i - 1]) / step - 1) < 0.5)) {
      return List.of(
          Kind.AXIS_AS_DATA.finding(
              "the data run evenly from %s to %s, as an axis does. If they are wavelengths or times, the values are missing or in another column ({column(..)})",
              Text.number(y[0]), Text.number(y[y.length - 1])));
    }
    return List.of();
  }
}
