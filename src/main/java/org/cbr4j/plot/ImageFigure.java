package org.cbr4j.plot;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.image.Sources;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Settings;
import org.cbr4j.internal.Text;
import org.cbr4j.plot.drawing.Captioned;
import org.cbr4j.plot.drawing.ColourScale;
import org.cbr4j.plot.drawing.Contours;
import org.cbr4j.plot.drawing.Drawing;
import org.cbr4j.plot.drawing.FigureGrid;
import org.cbr4j.plot.drawing.FigureWarnings;
import org.cbr4j.plot.drawing.ImageGrid;
import org.cbr4j.plot.drawing.Marks;
import org.cbr4j.plot.drawing.ScaleBar;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.finding.Findings;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** One image, or several side by side on one colour scale. */
public final class ImageFigure extends Figure implements Cloneable {
  /**
   * An overlay's brightest pixel is drawn only this dark, so that detail shows under the contours.
   */
  private static final double DARKEST = 0.8;

  private final List<Image> images;
  private Marks marks = Marks.NONE;
  private int columns;

  /** Images whose indices are equal modulo this share a scale; 0 gives each its own. */
  private int scales;

  private ColourScale.Style style = ColourScale.Style.DEFAULT;
  private boolean warns = true;

  /** An overlay's caption ends with this remark. It is null for any other figure. */
  private @Nullable String remark;

  private @Nullable Drawing cachedDrawing;

  ImageFigure(List<Image> images, int columns, int scales) {

    Checks.between("the number of images", images.size(), 1, 1000);
    this.images = List.copyOf(images);

    this.columns = columns;
    this.scales = scales;
  }

  private ImageFigure with(Consumer<ImageFigure> change) {
    return Settings.copy(this::clone, change.andThen(f -> f.cachedDrawing = null));
  }

  /**
   * Adds another image's contours, at fractions of its peak: 0.3, 0.5, 0.7 and 0.9 unless given.
   * They are placed as by {@link Image#reproject}. Several sets get a colour each, and a legend.
   *
   * @throws IllegalArgumentException if they cannot be placed, saying why
   */
  public ImageFigure contours(Image of, double... fractions) {
    double[] levels = fractions.length == 0 ? new double[] {0.3, 0.5, 0.7, 0.9} : fractions;
    for (double level : levels) {
      if (!(level > 0 && level < 1)) {
        throw bad(
            "a contour's level is a fraction of the peak, between 0 and 1, but one is %s",
            Text.number(level));
      }
    }
    Contours set = new Contours(of, levels);
    set.check(images);
    return marked(m -> m.contours = Lists.plus(m.contours, set));
  }

  /** Adds the contours of a result's image. */
  public ImageFigure contours(Result of, double... fractions) {
    return contours(ShapedProblem.imageOf(of), fractions);
  }

  /** Panels have no numbers, so a flare's is named by its time and band, if no other has them. */
  private String nameOf(int index) {
    Metadata about = images.get(index).metadata();
    long alike =
        images.stream()
            .map(Image::metadata)
            .filter(
                each -> each.time().equals(about.time()) && each.energy().equals(about.energy()))
            .count();
    return about.time().isPresent() && alike == 1
        ? CubeTables.nameOf(about)
        : "image " + (index + 1);
  }

  private ImageFigure marked(Consumer<Marks> change) {
    return with(f -> f.marks = marks.with(change));
  }

  /** Adds a legend of these names, one for each set of contours so far. */
  public ImageFigure legend(String... names) {
    Checks.between(
        "the number of names", names.length, marks.contours.size(), marks.contours.size());
    return marked(m -> m.legend = List.of(names));
  }

  /** Draws a region's edge. */
  public ImageFigure outline(Region region) {
    return marked(m -> m.regions = Lists.plus(m.regions, region));
  }

  /** Draws a ring about a place, and a word beside it. */
  public ImageFigure mark(Point place, String text) {
    Marks.Label label = new Marks.Label(place, text, null, false, about -> true);
    return marked(m -> m.labels = Lists.plus(m.labels, label));
  }

  /**
   * Draws a ring about each row of a table that has the columns x and y, such as a result's stars;
   * the first 20 get their row's number. Fitted {@link Sources} get their outlines at half maximum
   * instead, dashed if the size is only an upper limit. A cube's go on the images of their own time
   * and band.
   */
  public ImageFigure mark(Table sources) {
    return marked(m -> m.labels = Lists.join(m.labels, SourceCharts.labels(sources)));
  }

  /**
   * Moves all the contours so far by this much in the image's coordinates, to align two instruments
   * by hand. An overlay then says so.
   *
   * @throws IllegalArgumentException if there are no contours yet
   */
  public ImageFigure shift(double dx, double dy) {
    if (marks.contours.isEmpty()) {
      throw bad("only contours can be shifted, and this figure has none yet");
    }
    Checks.finite("the shift in x", dx);
    Checks.finite("the shift in y", dy);
    return marked(m -> m.contours = Lists.map(m.contours, set -> set.shifted(dx, dy)));
  }

  /**
   * Makes this an overlay, whose caption has a line on each set of contours and then this remark.
   */
  ImageFigure described(String text) {
    return with(f -> f.remark = text);
  }

  /** Draws the heliographic grid at this spacing, or none for 0. The limb stays. */
  public ImageFigure solarGrid(int degrees) {
    Checks.between("the grid's spacing in degrees", degrees, 0, 90);
    if (degrees > 0
        && images.stream().noneMatch(image -> image.metadata().frame() == Metadata.Frame.SOLAR)) {
      throw bad(
          "a heliographic grid needs an image in arcseconds on the Sun; if yours is rolled, turn it upright with northUp()");
    }
    return marked(m -> m.gridDegrees = degrees);
  }

