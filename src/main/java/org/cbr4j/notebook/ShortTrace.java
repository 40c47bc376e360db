package org.cbr4j.notebook;

import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import jdk.jshell.EvalException;

/** Leaves out of an error's stack trace what its reader cannot act on. */
final class ShortTrace {
  private static final List<String> REFUSALS =
      List.of(IllegalArgumentException.class.getName(), UncheckedIOException.class.getName());

  private ShortTrace() {}

  /**
   * Trims the trace of our own argument and I/O errors, and of an error that has been explained, to
   * the API method and its callers. Any other error may be our bug, so its trace stays whole.
   */
  static void trim(EvalException error, boolean isExplained) {
    List<StackTraceElement> frames = List.of(error.getStackTrace());
    boolean isRefusal =
        REFUSALS.contains(error.getExceptionClassName())
            && !frames.isEmpty()
            && isOurs(frames.get(0));
    if (!isRefusal && !isExplained) {
      return;
    }
    List<StackTraceElement> inside =
        frames.stream()
            .takeWhile(frame -> !isFromSnippet(frame))
            .filter(ShortTrace::isOurs)
            .toList();
    error.setStackTrace(
        Stream.concat(
                inside.stream().skip(Math.max(0, inside.size() - 1)),
                frames.stream()
                    .filter(frame -> isFromSnippet(frame) && !frame.getMethodName().isEmpty()))
            .toArray(StackTraceElement[]::new));
    for (Throwable cause = error.getCause(); cause != null; cause = cause.getCause()) {
      cause.setStackTrace(new StackTraceElement[0]);
    }
  }

  private static boolean isOurs(StackTraceElement frame) {
    return frame.getClassName().startsWith("org.cbr4j.");
  }

  /** JShell gives a snippet's number in place of a file's name. */
  private static boolean isFromSnippet(StackTraceElement frame) {
    return String.valueOf(frame.getFileName()).startsWith("#");
  }
}
