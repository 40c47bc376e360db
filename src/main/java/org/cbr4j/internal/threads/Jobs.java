package org.cbr4j.internal.threads;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.IntFunction;
import org.cbr4j.internal.Lists;

/**
 * The one runner of many independent jobs, such as images, data sets or resamples. It shows their
 * progress, and an interrupt keeps those that are finished. A job marks itself as unfinished by
 * throwing {@link CancellationException}.
 */
public final class Jobs<T> {
  private final IntFunction<T> job;
  private final AtomicReferenceArray<T> results;
  private final AtomicInteger next = new AtomicInteger();
  private final AtomicInteger finished = new AtomicInteger();
  private final NavigableMap<Integer, Throwable> failures = new ConcurrentSkipListMap<>();
  private volatile boolean stopped;

  private static final class Worker extends Thread {
    Worker(Runnable work) {
      super(work, "cbr4j-worker");
      setDaemon(true);
    }
  }

  private Jobs(int count, IntFunction<T> job) {
    this.job = job;
    results = new AtomicReferenceArray<>(count);
  }

  /** Whether this thread is one of several that already keep the cores busy. */
  static boolean isWorker() {
    return Thread.currentThread() instanceof Worker;
  }

  /**
   * Each job's result, in order, or none if an interrupt came first. The thread's flag then stays
   * set.
   */
  public static <T> List<Optional<T>> run(String label, int count, IntFunction<T> job) {
    return run(label, count, Parallel.CORES, job);
  }

  /**
   * Runs the jobs on at most so many threads. With one, each job has all the cores for its own
   * products.
   */
  public static <T> List<Optional<T>> run(
      String label, int count, int threads, IntFunction<T> job) {
    Jobs<T> jobs = new Jobs<>(count, job);
    try (Progress progress = new Progress(label, count)) {
      if (Math.min(count, threads) <= 1 || isWorker() || Thread.currentThread().isInterrupted()) {
        jobs.work(() -> progress.update(jobs.finished.get()));
      } else {
        jobs.share(Math.min(count, threads), progress);
      }
    }

    Parallel.rethrow(jobs.failures.isEmpty() ? null : jobs.failures.firstEntry().getValue());
    return Lists.of(count, i -> Optional.ofNullable(jobs.results.get(i)));
  }

  /**
   * The results that were finished, in order.
   *
   * @throws CancellationException if an interrupt left fewer than {@code least}
   */
  public static <T> List<T> atLeast(int least, String label, int count, IntFunction<T> job) {
    List<T> done = run(label, count, job).stream().flatMap(Optional::stream).toList();
    if (done.size() < least) {
      throw new CancellationException(label + ": interrupted");
    }
    return done;
  }

  /** Runs jobs whose results are worth nothing apart, so that an interrupt cancels them all. */
  public static <T> List<T> all(String label, int count, IntFunction<T> job) {
    return atLeast(count, label, count, job);
  }

  /** Ends a job as unfinished if its thread was interrupted. */
  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the job was interrupted");
    }
  }

  private void work(Runnable afterEach) {
    while (!stopped && failures.isEmpty() && !Thread.currentThread().isInterrupted()) {
      int index = next.getAndIncrement();
      if (index >= results.length()) {
        return;
      }
      try {
        results.set(index, job.apply(index));
        finished.incrementAndGet();
        afterEach.run();
      } catch (CancellationException e) {
        stopped = true;
      } catch (RuntimeException | Error e) {
        failures.put(index, e);
      }
    }
  }

  /** Passes an interrupt on to the workers, and waits for them, so that none outlives the call. */
  private void share(int threads, Progress progress) {
    List<Worker> workers = Lists.of(threads, n -> new Worker(() -> work(() -> {})));
    workers.forEach(Thread::start);
    boolean interrupted = false;
    for (Worker worker : workers) {
      while (worker.isAlive()) {
        try {
          worker.join(200);
          progress.update(finished.get());
        } catch (InterruptedException e) {
          interrupted = true;
          stopped = true;
          workers.forEach(Thread::interrupt);
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
