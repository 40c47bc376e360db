package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import nom.tam.fits.Header;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Nd;
import org.cbr4j.io.stored.AxisOrder;
import org.cbr4j.solve.finding.Kind;

/** Reads FITS images: cbr4j's own, SolarSoft's, and anyone else's. */
public final class FitsImageReader {
  private final FitsFile file;
  private final FitsFile.Unit unit;
  private final Header header;
  private final int[] shape;

  public FitsImageReader(FitsFile file, FitsFile.Unit unit) {
    this.file = file;
    this.unit = unit;
    header = unit.header();
    shape = unit.shape();
    Checks.size("the image in " + file.path(), shape);
    if (header.getIntValue("CBRFMT", 0) > FitsImageWriter.FORMAT) {
      throw bad(
          "%s has layout %d, from a later cbr4j; this one reads up to %d",
          file.path(), header.getIntValue("CBRFMT"), FitsImageWriter.FORMAT);
    }
  }

  public Image image() {
    if (isCube()) {
      Cube cube = cube();
      if (cube.images().size() == 1) {
        return cube.image(0, 0);
      }
      throw bad(
          "%s is a cube of %d times x %d energies: read it with ImageFiles.readCube",
          file.path(), cube.times(), cube.energies());
    }
    if (isOurs()) {
      return withMetadata(RawImage.of(unit.pixels(), ownAxes(), shape));
    }
    int[] sides = shape;
    while (sides.length > 2 && sides[0] == 1) {
      sides = Arrays.copyOfRange(sides, 1, sides.length);
    }
    // A radio cube's single polarisation follows its frequency axis, and stays for the WCS's sake.
    boolean polarised = sides.length == 4 && sides[1] == 1;
    sides = sides.length > 3 && !polarised ? Nd.squeeze(sides) : sides;
    if (sides.length > 3 && !polarised) {
      throw AxisOrder.unnamed(file.path(), shape);
    }
    return withMetadata(
        RawImage.of(unit.pixels(), polarised ? Axes.NONE.order("ZCYX") : Axes.NONE, sides));
  }

  /** Reads the image with the axes that the user has named. */
  public Image image(String order) {
    Image image = AxisOrder.image(file.path(), unit.pixels(), shape, order, Metadata.NONE);
    if (!order.endsWith("YX")) {
      return image.with(
          image
              .metadata()
              .unit(text("BUNIT"))
              .findings(
                  List.of(
                      Kind.DROPPED_WCS.finding(
                          "the axes were put in another order, which the header's coordinates do not fit, so the header was left behind"))));
    }
    return withMetadata(image);
  }

  private Axes ownAxes() {
    Axes axes = MetadataKeys.axes(this::text, this::number);
    return file.table(FitsImageWriter.PLACES)
        .map(table -> axes.places(table.table().numbers(FitsImageWriter.PLACES, 1), axes.unit()))
        .orElse(axes);
  }

  public Cube cube() {
    if (!isCube()) {
      return new Cube(List.of(image()), 1);
    }
    int rank = shape.length;
    int energies = shape[rank - 3];
    int size = shape[rank - 1] * shape[rank - 2];
    double[] values = unit.pixels();
    int count = values.length / size;
    List<Metadata> frames =
        isOurs() ? ownFrames(count) : SolarSoftHeader.frames(file, count / energies, energies);
    return new Cube(
        Lists.of(
            count,
            f ->
                withMetadata(
                        Image.of(
                            Arrays.copyOfRange(values, f * size, (f + 1) * size),
                            shape[rank - 2],
                            shape[rank - 1]))
                    .with(frames.get(f))),
        energies);
  }

  private boolean isOurs() {
    return header.containsKey("CBRFMT");
  }

  private boolean isCube() {
    return isOurs()
        ? shape.length == 4 && text("CBRAXES").isEmpty()
        : SolarSoftHeader.wrote(header) && shape.length > 2;
  }

  private List<Metadata> ownFrames(int count) {
    FitsTable table =
        file.table("CBRFRAME")
            .orElseThrow(() -> bad("%s is truncated: its FRAMES table is missing", file.path()))
            .table();
    Map<String, double[]> numbers =
        MetadataKeys.NUMBERS.stream()
            .collect(
                Collectors.toMap(
                    key -> key,
                    key ->
                        Checks.length(
                            "the column " + key, table.numbersOr(key, Double.NaN), count)));
    return Lists.of(
        count,
        row ->
            MetadataKeys.read(
                    key -> table.text(key, row),
                    key -> Objects.requireNonNull(numbers.get(key))[row])
                .cards(carriedCards()));
  }

  private Image withMetadata(Image image) {
    int width = image.grid().width(), height = image.grid().height();
    if (isOurs()) {
      Grid grid = new Grid(width, height, number("CBRSCALE"), number("CBRXCEN"), number("CBRYCEN"));
      Metadata metadata =
          MetadataKeys.read(this::text, this::number)
              .axes(ownAxes().order(image.metadata().axes().order()));
      return withHeader(image.on(grid).with(metadata));
    }
    if (SolarSoftHeader.wrote(header)) {
      return image
          .on(SolarSoftHeader.grid(file, width, height))
          .with(SolarSoftHeader.metadata(file));
    }
    return new ForeignHeader(file, unit).applyTo(image);
  }

  /**
   * Restores the input's cards. They end the header, unless another program has edited it since.
   */
  private Image withHeader(Image image) {
    Metadata metadata = image.metadata();
    List<String> cards = cards(), carried = carriedCards();
    Map<String, Object> written = MetadataKeys.of(metadata);
    if (header.getIntValue("CBRCARDS", 0) == 0) {
      written.putAll(FitsImageWriter.coordinates(image.grid(), metadata));
      // Files of layout 1 have this card.
      written.put("TIMESYS", "UTC");
    }
    boolean asWritten =
        cards.size() >= header.getIntValue("CBRCARDS", 0)
            && cards.subList(0, cards.size() - carried.size()).stream()
                .map(CarriedCards::key)
                .allMatch(
                    key ->
                        written.containsKey(key)
                            && (!key.matches("C(RVAL|RPIX|DELT).")
                                || written.get(key).equals(number(key))));
    if (asWritten) {
      boolean isInputsTitle = carried.stream().anyMatch(card -> card.startsWith("TITLE "));
      return image.with(
          metadata
              .title(isInputsTitle ? "" : metadata.title())
              .cards(carried)
              .wcsTables(LookupTables.of(file, carried)));
    }
    Image edited =
        new ForeignHeader(file, unit).applyTo(image.with(metadata.frame(Metadata.Frame.PLAIN)));
    boolean solar = edited.metadata().frame() == Metadata.Frame.SOLAR,
        wasSolar = metadata.frame() == Metadata.Frame.SOLAR;
    return edited
        .on(
            wasSolar && !solar
                ? Grid.ofPixels(image.grid().width(), image.grid().height())
                : edited.grid())
        .with(
            edited
                .metadata()
                .unit(metadata.unit())
                .findings(metadata.findings())
                .frame(solar || wasSolar ? edited.metadata().frame() : metadata.frame()));
  }

  private List<String> carriedCards() {
    List<String> cards = cards();
    return cards.subList(
        Math.max(0, cards.size() - header.getIntValue("CBRCARDS", 0)), cards.size());
  }

  private List<String> cards() {
    return Lists.filter(unit.cards(), CarriedCards::isCarried);
  }

  private String text(String key) {
    return header.getStringValue(key, "");
  }

  private double number(String key) {
    return header.getDoubleValue(key, Double.NaN);
  }
}
