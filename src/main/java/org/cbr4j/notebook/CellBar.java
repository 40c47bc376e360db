package org.cbr4j.notebook;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.threads.Progress;
import org.jspecify.annotations.Nullable;

/** A progress bar in a notebook's cell, which is emptied when the job ends. */
final class CellBar implements Progress.Display {
  private static final Set<CellBar> SHOWN = ConcurrentHashMap.newKeySet();

  private final Kernel kernel;
  private volatile @Nullable String id;
  private boolean cellIsGone;

  CellBar(Kernel kernel) {
    this.kernel = kernel;
  }

  @Override
  public void show(String text, double fraction) {
    String bar = Text.format("<progress max=\"1\" value=\"%.3f\"></progress> ", fraction);
    if (send(new Rendering.Html(bar + HtmlTable.escape(text), text))) {
      SHOWN.add(this);
    }
  }

  @Override
  public void clear() {
    if (id != null && send(new Rendering.Html("", ""))) {
      SHOWN.remove(this);
    }
  }

  /** Empties the bars that an interrupted thread has had to leave. */
  static void clearAll() {
    SHOWN.forEach(CellBar::clear);
    SHOWN.clear();
  }

  /** The kernel cannot display after an interrupt, and that failure must not lose the result. */
  private boolean send(Rendering.Html html) {
    if (cellIsGone || Thread.currentThread().isInterrupted()) {
      return false;
    }
    try {
      id = kernel.display(id, html);
    } catch (IllegalStateException e) {
      cellIsGone = true;
    }
    return !cellIsGone;
  }
}
