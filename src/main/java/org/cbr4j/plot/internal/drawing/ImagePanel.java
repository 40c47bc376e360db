package org.cbr4j.plot.internal.drawing;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.geom.Line2D;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.internal.Sun;
import org.cbr4j.internal.Text;

/** One image with its heading, axes, overlays and colour bar. */
public final class ImagePanel implements Drawing {
  private static final int LEFT = 62;
  private static final int TOP = 46;
  private static final int RIGHT = 92;
  private static final int BOTTOM = 44;

  /** Bright on every colour map, and apart for colour-blind readers. */
  private static final int[] CONTOURS = {
    0x5ee6ff, 0xff5a3c, 0xf0e442, 0x3cdc8c, 0xff9cf0, 0xffffff
  };

  private final Image image;
  private final ColourScale scale;
  private final List<Contours> contours;
  private final boolean simulated;
  private final int side;
  private final String vertical;
  private final int across;
  private final int up;

  public ImagePanel(
      Image image,
      ColourScale scale,
      List<Contours> contours,
      boolean simulated,
      int side,
      String vertical) {
    this.vertical = vertical;
    this.image = image;
    this.scale = scale;
    this.contours = contours;
    this.simulated = simulated;
    this.side = side;
    double zoom = (double) side / Math.max(image.grid().width(), image.grid().height());
    across = (int) Math.max(48, Math.round(zoom * image.grid().width()));
    up = (int) Math.max(48, Math.round(zoom * image.grid().height()));
  }

  @Override
  public int width() {
    return LEFT + side + RIGHT;
  }

  @Override
  public int height() {
    return TOP + Math.max(up, 130) + BOTTOM;
  }

  @Override
  public void draw(Graphics2D outer) {
    Graphics2D g = (Graphics2D) outer.create();
    g.setColor(INK);
    heading(g);
    g.translate(LEFT + (side - across) / 2, TOP);
    // As fine as the device, so that the pixels' edges stay sharp and even.
    double detail = Fonts.isVector() ? 4 : g.getTransform().getScaleX();
    g.drawImage(
        Plane.paint(image, scale, (int) Math.ceil(detail * across), (int) Math.ceil(detail * up)),
        0,
        0,
        across,
        up,
        null);
    java.awt.geom.AffineTransform toScreen = toScreen();
    overlays((Graphics2D) g.create(0, 0, across, up), toScreen);
    g.setFont(Fonts.plain());
    axes(g, toScreen);
    colourBar(g);
    g.dispose();
  }

  private java.awt.geom.AffineTransform toScreen() {
    Grid grid = image.grid();
    var transform = java.awt.geom.AffineTransform.getTranslateInstance(across / 2.0, up / 2.0);
    transform.scale(
        across / grid.pixelSize() / grid.width(),
        (image.metadata().frame() == Metadata.Frame.TOP_DOWN ? up : -up)
            / grid.pixelSize()
            / grid.height());
    transform.translate(-grid.centerX(), -grid.centerY());
    return transform;
  }

  private void heading(Graphics2D g) {
    Metadata about = image.metadata();
    String title =
        !about.title().isEmpty()
            ? about.title()
            : about.provenance().map(Object::toString).orElse("");
    fitted(g, Fonts.heading(), title, 19);
    int planes = image.count('T') * image.count('Z') * image.count('C');
    String depth = planes > 1 ? "sum of " + planes + " planes" : null;
    fitted(
        g,
        Fonts.plain(),
        Stream.of(about.time(), about.energy(), Optional.ofNullable(depth))
            .flatMap(Optional::stream)
            .map(Object::toString)
            .collect(Collectors.joining(", ")),
        36);
  }

  private void fitted(Graphics2D g, Font font, String line, int baseline) {
    double shrink =
        Math.min(1, (width() - 30.0) / Math.max(1, g.getFontMetrics(font).stringWidth(line)));
    g.setFont(font.deriveFont((float) Math.floor(font.getSize() * shrink)));
    double half = g.getFontMetrics().stringWidth(line) / 2.0;
    Fonts.text(g, line, Math.max(LEFT + side / 2.0, half + 6), baseline, 0.5);
  }

