package org.cbr4j.solve;

/** Why a run ended. */
public enum StopReason {
  /** The stopping rule fired. */
  RULE_MET,
  /** The iteration limit came first. */
  ITERATION_LIMIT,
  /** The thread was interrupted. */
  INTERRUPTED
}
