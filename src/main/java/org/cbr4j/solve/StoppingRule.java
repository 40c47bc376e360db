package org.cbr4j.solve;

import java.util.List;
import java.util.function.Predicate;
import org.cbr4j.internal.Wording;

/**
 * Decides when to stop. A rule is immutable; what it learns during a run lives in its {@link
 * Monitor}. Rules are tested from k = 1.
 */
public abstract class StoppingRule {
  private final String name;

  /** The name heads the rule's columns in a trace. */
  protected StoppingRule(String name) {
    this.name = name;
  }

  /** A rule that fires at the first iterate that passes a test, which must keep no state. */
  public static StoppingRule of(String name, Predicate<Iterate> test) {
    return new StoppingRule(name) {
      @Override
      protected Monitor monitor(Run run) {
        return new Monitor() {
          @Override
          protected boolean isMet(Iterate iterate) {
            return test.test(iterate);
          }

          @Override
          protected List<String> warnings(int k) {
            return k > 1
                ? List.of()
                : List.of(
                    "the rule "
                        + name
                        + " fired at the first iteration. If its test remembers anything, that is left over from an earlier run: Stop.below(..) gives each run fresh state");
          }
        };
      }
    };
  }

  /**
   * Starts to follow a run that has taken no step yet.
   *
   * @throws IllegalArgumentException if the rule does not fit the run's problem
   */
  protected abstract Monitor monitor(Run run);

  /**
   * Whether its stop depends on the stated level of the noise. Its result then warns if the data
   * contradict that level.
   */
  protected boolean trustsNoise() {
    return false;
  }

  /** Whether it follows the run with a second one, for which the run must keep float64 arrays. */
  protected boolean needsSecondRun() {
    return false;
  }

  /**
   * Says what to try if the rule has not fired by the iteration limit. The warning ends with it.
   */
  protected String adviceAtLimit() {
    return Wording.of("Raise the limit ({maxIterations(n)})");
  }

  /** The rule's name, with any setting that differs from the default. */
  public final String name() {
    return name;
  }

  /**
   * Fires at the first iterate at which both rules hold. A rule that chooses in hindsight, such as
   * {@code Stop.auto()}, holds from its choice on.
   */
  public final StoppingRule and(StoppingRule other) {
    return new Combination(this, other, true);
  }

  /** Fires as soon as either rule does. */
  public final StoppingRule or(StoppingRule other) {
    return new Combination(this, other, false);
  }

  /** The simple rules inside this one, in the order of {@link Monitor#parts}. */
  List<StoppingRule> parts() {
    return List.of(this);
  }

  @Override
  public final String toString() {
    return name;
  }
}