  /**
   * Adds a bar of this length: in arcseconds on the Sun, and else in the unit of the pixel's size,
   * or in pixels if that is unknown.
   *
   * @throws IllegalArgumentException if it is longer than an image, since it would then be cut
   *     short
   */
  public ImageFigure scaleBar(double length) {
    Checks.positive("the scale bar's length", length);
    images.forEach(image -> ScaleBar.on(image, length));
    return marked(m -> m.scaleBar = length);
  }

  /**
   * Returns what is doubtful about its images and contours, which is also written under the
   * picture.
   */
  public List<String> warnings() {
    return Findings.messages(findings());
  }

  /** Returns the {@link #warnings}, each with its kind. */
  public List<Finding> findings() {
    List<Finding> all =
        new ArrayList<>(
            Findings.merged(images.size(), this::nameOf, i -> images.get(i).metadata().findings()));
    for (Contours set : marks.contours) {
      if (!images.contains(set.image)) {
        set.image.metadata().findings().forEach(each -> all.add(Findings.at("the contours", each)));
      }
      all.addAll(set.check(images));
    }
    return all.stream().distinct().toList();
  }

  /** Leaves out the warnings under the picture, as for a journal once you have weighed them. */
  public ImageFigure withoutWarnings() {
    return with(f -> f.warns = false);
  }

  /** Gives each image its own colour scale. */
  public ImageFigure separateScales() {
    return with(f -> f.scales = 0);
  }

  /**
   * Uses a linear scale. That is the default, unless it would leave much of the light dark: then it
   * is {@link #asinh}.
   */
  public ImageFigure linear() {
    return styled(style.with(ColourScale.Stretch.LINEAR));
  }

  /** Uses a scale that is linear through the first image's noise, and logarithmic above it. */
  public ImageFigure asinh() {
    return styled(style.with(ColourScale.Stretch.ASINH));
  }

  /** Uses a logarithmic scale, of at most four decades unless you give a range. */
  public ImageFigure log() {
    return styled(style.with(ColourScale.Stretch.LOG));
  }

  /** Uses a square-root scale. */
  public ImageFigure sqrt() {
    return styled(style.with(ColourScale.Stretch.SQRT));
  }

  /** Puts the scale's ends at these values. What lies beyond has the end's colour. */
  public ImageFigure range(double low, double high) {
    if (!(low < high && Double.isFinite(high - low))) {
      throw bad(
          "a range must rise, and be finite, but runs from %s to %s",
          Text.number(low), Text.number(high));
    }
    return styled(new ColourScale.Style(style.stretch(), low, high, style.map()));
  }

  /** Uses another colour map. */
  public ImageFigure colours(ColourMap map) {
    return styled(new ColourScale.Style(style.stretch(), style.low(), style.high(), map));
  }

  private ImageFigure styled(ColourScale.Style other) {
    return with(f -> f.style = other);
  }

  /** Plays the figure's rows in turn, on the scales that they have here. */
  public Animation animate() {
    List<ImageGrid.Cell> cells = cells();
    List<Finding> findings = warns ? findings() : List.of();
    return new Animation(
        IntStream.iterate(0, first -> first < cells.size(), first -> first + columns)
            .mapToObj(
                first ->
                    FigureWarnings.under(
                        laidOut(
                            cells.subList(first, Math.min(cells.size(), first + columns)),
                            Math.min(columns, images.size()) == 1 ? 448 : 256),
                        findings))
            .toList(),
        40);
  }

  /** Puts this many images in a row. */
  public ImageFigure columns(int count) {
    return with(f -> f.columns = Checks.between("the number of columns", count, 1, 1000));
  }

  private List<ImageGrid.Cell> cells() {
    int groups = scales == 0 ? images.size() : scales;
    List<ColourScale> shared =
        Lists.of(
            groups,
            group ->
                style.fit(
                    IntStream.iterate(group, i -> i < images.size(), i -> i + groups)
                        .mapToObj(images::get)
                        .toList()));
    boolean isLight = remark != null && Double.isNaN(style.high());
    return Lists.of(
        images.size(),
        i ->
            new ImageGrid.Cell(
                images.get(i),
                isLight ? shared.get(i % groups).reaching(DARKEST) : shared.get(i % groups),
                "y"));
  }

  private Drawing laidOut(List<ImageGrid.Cell> cells, int side) {
    return cells.stream().allMatch(cell -> cell.image().shape().length > 1)
        ? new ImageGrid(cells, marks, side, columns)
        : new FigureGrid(
            Lists.map(
                cells,
                cell ->
                    cell.image().shape().length == 1
                        ? Charts.signal(cell.image()).drawing()
                        : new ImageGrid(List.of(cell), marks, side, 1)),
            columns);
  }

  @Override
  Drawing drawing() {
    if (cachedDrawing == null) {
      Drawing grid =
          laidOut(
              cells(),
              images.size() == 1
                  ? 448
                  : Math.min(columns, images.size()) <= 3 && images.size() <= 6 ? 256 : 192);
      if (remark != null) {
        grid =
            new Captioned(
                grid,
                (String.join("\n", Lists.map(marks.contours, Contours::describe)) + "\n" + remark)
                    .strip());
      }
      cachedDrawing = warns ? FigureWarnings.under(grid, findings()) : grid;
    }
    return cachedDrawing;
  }
}
