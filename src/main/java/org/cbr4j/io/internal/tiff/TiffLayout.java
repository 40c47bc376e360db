package org.cbr4j.io.internal.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_RESOLUTION_UNIT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_X_RESOLUTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_Y_RESOLUTION;
import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Which time, depth and channel each page of a TIFF holds, as ImageJ, OME or tifffile says. */
final class TiffLayout {
  private static final String LETTERS = "TZC";

  /** The numbers of times, depths and channels. A page's samples are further channels. */
  final int[] sizes;

  /** For each page, its place in the order of {@link #sizes}. */
  final int[] places;

  final Axes scale;

  private TiffLayout(int[] sizes, int[] places, Axes scale) {
    this.sizes = sizes;
    this.places = places;
    this.scale = scale;
  }

  /** Pages that run through the axes in this order, slowest first. */
  private static TiffLayout of(Path path, String order, int[] sizes, Axes scale) {
    int[] places = new int[(int) Checks.size("the stack of pages in " + path, 1_000_000, sizes)];
    Arrays.setAll(
        places,
        page -> {
          int[] at = new int[3];
          for (int d = order.length() - 1, rest = page; d >= 0; d--) {
            int axis = LETTERS.indexOf(order.charAt(d));
            at[axis] = rest % sizes[axis];
            rest /= sizes[axis];
          }
          return (at[0] * sizes[1] + at[1]) * sizes[2] + at[2];
        });
    return new TiffLayout(sizes, places, scale);
  }

  static TiffLayout of(Path path, TiffPage first, int pages) throws IOException {
    TiffDirectory tags = first.tags;
    String description = tags.text(TAG_IMAGE_DESCRIPTION);
    if (description.matches("(?s).*</(\\w+:)?OME>.*")) {
      return ome(path, description, first.samples, pages);
    }
    double x = 1 / tags.number(TAG_X_RESOLUTION, Double.NaN),
        y = 1 / tags.number(TAG_Y_RESOLUTION, Double.NaN);
    // Dots an inch are a printer's setting, and say nothing of the specimen.
    Axes scale =
        tags.whole(TAG_RESOLUTION_UNIT, 1) == 3
            ? Axes.NONE.voxel(x, y, Double.NaN, "cm")
            : Axes.NONE;
    if (description.startsWith("ImageJ=")) {
      return imageJ(path, description, pages, scale, x, y);
    }
    return shaped(path, description, first, pages, scale);
  }

  private static TiffLayout imageJ(
      Path path, String description, int pages, Axes plain, double x, double y) {
    int times = (int) setting(description, "frames", 1),
        channels = (int) setting(description, "channels", 1);
    int images = (int) setting(description, "images", pages);
    int depths =
        (int) setting(description, "slices", Math.floorDiv(images, Math.max(1, times * channels)));
    if ((double) times * depths * channels != images) {
      throw bad(
          "%s is damaged: ImageJ's description gives %d frames x %d slices x %d channels, but %d images",
          path, times, depths, channels, images);
    }
    String unit = word(description, "unit");
    Axes scale = plain;
    if (!unit.isEmpty() && !unit.startsWith("pixel")) {
      // ImageJ leaves out a spacing of 1.
      double z = setting(description, "spacing", depths > 1 ? 1 : Double.NaN);
      scale =
          scale.voxel(
              x,
              converted(y, word(description, "yunit"), unit),
              converted(z, word(description, "zunit"), unit),
              unit);
    }
    double seconds =
        converted(setting(description, "finterval", Double.NaN), word(description, "tunit"), "s");
    return of(path, LETTERS, new int[] {times, depths, channels}, scale.seconds(seconds));
  }

  /** ImageJ stores signed 16-bit values as unsigned ones, and notes what to add to them. */
  static double offset(TiffPage first) throws IOException {
    String description = first.tags.text(TAG_IMAGE_DESCRIPTION);
    boolean signed =
        description.startsWith("ImageJ=")
            && first.isUnsigned(16)
            && setting(description, "cf", -1) == 0
            && setting(description, "c0", 0) == Short.MIN_VALUE
            && setting(description, "c1", 0) == 1;
    return signed ? Short.MIN_VALUE : 0;
  }

  private static double converted(double value, String from, String to) {
    return from.isEmpty() ? value : value * Units.ratio(from, to);
  }

  private static String word(String description, String key) {
    Matcher line = Pattern.compile("(?m)^" + key + "=(.*)$").matcher(description);
    return line.find() ? line.group(1).strip().replaceAll("(?i)\\\\u00b5|\\\\u03bc", "µ") : "";
  }

  private static double setting(String description, String key, double otherwise) {
    return number(word(description, key), otherwise);
  }

  private static double number(String text, double otherwise) {
    return text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")
        ? Double.parseDouble(text)
        : otherwise;
  }

