package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;
import org.cbr4j.plot.internal.drawing.Captioned;
import org.cbr4j.plot.internal.drawing.Drawing;
import org.cbr4j.plot.internal.drawing.FigureGrid;
import org.cbr4j.plot.internal.formats.RasterFiles;
import org.cbr4j.plot.internal.formats.VectorFiles;

/** An immutable picture. It shows by itself in a notebook; elsewhere, save it. */
public abstract class Figure {

  private static final double SCREEN_DPI = 96;

  Figure() {}

  abstract Drawing drawing();

  static Figure of(Drawing drawing) {
    return new Figure() {
      @Override
      Drawing drawing() {
        return drawing;
      }
    };
  }

  static Figure grid(List<? extends Figure> figures, int columns) {
    return of(new FigureGrid(figures.stream().map(Figure::drawing).toList(), columns));
  }

  /** The picture, encoded. */
  public final byte[] png() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      RasterFiles.png(drawing(), 1, 0, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes PNG, SVG, PDF or GIF, as the name ends, whole or not at all, and returns its path. */
  public final Path save(Path path) {
    return write(path, drawing().width() / SCREEN_DPI, 0);
  }

  /** See {@link #save(Path)}. */
  public final Path save(String path) {
    return save(Path.of(path));
  }

  /** The same at a printed width. A PNG or GIF has so many dots an inch; the others need none. */
  public final Path save(Path path, double inches, int dpi) {
    return write(
        path,
        Checks.positive("the width in inches", inches),
        Checks.between("the dots an inch", dpi, 10, 2400));
  }

  /** See {@link #save(Path, double, int)}. */
  public final Path save(String path, double inches, int dpi) {
    return save(Path.of(path), inches, dpi);
  }

  private Path write(Path path, double inches, int dpi) {
    double scale = dpi == 0 ? 1 : inches * dpi / drawing().width();
    Animation moving = this instanceof Animation own ? own : new Animation(List.of(drawing()), 100);
    Output.Content content =
        switch (path.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", ".")) {
          case ".png" -> out -> RasterFiles.png(drawing(), scale, dpi, out);
          case ".gif" -> out -> RasterFiles.gif(moving.frames, scale, moving.hundredths, out);
          case ".svg" -> out -> VectorFiles.svg(drawing(), inches, out);
          case ".pdf" -> out -> VectorFiles.pdf(drawing(), inches, out);
          default ->
              throw bad(
                  "a picture's name must end in .png, .svg, .pdf or .gif, but it is %s", path);
        };
    Output.write(path, content);
    return path;
  }

  /** With text underneath. */
  public final Figure caption(String text) {
    return of(new Captioned(drawing(), text));
  }

  @Override
  public String toString() {
    return Text.format(
        "Figure of %d x %d pixels; save(\"name.png\") writes it",
        drawing().width(), drawing().height());
  }
}
