package org.cbr4j.solve.outcome;

import java.util.List;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.noise.NoiseReading;
import org.cbr4j.solve.step.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * What one rule made of a finished run.
 *
 * @param choice the iterate at which it fired, if it did
 * @param noise what it measured, if it does
 * @param hasSides whether it compares figures of the run, as a count of steps does not
 * @param advice what to try if it did not fire
 */
public record Verdict(
    StoppingRule rule,
    double tau,
    @Nullable Snapshot choice,
    @Nullable NoiseReading noise,
    boolean trustsNoise,
    boolean hasSides,
    String advice,
    List<Finding> findings) {}
