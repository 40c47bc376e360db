package org.cbr4j.internal.threads;

import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Hands what an interrupted job had reached to a notebook, whose cell may never have assigned it.
 * Elsewhere it does nothing.
 */
public final class StoppedCell {
  private static final ThreadLocal<Boolean> WITHIN = ThreadLocal.withInitial(() -> false);

  private static volatile @Nullable Consumer<Object> keeper;

  private StoppedCell() {}

  public static void keepWith(Consumer<Object> other) {
    keeper = other;
  }

  /**
   * Runs a job that throws {@link CancellationException} unless it has finished some of its work.
   */
  public static <T> T keepResultOf(Supplier<T> job) {
    return keepResultOf(job, result -> 1);
  }

  /**
   * Runs a job that is worth nothing unless it ends. If it does not, what it started from is kept.
   */
  public static <T> T orKeep(Object start, Supplier<T> job) {
    try {
      return job.get();
    } catch (CancellationException e) {
      keepResultOf(() -> start);
      throw e;
    }
  }

  /**
   * Runs a job that a user may have called. One that is part of another is left to that.
   *
   * @throws CancellationException if it was interrupted before its first step. That ends a cell's
   *     loop, which would otherwise go on to store one flat start after another
   */
  public static <T> T keepResultOf(Supplier<T> job, ToIntFunction<T> steps) {
    Consumer<Object> notebook = keeper;
    if (notebook == null || WITHIN.get() || Jobs.isWorker()) {
      return job.get();
    }
    WITHIN.set(true);
    try {
      T result = job.get();
      if (Thread.currentThread().isInterrupted()) {
        if (steps.applyAsInt(result) == 0) {
          throw new CancellationException("the cell was stopped");
        }
        notebook.accept(result);
      }
      return result;
    } finally {
      WITHIN.remove();
    }
  }
}
