package org.cbr4j.solve.step;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Settings;
import org.cbr4j.solve.Iterate;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.matrix.Prior;
import org.cbr4j.solve.noise.NoiseLine;
import org.cbr4j.solve.stars.StarScale;
import org.jspecify.annotations.Nullable;

/** A solver's state. */
public final class SolverSettings extends Settings<SolverSettings> {
  public static final Accessor<Solver, SolverSettings> OF = new Accessor<>(Solver.class);
  public static final Accessor<SolverSettings, Solver> SOLVER = new Accessor<>(Solver.class);

  public static final int DEFAULT_ITERATIONS = 10_000;
  private static final int DEFAULT_ADAPTIVE_ITERATIONS = 500;

  /** The noise that the step is for, or null to follow the problem. */
  public final @Nullable Noise noise;

  public @Nullable StoppingRule rule;
  public List<StoppingRule> watched = List.of();
  public List<Consumer<Iterate>> observers = List.of();
  public double @Nullable [] start;
  public int @Nullable [] startShape;
  public @Nullable Integer limit;
  public boolean keepGoing;

  /**
   * Whether the run is one of a larger job's, which has it checked only if it wants the findings.
   */
  public boolean isPart;

  public boolean accelerated;

  /** The strength of the adaptive solver's smoothing, or 0 for plain EM and ISRA. */
  public double smoothing;

  /** The noise that the adaptive solver takes over from another run, instead of measuring it. */
  public @Nullable NoiseLine measured;

  /** Whether stars are fitted, or null if that is done where the frame holds true points. */
  public @Nullable Boolean fitsStars;

  /** The FWHM at which the result is drawn, in pixels; or null for what the PSF calls for. */
  public @Nullable Double resolution;

  /** The stars' width that it takes over from another run. */
  public @Nullable StarScale starScale;

  /** The priors that a matrix's fit tries, or none for all. */
  public List<Prior> shortlist = List.of();

  public SolverSettings(@Nullable Noise noise) {
    this.noise = noise;
  }

  /** Returns a solver whose runs are {@linkplain #isPart parts} of a larger job. */
  public static Solver forParts(Solver solver) {
    return SOLVER.apply(OF.apply(solver).with(s -> s.isPart = true));
  }

  public boolean isAdaptive() {
    return smoothing > 0;
  }

  /** Leaves one rule, or none, and nothing that watches. */
  public void alone(@Nullable StoppingRule only) {
    rule = only;
    watched = List.of();
    observers = List.of();
    keepGoing = false;
  }

  /** The rule that stops the run, if there is one, and then those that watch it. */
  public List<StoppingRule> rules() {
    return Stream.concat(Stream.ofNullable(rule), watched.stream()).toList();
  }

  public int limit() {
    return limit != null ? limit : smoothing > 0 ? DEFAULT_ADAPTIVE_ITERATIONS : DEFAULT_ITERATIONS;
  }
}
