package org.cbr4j.internal.threads;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Helper threads for the parts of one product. They stay awake briefly between products, as BLAS's
 * do. The common pool's threads sleep at once, and on a virtual machine a woken thread often lands
 * on its waker's core, so that two are no faster than one.
 */
final class WorkerThreads {
  private static final long LINGER_NANOS = 5_000_000;

  private final AtomicReference<@Nullable Job> current = new AtomicReference<>();
  private final List<Thread> helpers;

  private static final class Job {
    final int parts;
    final IntConsumer part;
    final AtomicInteger taken = new AtomicInteger();
    final AtomicInteger finished = new AtomicInteger();
    volatile @Nullable Throwable failure;

    Job(int parts, IntConsumer part) {
      this.parts = parts;
      this.part = part;
    }

    /** Takes parts while there are any, and tells whether there was one. */
    boolean work() {
      boolean worked = false;
      for (int p = next(); p < parts; p = next()) {
        worked = true;
        try {
          part.accept(p);
        } catch (RuntimeException | Error e) {
          failure = e;
        } finally {
          finished.incrementAndGet();
        }
      }
      return worked;
    }

    private int next() {
      return taken.get() < parts ? taken.getAndIncrement() : parts;
    }
  }

  WorkerThreads(int size) {
    helpers = Stream.generate(() -> new Thread(this::help, "cbr4j-helper")).limit(size).toList();
    for (Thread helper : helpers) {
      helper.setDaemon(true);
      helper.start();
    }
  }

  /** The caller works too; and alone, if the crew is busy with another caller's job. */
  void run(int parts, IntConsumer part) {
    Job job = new Job(parts, part);
    boolean shared = current.compareAndSet(null, job);
    for (int h = 0; shared && h < Math.min(helpers.size(), parts - 1); h++) {
      LockSupport.unpark(helpers.get(h));
    }
    job.work();
    while (job.finished.get() < parts) {
      pause();
    }
    if (shared) {
      current.set(null);
    }
    Parallel.rethrow(job.failure);
  }

  private void help() {
    for (long active = System.nanoTime(); ; ) {
      Job job = current.get();
      if (job != null && job.work()) {
        active = System.nanoTime();
      } else if (System.nanoTime() - active < LINGER_NANOS) {
        pause();
      } else {
        Thread.interrupted();
        LockSupport.park(this);
        active = System.nanoTime();
      }
    }
  }

  /** Gives the core away if anything else wants it. */
  @SuppressWarnings("ThreadPriorityCheck")
  private static void pause() {
    Thread.onSpinWait();
    Thread.yield();
  }
}
