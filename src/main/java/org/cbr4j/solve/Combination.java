package org.cbr4j.solve;

import java.util.BitSet;
import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.step.Snapshot;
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
    return rule.parts().size() > 1 ? "(" + rule + ")" : rule.name();
  }

  @Override
  List<StoppingRule> parts() {
    return Lists.join(first.parts(), second.parts());
  }

  @Override
  protected boolean trustsNoise() {
    return first.trustsNoise() || second.trustsNoise();
  }

  @Override
  protected boolean needsSecondRun() {
    return first.needsSecondRun() || second.needsSecondRun();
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
      private final BitSet heldA = new BitSet();
      private final BitSet heldB = new BitSet();
      private int k;

      @Override
      protected boolean isMet(Iterate iterate) {
        k = iterate.k();
        heldA.set(k, a.isMet(iterate));
        heldB.set(k, b.isMet(iterate));
        return both ? heldA.get(k) && heldB.get(k) : heldA.get(k) || heldB.get(k);
      }

      /**
       * Under "or", the choice is that of the rule that has fired, or else of the one that has
       * marked an iterate.
       */
      private Monitor chooser() {
        return heldA.get(k) || (!heldB.get(k) && a.marked() != null) ? a : b;
      }

      @Override
      protected double tau() {
        return Double.isNaN(a.tau()) ? b.tau() : a.tau();
      }

      @Override
      protected List<String> warnings(int chosen) {
        return both
            ? Lists.join(a.warnings(chosen), b.warnings(chosen))
            : chooser().warnings(chosen);
      }

      @Override
      @Nullable NoiseReading noise() {
        return a.noise() == null ? b.noise() : a.noise();
      }

      /**
       * A rule that chooses in hindsight holds from its choice on, and not only once it is sure.
       */
      @Override
      @Nullable Snapshot marked() {
        if (!both) {
          return chooser().marked();
        }
        Snapshot markA = a.marked(), markB = b.marked();
        if (markA != null && markB != null) {
          return markA.k() > markB.k() ? markA : markB;
        }
        Snapshot mark = markA != null ? markA : markB;
        int first = mark == null ? -1 : (markA != null ? heldB : heldA).nextSetBit(mark.k());
        return mark == null || first < 0 ? null : first == mark.k() ? mark : Snapshot.unkept(first);
      }

      @Override
      List<Monitor> parts() {
        return Lists.join(a.parts(), b.parts());
      }
    };
  }
}
