package org.cbr4j.plot.drawing;

import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.image.sky.Mapping;
import org.cbr4j.image.sky.Wcs;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/** One image's contours, and the way to place them on another. */
public final class Contours {
  public final Image image;

  /** Consecutive pairs are the ends of a segment, each as a column and a row. */
  private final List<Point> ends = new ArrayList<>();

  private final int peak;
  private final double[] fractions;

  /** The user has moved the contours by this much, in a panel's coordinates. */
  private final Point shift;

  /** Traces the contours by marching squares, at fractions of the image's peak. */
  public Contours(Image image, double[] fractions) {
    this(image, fractions, new Point(0, 0));
  }

  private Contours(Image image, double[] fractions, Point shift) {
    this.image = image;
    this.fractions = fractions.clone();
    this.shift = shift;
    double[] values = Photometry.plane(image);
    peak = Vectors.argmax(values);
    Grid grid = image.grid();
    int[] dx = {0, 1, 1, 0, 0}, dy = {0, 0, 1, 1, 0};
    for (double level : Vectors.scaled(fractions, Vectors.max(values))) {
      for (int row = 0; row + 1 < grid.height(); row++) {
        for (int column = 0; column + 1 < grid.width(); column++) {
          for (int edge = 0; edge < 4; edge++) {
            double from = values[(row + dy[edge]) * grid.width() + column + dx[edge]],
                to = values[(row + dy[edge + 1]) * grid.width() + column + dx[edge + 1]];
            if ((from <= level && to > level) || (to <= level && from > level)) {
              double part = (level - from) / (to - from);
              ends.add(
                  new Point(
                      column + dx[edge] + part * (dx[edge + 1] - dx[edge]),
                      row + dy[edge] + part * (dy[edge + 1] - dy[edge])));
            }
          }
          // A NaN corner leaves an end with no partner.
          if (ends.size() % 2 == 1) {
            ends.remove(ends.size() - 1);
          }
        }
      }
    }
  }

  public Contours shifted(double dx, double dy) {
    return new Contours(image, fractions, new Point(shift.x() + dx, shift.y() + dy));
  }

  /** Returns a caption with the contours' band, time, levels and shift. */
  public String describe() {
    Metadata metadata = image.metadata();
    return Text.format(
        "Contours%s%s: %s%% of the peak%s.",
        metadata.energy().map(band -> " of " + band).orElse(""),
        metadata.time().map(time -> ", " + time).orElse(""),
        Arrays.stream(fractions)
            .mapToObj(level -> Text.number(100 * level, 3))
            .collect(Collectors.joining(", ")),
        shift.distanceTo(0, 0) == 0 ? "" : ", shifted by " + shift + " arcsec");
  }

  /**
   * Returns null if the image and the panel are taken to share their coordinates. That is so if
   * there is no WCS to go by, or the user has set one by a grid.
   */
  private @Nullable Mapping mapping(Image panel) {
    Optional<Wcs> own = Wcs.of(image), other = Wcs.of(panel);
    if (own.isPresent() && other.isPresent()) {
      return Mapping.between(image, panel);
    }
    Image placed = own.isPresent() ? image : panel, bare = own.isPresent() ? panel : image;
    boolean solar = own.or(() -> other).filter(wcs -> wcs.isSolar).isPresent();
    boolean alike =
        placed.grid().equals(bare.grid())
            || (placed.metadata().frame() == Metadata.Frame.SOLAR && !isInPixels(bare));
    return solar && !alike ? Mapping.between(image, panel) : null;
  }

  private static boolean isInPixels(Image image) {
    return image.grid().equals(Grid.ofPixels(image.grid().width(), image.grid().height()));
  }

  /** Refuses contours that no panel can show, and gives the warnings for the others. */
  public List<Finding> check(List<Image> panels) {
    List<Finding> warnings = new ArrayList<>();
    IllegalArgumentException noOverlap = null;
    boolean shown = false;
    for (Image panel : panels) {
      Mapping mapping = mapping(panel);
      if (mapping == null) {
        shown = true;
        continue;
      }
      mapping.checkSeen(peak % image.grid().width(), Math.floorDiv(peak, image.grid().width()));
      shown |= mapping.overlaps(image.grid(), panel.grid());
      noOverlap = mapping.noOverlap(image.grid(), panel.grid());
      warnings.addAll(panels.size() == 1 ? Mapping.warnings(image, panel) : List.of());
      if (ends.stream().anyMatch(end -> Double.isNaN(mapping.pixel(end.x(), end.y()).x()))) {
        warnings.add(
            Kind.BEYOND_LIMB.finding(
                "a part of the contours lies above the limb, or behind it for this image's observer, and is not drawn"));
      }
    }
    if (!shown && noOverlap != null) {
      throw noOverlap;
    }
    return warnings;
  }

  /** Returns the contours in a panel's coordinates. */
  public Shape on(Image panel) {
    Mapping mapping = mapping(panel);
    Grid grid = mapping == null ? image.grid() : panel.grid();
    List<Point> placed =
        mapping == null ? ends : Lists.map(ends, end -> mapping.pixel(end.x(), end.y()));
    Path2D path = new Path2D.Double();
    for (int i = 0; i < placed.size(); i += 2) {
      Point from = placed.get(i), to = placed.get(i + 1);
      if (Double.isFinite(from.x() + to.x())) {
        path.moveTo(grid.x(from.x()), grid.y(from.y()));
        path.lineTo(grid.x(to.x()), grid.y(to.y()));
      }
    }
    return AffineTransform.getTranslateInstance(shift.x(), shift.y()).createTransformedShape(path);
  }

  /**
   * Names each set by its title and band, and also by its time if those do not tell the sets apart.
   */
  static List<String> names(List<Contours> sets) {
    List<String> brief = Lists.map(sets, set -> set.name(false));
    boolean areDistinct = brief.stream().distinct().count() == sets.size() && !brief.contains("");
    return areDistinct ? brief : Lists.map(sets, set -> set.name(true));
  }

  private String name(boolean withTime) {
    Metadata metadata = image.metadata();
    return Stream.of(
            Optional.of(metadata.title()),
            metadata.energy(),
            metadata.time().filter(time -> withTime))
        .flatMap(Optional::stream)
        .map(Object::toString)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(", "));
  }
}
