package org.cbr4j.internal.threads;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** Tells whatever shows progress, a terminal or a notebook, about jobs that turn out to be long. */
public final class Progress implements AutoCloseable {
  private static final long QUIET_NANOS = 1_000_000_000L;
  private static final long EVERY_NANOS = 200_000_000L;
  private static volatile @Nullable Supplier<Display> displays;
  private static volatile @Nullable Consumer<String> log;
  private static final ThreadLocal<Boolean> WITHIN_TIMED = ThreadLocal.withInitial(() -> false);

  /** One job's bar. */
  public interface Display {
    void show(String text, double fraction);

    void clear();
  }

  private final String label;
  private final long total;
  private final boolean timed;
  private final long began = System.nanoTime();
  private long due = began + QUIET_NANOS;
  private long loggedTenths;
  private @Nullable Display display;

  /** A job of at most {@code total} units, or of unknown size if that is not positive. */
  public Progress(String label, long total) {
    this(label, total, false);
  }

  private Progress(String label, long total, boolean timed) {
    this.label = label;
    this.total = total;
    this.timed = timed;
  }

  /**
   * A long job of just so many even units. It tells the time left, and hides the jobs within it.
   */
  public static Progress timed(String label, long total) {
    WITHIN_TIMED.set(true);
    return new Progress(label, total, true);
  }

  public static void showWith(@Nullable Supplier<Display> source) {
    displays = source;
  }

  /** Where no bar can be shown, a timed job writes a line at each tenth of its way. */
  public static void logWith(@Nullable Consumer<String> lines) {
    log = lines;
  }

  public void update(long done) {
    Supplier<Display> source = displays;
    Consumer<String> lines = log;
    if (source == null
        && timed
        && lines != null
        && 10 * done / total > loggedTenths
        && System.nanoTime() - due > 0) {
      loggedTenths = 10 * done / total;
      lines.accept(text(done));
    }
    if (source == null
        || System.nanoTime() - due < 0
        || Parallel.inJob()
        || (!timed && WITHIN_TIMED.get())) {
      return;
    }
    due = System.nanoTime() + EVERY_NANOS;
    if (display == null) {
      display = source.get();
    }
    display.show(text(done), total > 0 ? Math.min(1, (double) done / total) : 0);
  }

  private String text(long done) {
    double left = (System.nanoTime() - began) / 1e9 * (total - done) / Math.max(1, done);
    return label
        + ": "
        + done
        + (total > 0 ? " / " + total : "")
        + (!timed
            ? ""
            : left < 100
                ? Text.format(", %.0f s left", left)
                : Text.format(", %.0f min left", left / 60));
  }

  @Override
  public void close() {
    if (timed) {
      WITHIN_TIMED.remove();
    }
    if (display != null) {
      display.clear();
    }
  }
}
