package org.cbr4j.plot.drawing;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cbr4j.internal.Text;

/** Round numbers for an axis. */
public final class Ticks {
  private Ticks() {}

  /** Returns at most about {@code count} multiples of 1, 2 or 5 times a power of ten. */
  static double[] linear(double low, double high, int count) {
    double rough = (high - low) / count, power = Math.pow(10, Math.floor(Math.log10(rough)));
    double step =
        power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    double first = Math.ceil(low / step);
    return IntStream.rangeClosed(0, count)
        .mapToDouble(i -> (first + i) * step)
        .filter(tick -> tick <= high)
        .toArray();
  }

  /**
   * Returns linear ticks, with more than {@code count} if need be, since one tick gives no scale.
   * Five steps always make two ticks.
   */
  static double[] atLeastTwo(double low, double high, int count) {
    double[] ticks = linear(low, high, Math.max(2, count));
    return ticks.length > 1 || count >= 5 ? ticks : atLeastTwo(low, high, count + 1);
  }

  static double[] logarithmic(double low, double high) {
    double decades = Math.log10(high) - Math.log10(low);
    if (decades < 0.8) {
      return linear(low, high, 6);
    }
    int every = (int) Math.ceil(decades / 7);
    double[] multiples = decades < 1.8 ? new double[] {1, 2, 5} : new double[] {1};
    return IntStream.rangeClosed(
            (int) Math.floor(Math.log10(low)), (int) Math.ceil(Math.log10(high)))
        .filter(power -> power % every == 0)
        .boxed()
        .flatMapToDouble(power -> Arrays.stream(multiples).map(m -> m * Math.pow(10, power)))
        .filter(tick -> tick >= low && tick <= high)
        .toArray();
  }

  /**
   * Labels a tick in the style of its whole axis, which has powers of ten if any tick needs one.
   */
  public static String label(double tick, double[] all) {
    boolean powers =
        Arrays.stream(all)
            .map(Math::abs)
            .anyMatch(size -> size >= 1e5 || (size < 1e-3 && size > 0));
    return powers && tick != 0
        ? Text.format("%.5e", tick).replaceAll("\\.?0*e\\+?(-?)0?", "e$1")
        : Text.number(tick);
  }
}
