package org.cbr4j.internal.threads;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/**
 * Tells a terminal or a notebook about jobs that turn out to be long. There is one bar: a job
 * within another adds its words to that one's.
 */
public final class Progress implements AutoCloseable {
  private static final long QUIET_NANOS = 1_000_000_000L;
  private static final long EVERY_NANOS = 200_000_000L;
  private static volatile @Nullable Supplier<Display> displays;
  private static volatile @Nullable Consumer<String> log;
  private static final ThreadLocal<@Nullable Progress> INNERMOST = new ThreadLocal<>();

  /** One job's bar. */
  public interface Display {
    void show(String text, double fraction);

    void clear();
  }

  private final String label;
  private final long total;
  private final boolean timed;
  private final @Nullable Progress outer = INNERMOST.get();
  private final long began = System.nanoTime();
  private long due = began + QUIET_NANOS;
  private long done;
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
    INNERMOST.set(this);
  }

  /** A long job of just so many even units. It tells the time left. */
  public static Progress timed(String label, long total) {

    return new Progress(label, total, true);
  }

  public static void showWith(@Nullable Supplier<Display> source) {
    displays = source;
  }

  /** Where no bar can be shown, a timed job writes a line at each tenth of its way. */
  public static void logWith(@Nullable Consumer<String> lines) {
    log = lines;
  }

  /** Counts one more unit of this thread's innermost job, for code that is not handed that job. */
  public static void tick() {
    Progress current = INNERMOST.get();
    if (current != null) {
      current.update(current.done + (current.total > 0 ? 0 : 1));
    }
  }

  public void update(long units) {
    done = units;
    Supplier<Display> source = displays;
    Consumer<String> lines = log;
    if (source != null && !Jobs.isWorker()) {
      show(source, this);
    } else if (timed
        && lines != null
        && 10 * done / total > loggedTenths
        && System.nanoTime() - due > 0) {
      loggedTenths = 10 * done / total;
      lines.accept(text());
    }
  }

  private void show(Supplier<Display> source, Progress innermost) {
    // A job of one part leaves the bar to that part.
    if (outer != null && outer.total != 1) {
      outer.show(source, innermost);
    } else if (System.nanoTime() - due >= 0) {
      due = System.nanoTime() + EVERY_NANOS;
      display = display == null ? source.get() : display;
      display.show(innermost.text(), total > 0 ? Math.min(1, (double) done / total) : 0);
    }
  }

  private String text() {
    double left = (System.nanoTime() - began) / 1e9 * (total - done) / Math.max(1, done);
    return (outer == null || outer.total == 1 ? "" : outer.text() + "; ")
        + label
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
    INNERMOST.set(outer);
    if (display != null) {
      display.clear();
    }
  }
}
