package org.cbr4j.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The two uses of threads: the parts of one product, and many independent runs. */
public final class Parallel {
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  /** Below this many operations a part, waking a thread costs more than it saves. */
  private static final long LEAST_WORK = 100_000;

  private Parallel() {}

  private static final class Worker extends Thread {
    Worker(Runnable work) {
      super(work, "cbr4j-worker");
      setDaemon(true);
    }
  }

  /** Whether this thread is one of several that already keep the cores busy. */
  static boolean inJob() {
    return Thread.currentThread() instanceof Worker;
  }

  /** Into how many parts to cut this many operations. */
  public static int parts(long work) {
    return (int) Math.max(1, Math.min(Math.min(CORES, 16), work / LEAST_WORK));
  }

  /** Where a part begins, when {@code count} items are cut evenly. */
  public static int edge(int count, int part, int parts) {
    return (int) ((long) count * part / parts);
  }

  public static void run(int parts, IntConsumer part) {
    if (parts == 1 || inJob()) {
      for (int p = 0; p < parts; p++) {
        part.accept(p);
      }
    } else {
      IntStream.range(0, parts).parallel().forEach(part);
    }
  }

  /** The results of independent jobs, in order. An interrupt cancels them all. */
  public static <T> List<T> map(String label, int count, IntFunction<T> job) {
    ExecutorService pool = Executors.newFixedThreadPool(inJob() ? 1 : CORES, Worker::new);
    try (Progress progress = new Progress(label, count)) {
      List<Future<T>> pending =
          IntStream.range(0, count).mapToObj(i -> pool.submit(() -> job.apply(i))).toList();
      List<T> results = new ArrayList<>();
      for (Future<T> future : pending) {
        results.add(future.get());
        progress.update(results.size());
      }
      return results;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException(label + ": interrupted");
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } finally {
      pool.shutdownNow();
    }
  }
}
