package org.cbr4j.solve;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A solver's state. It changes only between being copied and being handed to a new solver. */
final class SolverSettings {
  /** The noise that the step is for, or null to follow the problem. */
  final @Nullable Noise noise;

  @Nullable StoppingRule rule;
  List<StoppingRule> watched = List.of();
  List<Consumer<Iterate>> observers = List.of();
  double @Nullable [] start;
  int @Nullable [] startShape;
  @Nullable Integer limit;
  boolean keepGoing;
  boolean accelerated;

  /** Whether the data are a bootstrap's, whose noise needs no check. */
  boolean resampling;

  SolverSettings(@Nullable Noise noise) {
    this.noise = noise;
  }

  SolverSettings(SolverSettings other) {
    noise = other.noise;
    rule = other.rule;
    watched = other.watched;
    observers = other.observers;
    start = other.start;
    startShape = other.startShape;
    limit = other.limit;
    keepGoing = other.keepGoing;
    accelerated = other.accelerated;
    resampling = other.resampling;
  }

  /** Leaves one rule, or none, and nothing that watches. */
  void alone(@Nullable StoppingRule only) {
    rule = only;
    watched = List.of();
    observers = List.of();
    keepGoing = false;
  }

  int limit() {
    return limit == null ? Solver.DEFAULT_ITERATIONS : limit;
  }
}
