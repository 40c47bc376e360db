package org.cbr4j.plot.drawing;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import java.util.function.IntPredicate;
import org.cbr4j.image.Extent;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Region;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Vectors;

/** Draws {@link Marks} over an image that has this size on the screen. */
record MarkPainter(
    Graphics2D g,
    Image image,
    AffineTransform toScreen,
    int imageWidth,
    int imageHeight,
    Color ink) {
  /** These colours are bright on every colour map, and colour-blind readers can tell them apart. */
  private static final int[] CONTOUR_COLOURS = {
    0x5ee6ff, 0xff5a3c, 0xf0e442, 0x3cdc8c, 0xff9cf0, 0xffffff
  };

  private static final Color SHADE = new Color(0, 0, 0, 170);

  void draw(Marks marks) {
    sun(marks.gridDegrees);
    g.setStroke(new BasicStroke(1.1f));
    for (int set = 0; set < marks.contours.size(); set++) {
      g.setColor(new Color(CONTOUR_COLOURS[set % CONTOUR_COLOURS.length]));
      g.draw(toScreen.createTransformedShape(marks.contours.get(set).on(image)));
    }
    g.setColor(ink);
    g.setFont(Fonts.plain());
    marks.regions.forEach(this::outline);
    marks.labels.stream()
        .filter(label -> label.shown().test(image.metadata()))
        .forEach(this::label);
    if (marks.scaleBar > 0) {
      scaleBar(marks.scaleBar);
    }
    legend(marks);
    if (image.metadata().simulated()
        || marks.contours.stream().anyMatch(set -> set.image.metadata().simulated())) {
      g.setFont(Fonts.heading().deriveFont((float) Fonts.LEAST));
      g.setColor(Color.BLACK);
      g.fillRect(3, 3, g.getFontMetrics().stringWidth("SIMULATED") + 6, 16);
      g.setColor(Color.WHITE);
      Fonts.text(g, "SIMULATED", 6, 15, 0);
    }
  }

  private void sun(double degrees) {
    Sun sun = Sun.of(image.metadata());
    if (sun == null || image.metadata().frame() != Metadata.Frame.SOLAR) {
      return;
    }
    if (degrees != 0) {
      g.setColor(new Color(ink.getRed(), ink.getGreen(), ink.getBlue(), 70));
      g.setStroke(new BasicStroke(0.7f));
      int spacing = Double.isNaN(degrees) ? Overlays.spacing(image.grid()) : (int) degrees;
      g.draw(toScreen.createTransformedShape(Overlays.heliographic(sun, spacing, image.grid())));
    }
    // A flare on the limb must show through it.
    g.setColor(new Color(ink.getRed(), ink.getGreen(), ink.getBlue(), 120));
    g.setStroke(new BasicStroke(1.1f));
    g.draw(toScreen.createTransformedShape(Overlays.limb(sun)));
  }

  /**
   * A region can only say whether it contains a point, so its edge is traced on a grid finer than
   * the screen's.
   */
  private void outline(Region region) {
    Grid own = image.grid();
    int finer = Math.max(1, 900 / Math.max(own.width(), own.height()));
    Grid fine =
        new Grid(
            own.width() * finer,
            own.height() * finer,
            own.pixelSize() / finer,
            own.centerX(),
            own.centerY());
    int width = fine.width();
    IntPredicate holds =
        at -> region.contains(fine.x(at % width), fine.y(Math.floorDiv(at, width)));
    Image inside = Image.of(Vectors.of(width * fine.height(), at -> holds.test(at) ? 1 : 0), fine);
    g.draw(toScreen.createTransformedShape(new Contours(inside, new double[] {0.5}).on(inside)));
  }

  private void label(Marks.Label label) {
    Point2D at = toScreen.transform(new Point2D.Double(label.place().x(), label.place().y()), null);
    Extent size = label.size();
    Shape ring = new Ellipse2D.Double(at.getX() - 11, at.getY() - 11, 22, 22);
    Graphics2D pen = (Graphics2D) g.create();
    if (size != null) {
      AffineTransform placed = new AffineTransform(toScreen);
      placed.translate(label.place().x(), label.place().y());
      placed.rotate(Math.toRadians(size.angle()));
      ring =
          placed.createTransformedShape(
              new Ellipse2D.Double(
                  -size.major() / 2, -size.minor() / 2, size.major(), size.minor()));
      pen.setColor(new Color(CONTOUR_COLOURS[0]));
      pen.setStroke(
          new BasicStroke(
              1.3f,
              BasicStroke.CAP_BUTT,
              BasicStroke.JOIN_ROUND,
              1,
              label.isLimit() ? new float[] {4, 3} : null,
              0));
    }
    pen.draw(ring);
    double reach = Math.min(ring.getBounds2D().getWidth() / 2, 60) + 3;
    boolean left = at.getX() + reach + g.getFontMetrics().stringWidth(label.text()) > imageWidth;
    Fonts.text(pen, label.text(), at.getX() + (left ? -reach : reach), at.getY() + 4, left ? 1 : 0);
    pen.dispose();
  }

  private void scaleBar(double length) {
    ScaleBar bar = ScaleBar.on(image, length);
    double dots = bar.share() * imageWidth;
    g.fill(new Rectangle2D.Double(imageWidth - 8 - dots, imageHeight - 11, dots, 3));
    Fonts.text(g, bar.label(), imageWidth - 8, imageHeight - 16, 1);
  }

  /** By default, a single set of contours gets a legend only on another instrument's image. */
  private void legend(Marks marks) {
    List<Contours> sets = marks.contours;
    boolean foreign =
        sets.size() == 1
            && sets.get(0).image.metadata().energy().isPresent()
                != image.metadata().energy().isPresent();
    List<String> names =
        !marks.legend.isEmpty()
            ? marks.legend
            : sets.size() > 1 || foreign ? Contours.names(sets) : List.of();
    for (int set = 0; set < names.size(); set++) {
      String name = names.get(set).isEmpty() ? "contours " + (set + 1) : names.get(set);
      int top = imageHeight - 4 - 17 * (names.size() - set);
      g.setColor(SHADE);
      g.fillRect(4, top, 32 + g.getFontMetrics().stringWidth(name), 17);
      g.setColor(new Color(CONTOUR_COLOURS[set % CONTOUR_COLOURS.length]));
      g.fillRect(8, top + 8, 16, 2);
      g.setColor(Color.WHITE);
      Fonts.text(g, name, 30, top + 13, 0);
    }
  }
}
