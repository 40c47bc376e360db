package org.cbr4j.internal.threads;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.cbr4j.internal.Vectors;
import org.jspecify.annotations.Nullable;

/** Shares one loop or product among the cores. {@link Jobs} does that for many independent runs. */
public final class Parallel {
  public static final int CORES = Runtime.getRuntime().availableProcessors();

  /** Below this many operations a part, waking a thread costs more than it saves. */
  private static final long LEAST_WORK = 100_000;

  private static final int MOST_PARTS = 16;

  private static final int BLOCK = 1 << 16;

  private Parallel() {}

  /** Holds the helper threads, which start only when a product is large enough to need them. */
  private static final class Shared {
    static final WorkerThreads CREW = new WorkerThreads(Math.min(CORES, MOST_PARTS) - 1);
  }

  /** Into how many parts to cut this many operations. */
  public static int parts(long work) {
    return (int) Math.max(1, Math.min(Math.min(CORES, MOST_PARTS), work / LEAST_WORK));
  }

  /**
   * Cuts the work into several parts for each thread, so that a thread which starts late does less.
   */
  public static int slices(long work) {
    return parts(work) == 1 ? 1 : (int) Math.min(8L * parts(work), work / LEAST_WORK);
  }

  /** Where a part begins, when {@code count} items are cut evenly. */
  public static int edge(int count, int part, int parts) {
    return (int) ((long) count * part / parts);
  }

  public static void run(int parts, IntConsumer part) {
    if (parts == 1 || Jobs.isWorker()) {
      for (int p = 0; p < parts; p++) {
        part.accept(p);
      }
    } else {
      Shared.CREW.run(parts, part);
    }
  }

  /** One of many jobs, for one of the threads that share them. */
  public interface Job {
    void run(int thread, int index);
  }

  /** Each thread takes the next job when it is free, so that a slow one holds up no other. */
  public static void share(int jobs, int threads, Job job) {
    AtomicInteger next = new AtomicInteger();
    run(
        Math.min(jobs, threads),
        thread -> {
          for (int index = next.getAndIncrement(); index < jobs; index = next.getAndIncrement()) {
            job.run(thread, index);
          }
        });
  }

  /** Work on the elements {@code from} to {@code to}, the last excluded. */
  public interface Range {
    void run(int from, int to);
  }

  /** Work on a range of elements, as one of several numbered parts. */
  public interface Part {
    void run(int part, int from, int to);
  }

  /** Cuts {@code count} items evenly. */
  public static void split(int count, int parts, Part work) {
    run(parts, p -> work.run(p, edge(count, p, parts), edge(count, p + 1, parts)));
  }

  /** A range's share of some sum. */
  public interface Share {
    double of(int from, int to);
  }

  public static boolean isShort(int length) {
    return length <= BLOCK;
  }

  /** An elementwise loop, on several threads if it is long. */
  public static void ranges(int length, Range range) {
    if (isShort(length)) {
      range.run(0, length);
    } else {
      run((length - 1) / BLOCK + 1, b -> range.run(b * BLOCK, Math.min(length, (b + 1) * BLOCK)));
    }
  }

  /** The blocks do not depend on the number of cores, and so neither does the rounding. */
  public static double sum(int length, Share share) {
    if (isShort(length)) {
      return share.of(0, length);
    }
    double[] sums = new double[(length - 1) / BLOCK + 1];
    ranges(length, (from, to) -> sums[from / BLOCK] = share.of(from, to));
    return Vectors.sum(sums);
  }

  /** Hands another thread's failure, if there was one, on to this one. */
  static void rethrow(@Nullable Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
  }
}