  /** tifffile's note of an array's shape, with or without the names of its axes. */
  private static TiffLayout shaped(
      Path path, String description, TiffPage first, int pages, Axes scale) {
    Matcher shape = Pattern.compile("\"shape\": ?\\[([\\d, ]{1,200})]").matcher(description);
    Matcher names = Pattern.compile("\"axes\": ?\"(\\w+)\"").matcher(description);
    int[] sizes = {1, pages, 1};
    if (!shape.find()) {
      return of(path, LETTERS, sizes, scale);
    }
    int[] sides =
        Pattern.compile("\\d{1,9}")
            .matcher(shape.group(1))
            .results()
            .mapToInt(side -> Integer.parseInt(side.group()))
            .toArray();
    String letters =
        names.find() && names.group(1).length() == sides.length
            ? names.group(1)
            : "Q".repeat(sides.length);
    List<Integer> leading = new ArrayList<>();
    double product = Arrays.stream(sides).asDoubleStream().reduce(1, (a, b) -> a * b);
    double stored = product / first.width / first.height / first.samples, seen = 1;
    for (int d = 0; d < sides.length && seen < stored; seen *= sides[d++]) {
      if (sides[d] > 1) {
        leading.add(d);
      }
    }
    // Pages that were appended one by one each note only their own shape.
    if (seen != stored || (stored != pages && pages > 1)) {
      return of(path, LETTERS, sizes, scale);
    }
    sizes[1] = 1;
    StringBuilder order = new StringBuilder();
    for (int d : leading) {
      char letter =
          leading.size() == 1 && LETTERS.indexOf(letters.charAt(d)) < 0 ? 'Z' : letters.charAt(d);
      if (LETTERS.indexOf(letter) < 0 || order.indexOf("" + letter) >= 0) {
        throw bad(
            "%s has the shape %s, but does not say which axes are time, depth and channel. Save it with imagej=True and metadata={'axes': 'ZCYX'}, or the like",
            path, Text.shape(sides));
      }
      order.append(letter);
      sizes[LETTERS.indexOf(letter)] = sides[d];
    }
    return of(path, order.toString(), sizes, scale);
  }

  private static TiffLayout ome(Path path, String xml, int samples, int pages) throws IOException {
    NodeList images = parse(path, xml).getElementsByTagNameNS("*", "Pixels");
    if (images.getLength() != 1) {
      throw bad(
          "%s is an OME-TIFF that describes %d images, or series, not one: export each by itself",
          path, images.getLength());
    }
    Element pixels = (Element) images.item(0);
    int[] sizes =
        LETTERS.chars().map(letter -> (int) attribute(pixels, "Size" + (char) letter, 1)).toArray();
    sizes[2] = Math.max(1, sizes[2] / samples);
    String order =
        new StringBuilder(pixels.getAttribute("DimensionOrder").replaceFirst("^XY", ""))
            .reverse()
            .toString();
    if (!order.matches("TZC|TCZ|ZTC|ZCT|CTZ|CZT")
        || (double) sizes[0] * sizes[1] * sizes[2] != pages) {
      throw bad(
          "%s is one part of an OME-TIFF of several files, or is damaged: it describes %s times x depths x channels, but has %d pages. Export it as one file",
          path, Text.shape(sizes), pages);
    }
    String unit =
        pixels.hasAttribute("PhysicalSizeXUnit") ? pixels.getAttribute("PhysicalSizeXUnit") : "µm";
    double[] sides =
        "XYZ"
            .chars()
            .mapToDouble(
                letter -> {
                  String key = "PhysicalSize" + (char) letter,
                      own = pixels.getAttribute(key + "Unit");
                  return converted(
                      attribute(pixels, key, Double.NaN), own.isEmpty() ? "µm" : own, unit);
                })
            .toArray();
    Axes scale =
        (Double.isNaN(sides[0]) ? Axes.NONE : Axes.NONE.voxel(sides[0], sides[1], sides[2], unit))
            .seconds(
                converted(
                    attribute(pixels, "TimeIncrement", Double.NaN),
                    pixels.getAttribute("TimeIncrementUnit"),
                    "s"));
    return of(path, order, sizes, scale)
        .reordered(path, pixels.getElementsByTagNameNS("*", "TiffData"));
  }

  /** OME may place runs of pages anywhere. */
  private TiffLayout reordered(Path path, NodeList runs) {
    int[] moved = places.clone(), pageOf = new int[places.length];
    IntStream.range(0, places.length).forEach(page -> pageOf[places[page]] = page);
    for (int r = 0; r < runs.getLength(); r++) {
      Element run = (Element) runs.item(r);
      int page = (int) attribute(run, "IFD", 0);
      int first =
          pageOf[
              (int)
                  ((attribute(run, "FirstT", 0) * sizes[1] + attribute(run, "FirstZ", 0)) * sizes[2]
                      + attribute(run, "FirstC", 0))];
      System.arraycopy(
          places,
          first,
          moved,
          page,
          (int) attribute(run, "PlaneCount", run.hasAttribute("IFD") ? 1 : places.length - first));
    }
    if (Arrays.stream(moved).distinct().count() < moved.length) {
      throw bad("%s is damaged: its OME description puts two pages in one place", path);
    }
    return new TiffLayout(sizes, moved, scale);
  }

  private static double attribute(Element element, String name, double otherwise) {
    return number(element.getAttribute(name).strip(), otherwise);
  }

  private static Element parse(Path path, String xml) throws IOException {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(new InputSource(new StringReader(xml))).getDocumentElement();
    } catch (ParserConfigurationException | SAXException e) {
      throw bad("%s has a damaged OME description: %s", path, e.getMessage());
    }
  }
}
