package org.cbr4j.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Handles Ctrl-C and SIGTERM: a run that has taken a step is written, and anything else just ends.
 */
final class Interruption {
  static final int STATUS = 130;
  static final String NOTHING_WRITTEN = "cbr: interrupted; nothing more was written";

  /** Reading and setting up do not look for an interrupt, and have nothing to lose. */
  private static final int GRACE_SECONDS = 1;

  /** This is long enough to end a step of the largest job, and to write its result. */
  private static final int SAVING_SECONDS = 300;

  private static volatile boolean requested;
  private static volatile boolean worthSaving;

  private static volatile boolean mustWriteList;
  private static boolean writing;

  private Interruption() {}

  /** Passes a signal on to this thread, and lets it write what it has before the process ends. */
  static void handle(CompletableFuture<Integer> status) {
    Thread main = Thread.currentThread();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> end(main, status)));
  }

  private static void end(Thread main, CompletableFuture<Integer> status) {
    if (status.isDone()) {
      return;
    }
    synchronized (Interruption.class) {
      requested = true;
      if (!writing) {
        main.interrupt();
      }
    }
    if (worthSaving) {
      System.err.println("\ncbr: interrupted; ending this step");
    }
    if (!arrives(status, GRACE_SECONDS)
        && !((worthSaving || mustWriteList) && arrives(status, SAVING_SECONDS))) {
      System.err.println(NOTHING_WRITTEN);
    }
    // The JVM now removes any half-written file, and exits with the signal's status: 130 or 143.
  }

  /** Ends the process, unless a signal is already doing so with a status of its own. */
  static void exit(int status) {
    if (!requested) {
      System.exit(status);
    }
  }

  private static boolean arrives(CompletableFuture<Integer> status, int seconds) {
    return status.thenApply(any -> true).completeOnTimeout(false, seconds, TimeUnit.SECONDS).join();
  }

  /** Records whether there is an iterate that has not been written yet. */
  static void worthSaving(boolean value) {
    worthSaving = value;
  }

  /**
   * Holds back any later interrupt, which would break the writing, and tells whether one has come.
   */
  static synchronized boolean beginWriting() {
    writing = true;
    return Thread.interrupted();
  }

  static synchronized void endWriting() {
    writing = false;
  }

  /** Records that the list of finished files must be written, however the batch ends. */
  static void requireList() {
    mustWriteList = true;
  }

  static boolean isRequested() {
    return requested || Thread.currentThread().isInterrupted();
  }
}
