package org.cbr4j.notebook;

import org.cbr4j.internal.Progress;
import org.cbr4j.internal.Text;
import org.jspecify.annotations.Nullable;

/** A progress bar in a notebook's cell, which is emptied when the job ends. */
final class CellBar implements Progress.Display {
  private final Kernel kernel;
  private @Nullable String id;

  CellBar(Kernel kernel) {
    this.kernel = kernel;
  }

  @Override
  public void show(String text, double fraction) {
    id =
        kernel.display(
            id,
            new Rendering.Html(
                Text.format(
                    "<progress max=\"1\" value=\"%.3f\"></progress> %s",
                    fraction, HtmlTable.escape(text)),
                text));
  }

  @Override
  public void clear() {
    kernel.display(id, new Rendering.Html("", ""));
  }
}
