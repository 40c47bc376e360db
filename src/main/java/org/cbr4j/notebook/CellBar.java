package org.cbr4j.notebook;

import org.cbr4j.internal.Text;
import org.cbr4j.internal.threads.Progress;
import org.jspecify.annotations.Nullable;

/** A progress bar in a notebook's cell, which is emptied when the job ends. */
final class CellBar implements Progress.Display {
  private final Kernel kernel;
  private @Nullable String id;
  private boolean cellIsGone;

  CellBar(Kernel kernel) {
    this.kernel = kernel;
  }

  @Override
  public void show(String text, double fraction) {
    String bar = Text.format("<progress max=\"1\" value=\"%.3f\"></progress> ", fraction);
    send(new Rendering.Html(bar + HtmlTable.escape(text), text));
  }

  @Override
  public void clear() {
    send(new Rendering.Html("", ""));
  }

  /** After the stop button the kernel cannot display, and that must not cost the result. */
  private void send(Rendering.Html html) {
    if (cellIsGone || Thread.currentThread().isInterrupted()) {
      return;
    }
    try {
      id = kernel.display(id, html);
    } catch (IllegalStateException e) {
      cellIsGone = true;
    }
  }
}
