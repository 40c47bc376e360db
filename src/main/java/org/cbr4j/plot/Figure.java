package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Output;
import org.cbr4j.plot.drawing.Captioned;
import org.cbr4j.plot.drawing.Drawing;
import org.cbr4j.plot.drawing.FigureGrid;
import org.cbr4j.plot.drawing.Fonts;
import org.cbr4j.plot.formats.RasterFiles;
import org.cbr4j.plot.formats.VectorFiles;

/** An immutable picture. It shows by itself in a notebook; elsewhere, save it. */
public abstract class Figure {

  private static final double SCREEN_DPI = 96;

  /** Journals ask for text of at least this many points. */
  private static final double LEAST_POINTS = 7;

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
    return of(new FigureGrid(Lists.map(figures, Figure::drawing), columns));
  }

  /** Returns the picture as the bytes of a PNG file. */
  public final byte[] png() {
    return Output.bytes(out -> RasterFiles.png(drawing(), 1, 0, out));
  }

  /**
   * Writes PNG, SVG, PDF, GIF or HTML, as the name ends, whole or not at all, and returns its path.
   */
  public final Path save(Path path) {
    return write(path, drawing -> drawing, drawing().width() / SCREEN_DPI, 0);
  }

  /** Writes PNG, SVG, PDF, GIF or HTML, as the name ends. */
  public final Path save(String path) {
    return save(Path.of(path));
  }

  /**
   * Writes it at a printed width, for which it is laid out again if its text would be under 7
   * points. A PNG or GIF has {@code dpi} dots per inch, which the other formats ignore.
   */
  public final Path save(Path path, double inches, int dpi) {
    int most = layoutWidth(inches, LEAST_POINTS);
    return write(
        path,
        drawing -> drawing.width() > most ? drawing.fitted(most, 0) : drawing,
        inches,
        Checks.between("the dots an inch", dpi, 10, 2400));
  }

  /** Writes it under this name, at a printed width. */
  public final Path save(String path, double inches, int dpi) {
    return save(Path.of(path), inches, dpi);
  }

  /** Writes it at a printed width, with its smallest text of this size in points. */
  public final Path save(Path path, double inches, int dpi, double points) {
    int width = layoutWidth(inches, Checks.positive("the text's size", points));
    return write(
        path,
        drawing -> drawing.fitted(width, 0),
        inches,
        Checks.between("the dots an inch", dpi, 10, 2400));
  }

  /** Writes it under this name, at a printed width and a size of text. */
  public final Path save(String path, double inches, int dpi, double points) {
    return save(Path.of(path), inches, dpi, points);
  }

  /** Returns the width in pixels at which a figure's smallest text prints at this many points. */
  private static int layoutWidth(double inches, double points) {
    return (int)
        Math.max(
            120,
            Math.min(
                20_000,
                72 * Checks.positive("the width in inches", inches) * Fonts.LEAST / points));
  }

  private Path write(Path path, UnaryOperator<Drawing> layout, double inches, int dpi) {
    Drawing still = layout.apply(drawing());
    double scale = dpi == 0 ? 1 : inches * dpi / still.width();
    Animation animation =
        this instanceof Animation own ? own : new Animation(List.of(drawing()), 100);
    Output.Content content =
        switch (Output.ending(path)) {
          case ".png" -> out -> RasterFiles.png(still, scale, dpi, out);
          case ".gif" ->
              out ->
                  RasterFiles.gif(
                      Lists.map(animation.frames, layout), scale, animation.hundredths, out);
          case ".svg" -> out -> VectorFiles.svg(still, inches, out);
          case ".pdf" -> out -> VectorFiles.pdf(still, inches, out);
          case ".html" -> Output.text("<!doctype html><meta charset=\"utf-8\">" + animation.html());
          default ->
              throw bad(
                  "a picture's name must end in .png, .svg, .pdf, .gif or .html, but it is %s",
                  path);
        };
    Output.write(path, content);
    return path;
  }

  /** Adds text underneath. */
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
