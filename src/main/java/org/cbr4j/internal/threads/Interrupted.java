package org.cbr4j.internal.threads;

import java.util.function.Consumer;

/**
 * Hands what an interrupted job had reached to a notebook, whose cell may never have assigned it.
 */
public final class Interrupted {
  private static volatile Consumer<Object> keeper = reached -> {};

  private Interrupted() {}

  public static void keepWith(Consumer<Object> other) {
    keeper = other;
  }

  /**
   * Returns a job's result, which is handed over if this thread was interrupted. Every later job of
   * such a thread ends before its first step, and must not displace it.
   */
  public static <T> T offer(T result, int steps) {
    if (steps > 0 && Thread.currentThread().isInterrupted() && !Parallel.inJob()) {
      keeper.accept(result);
    }
    return result;
  }
}
