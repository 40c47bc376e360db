package org.cbr4j.notebook;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.jshell.EvalException;
import jdk.jshell.JShell;
import org.cbr4j.internal.threads.Interrupted;

/** Steps in after each statement of a cell, while the kernel can still write under it. */
final class CellWatcher {
  private static final Set<JShell> WATCHED = ConcurrentHashMap.newKeySet();

  private CellWatcher() {}

  static void start(Kernel kernel, JShell shell) {
    if (!WATCHED.add(shell)) {
      return;
    }
    KeptVariables variables = new KeptVariables(shell);
    variables.copyOnLoad();
    Interrupted.keepWith(StopButton::keep);
    shell.onSnippetEvent(
        event -> {
          variables.losses().ifPresent(warning -> System.err.println(warning));
          if (event.exception() instanceof EvalException error) {
            ShortTrace.trim(error);
            if (error.getExceptionClassName().equals(StopButton.PRESSED)) {
              StopButton.pressed(kernel);
            }
          }
        });
  }
}
