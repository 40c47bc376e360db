package org.cbr4j.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells whatever shows progress, a terminal or a notebook, about jobs that turn out to be long. */
public final class Progress implements AutoCloseable {
  private static final long QUIET_NANOS = 1_000_000_000L;
  private static final long EVERY_NANOS = 200_000_000L;
  private static volatile @Nullable Supplier<Display> displays;

  /** One job's bar. */
  public interface Display {
    void show(String text, double fraction);

    void clear();
  }

  private final String label;
  private final long total;
  private long due = System.nanoTime() + QUIET_NANOS;
  private @Nullable Display display;

  /** A job of at most {@code total} units, or of unknown size if that is not positive. */
  public Progress(String label, long total) {
    this.label = label;
    this.total = total;
  }

  public static void showWith(@Nullable Supplier<Display> source) {
    displays = source;
  }

  public void update(long done) {
    Supplier<Display> source = displays;
    if (source == null || System.nanoTime() - due < 0 || Parallel.inJob()) {
      return;
    }
    due = System.nanoTime() + EVERY_NANOS;
    if (display == null) {
      display = source.get();
    }
    display.show(
        label + ": " + done + (total > 0 ? " / " + total : ""),
        total > 0 ? Math.min(1, (double) done / total) : 0);
  }

  @Override
  public void close() {
    if (display != null) {
      display.clear();
    }
  }
}
