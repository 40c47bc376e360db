package org.cbr4j.solve;

/**
 * Whatever a solver takes: a bare {@link Problem}, or something that poses one and knows what its
 * solution means, such as a flare's data.
 *
 * @param <R> the kind of result
 */
public interface Solvable<R extends Result> {
  /** The operator, data and noise. */
  Problem problem();

  /** Dresses a result of {@link #problem()}. The solver calls this. */
  R present(Result result);
}
