package org.cbr4j.notebook;

import org.cbr4j.internal.threads.Progress;

/** A progress bar on standard error, which is wiped when the job ends. */
final class TerminalBar implements Progress.Display {
  private static final int LENGTH = 24;

  private int shown;

  @Override
  public void show(String text, double fraction) {
    int filled = (int) (fraction * LENGTH);
    String line = "[" + "#".repeat(filled) + "-".repeat(LENGTH - filled) + "] " + text;
    shown = line.length();
    print(line);
  }

  @Override
  public void clear() {
    print(" ".repeat(shown) + "\r");
  }

  private static void print(String line) {
    System.err.print("\r" + line);
    System.err.flush();
  }
}
