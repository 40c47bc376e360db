package org.cbr4j.solve;

import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.solve.internal.Snapshot;
import org.cbr4j.solve.internal.noise.NoiseReading;
import org.jspecify.annotations.Nullable;

/** Two rules joined by and, or by or. */
final class Combination extends StoppingRule {
  private final StoppingRule first;
  private final StoppingRule second;
  private final boolean both;

  Combination(StoppingRule first, StoppingRule second, boolean both) {
    super(nested(first) + (both ? " and " : " or ") + nested(second));
    this.first = first;
    this.second = second;
    this.both = both;
  }

  private static String nested(StoppingRule rule) {
    return rule instanceof Combination ? "(" + rule + ")" : rule.name();
  }

  @Override
  List<StoppingRule> parts() {
    return Stream.concat(first.parts().stream(), second.parts().stream()).toList();
  }

  @Override
  protected boolean trustsNoise() {
    return first.trustsNoise() || second.trustsNoise();
  }

  @Override
  protected String adviceAtLimit() {
    return first.adviceAtLimit();
  }

  @Override
  protected Monitor monitor(Run run) {
    Monitor a = first.monitor(run);
    Monitor b = second.monitor(run);
    return new Monitor() {
      private boolean metA;
      private boolean metB;

      @Override
      protected boolean isMet(Iterate iterate) {
        metA = a.isMet(iterate);
        metB = b.isMet(iterate);
        return both ? metA && metB : metA || metB;
      }

      @Override
      protected double tau() {
        return Double.isNaN(a.tau()) ? b.tau() : a.tau();
      }

      @Override
      protected List<String> warnings(int k) {
        return Stream.concat(
                a.warnings(k).stream().filter(w -> metA), b.warnings(k).stream().filter(w -> metB))
            .toList();
      }

      @Override
      @Nullable NoiseReading noise() {
        return a.noise() == null ? b.noise() : a.noise();
      }

      @Override
      @Nullable Snapshot marked() {
        if (both) {
          return null;
        }
        return metA || (!metB && a.marked() != null) ? a.marked() : b.marked();
      }

      @Override
      List<Monitor> parts() {
        return Stream.concat(a.parts().stream(), b.parts().stream()).toList();
      }
    };
  }
}