  private void overlays(Graphics2D g, java.awt.geom.AffineTransform toScreen) {
    Optional<Sun> sun =
        image
            .metadata()
            .observer()
            .map(from -> new Sun(from.distance(), from.latitude(), from.longitude()))
            .or(() -> image.metadata().time().map(time -> Sun.at(time.middle())));
    if (sun.isPresent() && isSolar()) {
      g.setColor(new Color(255, 255, 255, 70));
      g.setStroke(new BasicStroke(0.7f));
      g.draw(
          toScreen.createTransformedShape(
              Overlays.heliographic(sun.get(), Overlays.spacing(image.grid()))));
      g.setColor(Color.WHITE);
      g.setStroke(new BasicStroke(1.3f));
      g.draw(toScreen.createTransformedShape(Overlays.limb(sun.get())));
    }
    g.setStroke(new BasicStroke(1.1f));
    for (int set = 0; set < contours.size(); set++) {
      g.setColor(new Color(CONTOURS[set % CONTOURS.length]));
      g.draw(toScreen.createTransformedShape(contours.get(set).on(image)));
    }
    legend(g);
    if (simulated) {
      g.setFont(Fonts.heading().deriveFont(11f));
      g.setColor(Color.BLACK);
      g.fillRect(3, 3, g.getFontMetrics().stringWidth("SIMULATED") + 6, 16);
      g.setColor(Color.WHITE);
      Fonts.text(g, "SIMULATED", 6, 15, 0);
    }
    g.dispose();
  }

  /** One set is named only on another instrument's image. */
  private void legend(Graphics2D g) {
    if (contours.isEmpty()
        || (contours.size() == 1
            && contours.get(0).image.metadata().energy().isPresent()
                == image.metadata().energy().isPresent())) {
      return;
    }
    List<String> names = Contours.names(contours);
    g.setFont(Fonts.plain());
    for (int set = 0; set < names.size(); set++) {
      String name = names.get(set).isEmpty() ? "contours " + (set + 1) : names.get(set);
      int top = up - 4 - 17 * (names.size() - set);
      g.setColor(new Color(0, 0, 0, 170));
      g.fillRect(4, top, 32 + g.getFontMetrics().stringWidth(name), 17);
      g.setColor(new Color(CONTOURS[set % CONTOURS.length]));
      g.fillRect(8, top + 8, 16, 2);
      g.setColor(Color.WHITE);
      Fonts.text(g, name, 30, top + 13, 0);
    }
  }

  private boolean isSolar() {
    return image.metadata().frame() == Metadata.Frame.SOLAR;
  }

  private void axes(Graphics2D g, java.awt.geom.AffineTransform toScreen) {
    Grid grid = image.grid();
    g.drawRect(0, 0, across, up);
    for (double tick :
        Ticks.linear(grid.x(-0.5), grid.x(grid.width() - 0.5), Math.max(2, across / 48))) {
      double x = tick * toScreen.getScaleX() + toScreen.getTranslateX();
      g.draw(new Line2D.Double(x, up, x, up + 4));
      Fonts.text(g, Text.number(tick), x, up + 17, 0.5);
    }
    for (double tick :
        Ticks.linear(grid.y(-0.5), grid.y(grid.height() - 0.5), Math.max(2, up / 48))) {
      double y = tick * toScreen.getScaleY() + toScreen.getTranslateY();
      g.draw(new Line2D.Double(-4, y, 0, y));
      Fonts.text(g, Text.number(tick), -7, y + 4, 1);
    }
    String unit =
        isSolar()
            ? " (arcsec)"
            : grid.equals(Grid.ofPixels(grid.width(), grid.height())) ? " (pixels)" : "";
    Fonts.text(g, (isSolar() ? "Solar X" : "x") + unit, across / 2.0, up + 35, 0.5);
    upright(g, (isSolar() ? "Solar Y" : vertical) + unit, -46);
  }

  private void colourBar(Graphics2D g) {
    int left = across + 8, wide = 12;
    BufferedImage bar = new BufferedImage(wide, up, BufferedImage.TYPE_INT_RGB);
    for (int at = 0; at < wide * up; at++) {
      bar.setRGB(
          at % wide, at / wide, Colours.rgb(scale.map(), 1 - (Math.floorDiv(at, wide) + 0.5) / up));
    }
    g.drawImage(bar, left, 0, null);
    g.setColor(INK);
    g.drawRect(left, 0, wide, up);
    int widest = 0;
    double[] ticks = scale.ticks(Math.max(2, up / 36));
    for (double tick : ticks) {
      double y = up * (1 - scale.place(tick));
      g.draw(new Line2D.Double(left + wide, y, left + wide + 3, y));
      Fonts.text(g, Ticks.label(tick, ticks), left + wide + 5, y + 4, 0);
      widest = Math.max(widest, g.getFontMetrics().stringWidth(Ticks.label(tick, ticks)));
    }
    upright(
        g,
        image.metadata().unit().replace("cm2", "cm²").replace("arcsec2", "arcsec²"),
        left + wide + widest + 20);
  }

  private void upright(Graphics2D g, String label, int x) {
    Graphics2D turned = (Graphics2D) g.create();
    turned.rotate(-Math.PI / 2);
    Fonts.text(turned, label, -up / 2.0, x, 0.5);
    turned.dispose();
  }
}
