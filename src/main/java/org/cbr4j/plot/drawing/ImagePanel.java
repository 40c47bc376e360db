package org.cbr4j.plot.drawing;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.image.BufferedImage;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Text;
import org.cbr4j.plot.ColourMap;
import org.jspecify.annotations.Nullable;

/** One image with its heading, axes, marks and colour bar. */
final class ImagePanel {
  private static final int BOTTOM = 44;

  private final Image image;
  private final ColourScale scale;
  private final String vertical;
  private final String horizontal;
  private final Marks marks;

  /** The subtitle is null if no room is left for one. */
  private final @Nullable String subtitle;

  private final boolean hasAxis;
  private final boolean hasBar;
  private final int imageWidth;
  private final int imageHeight;

  ImagePanel(
      ImageGrid.Cell cell,
      Marks marks,
      int side,
      @Nullable String subtitle,
      boolean hasAxis,
      boolean hasBar) {
    image = cell.image();
    scale = cell.scale();
    vertical = cell.vertical();
    horizontal = cell.horizontal();
    this.marks = marks;
    this.subtitle = subtitle;
    this.hasAxis = hasAxis;
    this.hasBar = hasBar;
    double zoom = (double) side / Math.max(image.grid().width(), image.grid().height());
    imageWidth = (int) Math.max(48, Math.round(zoom * image.grid().width()));
    imageHeight = (int) Math.max(48, Math.round(zoom * image.grid().height()));
  }

  private int left() {
    return hasAxis ? 62 : 8;
  }

  private int top() {
    return subtitle == null ? 29 : 46;
  }

  int width() {
    return left() + Math.max(imageWidth, 110) + (hasBar ? 92 : 12);
  }

  int height() {
    return top()
        + Math.max(imageHeight, hasBar && !image.metadata().unit().isEmpty() ? 130 : 0)
        + BOTTOM;
  }

  void draw(Graphics2D outer) {
    Graphics2D g = (Graphics2D) outer.create();
    g.setColor(Drawing.INK);
    heading(g);
    g.translate(left(), top());
    // The image is painted at the device's resolution, so that the pixels' edges stay sharp and
    // even.
    double oversampling = Fonts.isVector() ? 4 : g.getTransform().getScaleX();
    g.drawImage(
        Plane.paint(
            image,
            scale,
            (int) Math.ceil(oversampling * imageWidth),
            (int) Math.ceil(oversampling * imageHeight)),
        0,
        0,
        imageWidth,
        imageHeight,
        null);
    AffineTransform toScreen = toScreen();
    Graphics2D within = (Graphics2D) g.create(0, 0, imageWidth, imageHeight);
    new MarkPainter(
            within,
            image,
            toScreen,
            imageWidth,
            imageHeight,
            scale.map() == ColourMap.NEGATIVE || scale.map() == ColourMap.BLUE_RED
                ? Color.BLACK
                : Color.WHITE)
        .draw(marks);
    within.dispose();
    g.setFont(Fonts.plain());
    axes(g, toScreen);
    if (hasBar) {
      colourBar(g);
    }
    g.dispose();
  }

  private AffineTransform toScreen() {
    Grid grid = image.grid();
    var transform = AffineTransform.getTranslateInstance(imageWidth / 2.0, imageHeight / 2.0);
    transform.scale(
        imageWidth / grid.pixelSize() / grid.width(),
        (image.metadata().frame() == Metadata.Frame.TOP_DOWN ? imageHeight : -imageHeight)
            / grid.pixelSize()
            / grid.height());
    transform.translate(-grid.centerX(), -grid.centerY());
    return transform;
  }

  private void heading(Graphics2D g) {
    Metadata metadata = image.metadata();
    String title =
        !metadata.title().isEmpty()
            ? metadata.title()
            : metadata.provenance().map(Object::toString).orElse("");
    Fonts.fitted(g, Fonts.heading(), title, left() + imageWidth / 2.0, 19, width());
    Fonts.fitted(
        g, Fonts.plain(), subtitle == null ? "" : subtitle, left() + imageWidth / 2.0, 36, width());
  }

  private boolean isSolar() {
    return image.metadata().frame() == Metadata.Frame.SOLAR;
  }

  private void axes(Graphics2D g, AffineTransform toScreen) {
    Grid grid = image.grid();
    g.drawRect(0, 0, imageWidth, imageHeight);
    for (double tick :
        Ticks.atLeastTwo(grid.x(-0.5), grid.x(grid.width() - 0.5), imageWidth / 48)) {
      double x = tick * toScreen.getScaleX() + toScreen.getTranslateX();
      g.draw(new Line2D.Double(x, imageHeight, x, imageHeight + 4));
      Fonts.text(g, Text.number(tick), x, imageHeight + 17, 0.5);
    }
    for (double tick :
        Ticks.atLeastTwo(grid.y(-0.5), grid.y(grid.height() - 0.5), imageHeight / 48)) {
      double y = tick * toScreen.getScaleY() + toScreen.getTranslateY();
      g.draw(new Line2D.Double(-4, y, 0, y));
      Fonts.text(g, hasAxis ? Text.number(tick) : "", -7, y + 4, 1);
    }
    String unit =
        isSolar()
            ? " (arcsec)"
            : horizontal.isEmpty() && grid.equals(Grid.ofPixels(grid.width(), grid.height()))
                ? " (pixels)"
                : "";
    Fonts.text(
        g,
        (isSolar() ? "Solar X" : horizontal.isEmpty() ? "x" : horizontal) + unit,
        imageWidth / 2.0,
        imageHeight + 35,
        0.5);
    verticalText(g, hasAxis ? (isSolar() ? "Solar Y" : vertical) + unit : "", -46);
  }

  private void colourBar(Graphics2D g) {
    int left = imageWidth + 8, wide = 12;
    BufferedImage bar = new BufferedImage(wide, imageHeight, BufferedImage.TYPE_INT_RGB);
    for (int at = 0; at < wide * imageHeight; at++) {
      bar.setRGB(
          at % wide,
          at / wide,
          Colours.rgb(scale.map(), 1 - (Math.floorDiv(at, wide) + 0.5) / imageHeight));
    }
    g.drawImage(bar, left, 0, null);
    g.setColor(Drawing.INK);
    g.drawRect(left, 0, wide, imageHeight);
    int widest = 0;
    double[] ticks = scale.ticks(Math.max(2, imageHeight / 36));
    for (double tick : ticks) {
      double y = imageHeight * (1 - scale.place(tick));
      g.draw(new Line2D.Double(left + wide, y, left + wide + 3, y));
      Fonts.text(g, Ticks.label(tick, ticks), left + wide + 5, y + 4, 0);
      widest = Math.max(widest, g.getFontMetrics().stringWidth(Ticks.label(tick, ticks)));
    }
    verticalText(
        g,
        image.metadata().unit().replace("cm2", "cm²").replace("arcsec2", "arcsec²"),
        left + wide + widest + 20);
  }

  private void verticalText(Graphics2D g, String label, int x) {
    Graphics2D turned = (Graphics2D) g.create();
    turned.rotate(-Math.PI / 2);
    Fonts.text(turned, label, -imageHeight / 2.0, x, 0.5);
    turned.dispose();
  }
}
