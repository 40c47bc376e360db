package org.cbr4j.notebook;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.jshell.EvalException;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SnippetEvent;
import jdk.jshell.VarSnippet;
import org.cbr4j.internal.threads.StoppedCell;

/** Runs after each statement of a cell, while the kernel can still write the cell's output. */
final class CellWatcher {
  private static final Set<JShell> WATCHED = ConcurrentHashMap.newKeySet();

  private CellWatcher() {}

  static void start(Kernel kernel, JShell shell) {
    if (!WATCHED.add(shell)) {
      return;
    }
    KeptVariables variables = new KeptVariables(shell);
    variables.copyOnLoad();
    StoppedCell.keepWith(StopButton::keep);
    shell.onSnippetEvent(
        event -> {
          variables.losses().ifPresent(warning -> System.err.println(warning));
          if (event.exception() instanceof EvalException error) {
            List<String> unset = unsetVariables(shell, event, error);
            unset.forEach(
                name ->
                    System.err.println(
                        name
                            + " is null. If the cell that sets it has failed, mend that cell and run it again."));
            ShortTrace.trim(error, !unset.isEmpty());
            if (error.getExceptionClassName().equals(StopButton.PRESSED)) {
              StopButton.pressed(kernel);
            }
          }
        });
  }

  /** Returns the null variables that a statement used, if it threw a NullPointerException. */
  private static List<String> unsetVariables(
      JShell shell, SnippetEvent event, EvalException error) {
    if (!error.getExceptionClassName().equals(NullPointerException.class.getName())) {
      return List.of();
    }
    List<String> words =
        List.of(event.snippet().source().split("[^\\p{javaJavaIdentifierPart}]+", -1));
    return shell
        .variables()
        .filter(
            each ->
                !each.equals(event.snippet())
                    && words.contains(each.name())
                    && shell.status(each) == Snippet.Status.VALID
                    && shell.varValue(each).equals("null"))
        .map(VarSnippet::name)
        .toList();
  }
}
