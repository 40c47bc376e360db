package org.cbr4j.io.fits;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/**
 * What another program's FITS header says of its image. An extension inherits the primary's cards.
 */
final class ForeignHeader {
  /**
   * An extension inherits neither the cards about the file, nor the WCS of a primary's own image.
   */
  private static final Pattern FILE_KEYS = Pattern.compile("NEXTEND|INHERIT");

  private static final Pattern WCS_KEYS =
      Pattern.compile(
          "C(TYPE|UNIT|RVAL|RPIX|DELT|ROTA)\\d?\\w?|(CD|PC|PV)\\d+_?\\d+\\w?|[AB]P?_\\w+|WCSAXES|LT[VM].*");

  private final FitsFile file;
  private final FitsFile.Unit unit;
  private final FitsFile.Unit primary;
  private final List<String> cards;
  private final HeaderCards values;

  ForeignHeader(FitsFile file, FitsFile.Unit unit) {
    this.file = file;
    this.unit = unit;
    primary = file.units().get(0);
    List<String> all = withInherited();
    values = new HeaderCards(all);
    cards = all.stream().flatMap(this::carried).toList();
  }

  Image applyTo(Image image) {
    int width = image.grid().width(), height = image.grid().height();

    Metadata metadata =
        image
            .metadata()
            .unit(text("BUNIT"))
            .cards(cards)
            .wcsTables(LookupTables.of(file, cards))
            .findings(
                image.shape().length == 1 && !hasPlainAxis()
                    ? List.of(
                        Kind.UNKNOWN_AXIS.finding(
                            "the spectrum's axis is of a kind that is not worked out (%s), so the values are given by their index. The header still holds it",
                            Text.quote(text("CTYPE1"))))
                    : List.of())
            .axes(axes(image))
            .time(time())
            .energy(MetadataKeys.energy(this::number));
    boolean standard =
        text("CTYPE1").equals("HPLN-TAN")
            && text("CUNIT1").equals("arcsec")
            && text("CUNIT2").equals("arcsec");
    boolean solarSoft =
        text("CTYPE1").equalsIgnoreCase("arcsec")
            && Double.isFinite(number("XCEN") + number("YCEN"));
    // Any other WCS is carried along, but not drawn.
    if (!(standard || solarSoft) || !isUpright()) {
      return image.with(metadata);
    }
    return image
        .on(
            new Grid(
                width,
                height,
                number("CDELT1"),
                standard ? center(1, width) : number("XCEN"),
                standard ? center(2, height) : number("YCEN")))
        .with(metadata.frame(Metadata.Frame.SOLAR).observer(observer()));
  }

  private List<String> withInherited() {
    List<String> own = unit.cards();
    Set<String> keys = own.stream().map(CarriedCards::identity).collect(Collectors.toSet());
    return Lists.join(
        Lists.filter(
            primary.cards(),
            card ->
                inherits(CarriedCards.key(card)) && !keys.contains(CarriedCards.identity(card))),
        own);
  }

  /** A card whose keyword means something else in our layout is kept as history. */
  private Stream<String> carried(String card) {
    String key = CarriedCards.key(card);
    if (key.matches(CarriedCards.RUN_KEYS) && !values.hasAny("CBRFMT")) {
      return Stream.of(StringUtils.truncate("HISTORY " + StringUtils.normalizeSpace(card), 80));
    }
    return CarriedCards.isCarried(card) && !key.matches("BSOFTEN|BOFFSET")
        ? Stream.of(card)
        : Stream.empty();
  }

  private boolean inherits(String key) {
    return !FILE_KEYS.matcher(key).matches()
        && !(primary.isImage() && WCS_KEYS.matcher(key).matches());
  }

