package org.cbr4j.io;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import nom.tam.fits.Header;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Sun;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FitsFile;
import org.cbr4j.internal.files.FitsTable;
import org.jspecify.annotations.Nullable;

/** Reads FITS images: cbr4j's own, SolarSoft's, and anyone else's. */
final class FitsImageReader {
  private final FitsFile file;
  private final FitsFile.Unit unit;
  private final Header header;
  private final int[] shape;

  FitsImageReader(FitsFile file) {
    this.file = file;
    unit =
        file.image().orElseThrow(() -> bad("%s is a FITS file with no image in it", file.path()));
    header = unit.header();
    shape = unit.shape();
    Checks.size("the image in " + file.path(), shape);
    if (header.getIntValue("CBRFMT", 0) > FitsImageWriter.FORMAT) {
      throw bad(
          "%s has layout %d, from a later cbr4j; this one reads up to %d",
          file.path(), header.getIntValue("CBRFMT"), FitsImageWriter.FORMAT);
    }
  }

  Image image() {
    if (isCube()) {
      Cube cube = cube();
      if (cube.images().size() == 1) {
        return cube.image(0, 0);
      }
      throw bad(
          "%s is a cube of %d times x %d energies: read it with ImageFiles.readCube",
          file.path(), cube.times(), cube.energies());
    }
    int[] sides = shape;
    while (sides.length > 2 && sides[0] == 1 && !isOurs()) {
      sides = Arrays.copyOfRange(sides, 1, sides.length);
    }
    if (sides.length > 3) {
      throw bad(
          "%s has the shape %s, but an image has at most 3 dimensions",
          file.path(), Text.shape(shape));
    }
    return dress(Image.of(unit.pixels(), sides));
  }

  Cube cube() {
    if (!isCube()) {
      return new Cube(List.of(image()), 1);
    }
    int rank = shape.length;
    int energies = shape[rank - 3];
    int size = shape[rank - 1] * shape[rank - 2];
    double[] values = unit.pixels();
    int count = values.length / size;
    List<Metadata> frames =
        isOurs() ? ownFrames(count) : SolarSoft.frames(file, count / energies, energies);
    return new Cube(
        IntStream.range(0, count)
            .mapToObj(
                f ->
                    dress(
                            Image.of(
                                Arrays.copyOfRange(values, f * size, (f + 1) * size),
                                shape[rank - 2],
                                shape[rank - 1]))
                        .with(frames.get(f)))
            .toList(),
        energies);
  }

  private boolean isOurs() {
    return header.containsKey("CBRFMT");
  }

  private boolean isCube() {
    return isOurs() ? shape.length == 4 : SolarSoft.wrote(header) && shape.length > 2;
  }

  private List<Metadata> ownFrames(int count) {
    FitsTable table =
        file.tables("CBRFRAME").stream()
            .findFirst()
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
    return IntStream.range(0, count)
        .mapToObj(
            row ->
                MetadataKeys.read(
                        key -> table.text(key, row),
                        key -> Objects.requireNonNull(numbers.get(key))[row])
                    .cards(ownCards()))
        .toList();
  }

  private Image dress(Image image) {
    int width = image.grid().width(), height = image.grid().height();
    if (isOurs()) {
      return image
          .on(new Grid(width, height, number("CBRSCALE"), number("CBRXCEN"), number("CBRYCEN")))
          .with(MetadataKeys.read(this::text, this::number).cards(ownCards()));
    }
    if (SolarSoft.wrote(header)) {
      return image.on(SolarSoft.grid(file, width, height)).with(SolarSoft.metadata(file));
    }
    Metadata metadata =
        Metadata.NONE
            .unit(text("BUNIT"))
            .cards(cards())
            .time(MetadataKeys.time(text("DATE-OBS"), text("DATE-END")))
            .energy(MetadataKeys.energy(this::number));
    return isUprightSun()
        ? image
            .on(new Grid(width, height, number("CDELT1"), center(1, width), center(2, height)))
            .with(metadata.frame(Metadata.Frame.SOLAR).observer(observer()))
        : image.with(metadata);
  }

  private @Nullable Observer observer() {
    return number("DSUN_OBS") > Sun.RADIUS
            && Double.isFinite(number("HGLN_OBS") + number("HGLT_OBS"))
        ? new Observer(
            text("TELESCOP").isBlank() ? "unknown" : text("TELESCOP"),
            number("HGLN_OBS"),
            number("HGLT_OBS"),
            number("DSUN_OBS"))
        : null;
  }

  /** Whether the WCS is one that a grid can hold. Any other is carried along, but not drawn. */
  private boolean isUprightSun() {
    return text("CTYPE1").equals("HPLN-TAN")
        && text("CUNIT1").equals("arcsec")
        && text("CUNIT2").equals("arcsec")
        && number("CDELT1") > 0
        && number("CDELT1") == number("CDELT2")
        && Stream.of("CROTA", "CROTA2", "PC1_2", "PC2_1", "CD1_1")
            .allMatch(key -> header.getDoubleValue(key, 0) == 0)
        && Stream.of("PC1_1", "PC2_2").allMatch(key -> header.getDoubleValue(key, 1) == 1);
  }

  private double center(int axis, int pixels) {
    return header.getDoubleValue("CRVAL" + axis, 0)
        + ((pixels + 1) / 2.0 - header.getDoubleValue("CRPIX" + axis, 0)) * number("CDELT" + axis);
  }

  private List<String> ownCards() {
    List<String> cards = cards();
    return cards.subList(
        Math.max(0, cards.size() - header.getIntValue("CBRCARDS", 0)), cards.size());
  }

  private List<String> cards() {
    return unit.cards().stream().filter(CarriedCards::isCarried).toList();
  }

  private String text(String key) {
    return header.getStringValue(key, "");
  }

  private double number(String key) {
    return header.getDoubleValue(key, Double.NaN);
  }
}