  private Axes axes(Image image) {
    Axes axes = image.metadata().axes();
    int[] shape = image.shape();
    if (shape.length == 1) {
      double[] places = places(shape[0]);
      return hasPlainAxis()
              && shape[0] > 1
              && Math.abs(places[shape[0] - 1] - places[0]) > 0
              && Double.isFinite(places[shape[0] - 1] - places[0])
          ? axes.places(places, text("CUNIT1"))
          : axes;
    }
    double x = pixelSize(1), y = pixelSize(2);
    String name = text("CTYPE1").equalsIgnoreCase("arcsec") ? "arcsec" : text("CUNIT1");
    // A CDELT of 1 with no unit is what programs write when they know nothing.
    if (x > 0 && !(name.isEmpty() && x == 1)) {
      String known = name.isEmpty() && x < 0.01 ? "deg" : name;
      return axes.voxel(
          x,
          y,
          text("CUNIT3").isEmpty()
              ? Double.NaN
              : Math.abs(number("CDELT3")) * Units.ratio(text("CUNIT3"), known),
          known);
    }
    double scale =
        Stream.of("PIXELSCL", "PIXSCALE", "SECPIX", "SECPIX1", "PIXSCAL1")
            .mapToDouble(this::number)
            .filter(each -> each > 0)
            .findFirst()
            .orElse(0);
    return scale > 0 ? axes.voxel(scale, scale, Double.NaN, "arcsec") : axes;
  }

  /**
   * Returns whether the spectral axis is linear or logarithmic, rather than a table, a grism or an
   * IRAF polynomial.
   */
  private boolean hasPlainAxis() {
    return !text("CTYPE1").matches("(?i).{4}-(?!LOG)\\w{3}|MULTISPE.*")
        && values.number("DC-FLAG", 0) < 2;
  }

  /**
   * Computes the spectral coordinates as in Greisen and others (2006): PC outranks CD, which
   * outranks CDELT. IRAF stores logarithms.
   */
  private double[] places(int count) {
    double step =
        Double.isNaN(number("PC1_1"))
            ? values.number("CD1_1", number("CDELT1"))
            : number("PC1_1") * values.number("CDELT1", 1);
    double start = number("CRVAL1"), origin = values.number("CRPIX1", 0);
    boolean log = text("CTYPE1").endsWith("-LOG"), iraf = number("DC-FLAG") == 1;
    return Vectors.of(
        count,
        i -> {
          double along = (i + 1 - origin) * step;
          return iraf
              ? Math.pow(10, start + along)
              : log ? start * Math.exp(along / start) : start + along;
        });
  }

  private double pixelSize(int axis) {
    double fromMatrix =
        Math.hypot(values.number("CD1_" + axis, 0), values.number("CD2_" + axis, 0));
    return fromMatrix > 0
        ? fromMatrix
        : Math.hypot(
            number("CDELT1") * values.number("PC1_" + axis, axis == 1 ? 1 : 0),
            values.number("CDELT2", number("CDELT1"))
                * values.number("PC2_" + axis, axis == 2 ? 1 : 0));
  }

  /**
   * Older solar instruments write the keys with an underscore, or the time of day in a separate
   * card. The start is kept even if the end is invalid.
   */
  private @Nullable TimeRange time() {
    String end = text(text("DATE-END").isEmpty() ? "DATE_END" : "DATE-END"),
        timeOfDay = text(text("TIME-OBS").isEmpty() ? "TIME_OBS" : "TIME-OBS");
    return Stream.of("DATE-OBS", "DATE_OBS", "DATE-BEG", "DATE-AVG")
        .map(this::text)
        .flatMap(
            day ->
                day.contains(":")
                    ? Stream.of(day)
                    : Stream.of(day + " " + timeOfDay, day).map(String::strip))
        .sorted(Comparator.comparing(start -> !start.contains(":")))
        .flatMap(start -> Stream.of(MetadataKeys.time(start, end), MetadataKeys.time(start, "")))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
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

  /** Returns whether the pixels are square and north-up, as a grid's are. */
  private boolean isUpright() {
    return number("CDELT1") > 0
        && number("CDELT1") == number("CDELT2")
        && Stream.of("CROTA", "CROTA1", "CROTA2", "PC1_2", "PC2_1", "CD1_1", "CD1_2")
            .allMatch(key -> values.number(key, 0) == 0)
        && values.number("PV1_3", values.number("LONPOLE", 180)) == 180
        && Stream.of("PC1_1", "PC2_2").allMatch(key -> values.number(key, 1) == 1);
  }

  private double center(int axis, int pixels) {
    return values.number("CRVAL" + axis, 0)
        + ((pixels + 1) / 2.0 - values.number("CRPIX" + axis, 0)) * number("CDELT" + axis);
  }

  private String text(String key) {
    return values.text(key);
  }

  private double number(String key) {
    return values.number(key, Double.NaN);
  }
}
