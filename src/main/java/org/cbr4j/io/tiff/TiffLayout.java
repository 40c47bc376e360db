package org.cbr4j.io.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_RESOLUTION_UNIT;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_X_RESOLUTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_Y_RESOLUTION;
import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Units;
import org.cbr4j.solve.Finding;

/** Which time, depth and channel each page of a TIFF holds, as ImageJ or tifffile says. */
final class TiffLayout {
  static final String LETTERS = "TZC";

  private static final Pattern ESCAPE = Pattern.compile("\\\\u(\\p{XDigit}{4})");

  /** These count the times, depths and channels. A page's samples are further channels. */
  final int[] sizes;

  /** This maps each plane, in the order of {@link #sizes}, to its page. */
  final int[] pages;

  /** These are the lengths of the pages' axes, if there are several and they have no names. */
  int[] unnamed = {};

  List<String> optics = List.of();

  List<Finding> warnings = List.of();
  final Axes scale;

  TiffLayout(int[] sizes, int[] pages, Axes scale) {
    this.sizes = sizes;
    this.pages = pages;
    this.scale = scale;
  }

  /** Lays out pages that run through the axes in this order, slowest first. */
  static TiffLayout of(Path path, String order, int[] sizes, Axes scale) {
    int[] pages = new int[(int) Checks.size("the stack of pages in " + path, 1_000_000, sizes)];
    for (int page = 0; page < pages.length; page++) {
      int[] at = new int[3];
      for (int d = order.length() - 1, rest = page; d >= 0; d--) {
        int axis = LETTERS.indexOf(order.charAt(d));
        at[axis] = rest % sizes[axis];
        rest /= sizes[axis];
      }
      pages[(at[0] * sizes[1] + at[1]) * sizes[2] + at[2]] = page;
    }
    return new TiffLayout(sizes, pages, scale);
  }

  static TiffLayout of(Path path, TiffPage first, int pages) throws IOException {
    TiffDirectory tags = first.tags;
    String description = tags.text(TAG_IMAGE_DESCRIPTION);

    double x = 1 / tags.number(TAG_X_RESOLUTION, Double.NaN),
        y = 1 / tags.number(TAG_Y_RESOLUTION, Double.NaN);
    // Dots per inch are a printer's setting, and say nothing of the specimen.
    Axes scale =
        tags.whole(TAG_RESOLUTION_UNIT, 1) == 3
            ? Axes.NONE.voxel(x, y, Double.NaN, "cm")
            : Axes.NONE;
    if (description.startsWith("ImageJ=")) {
      TiffLayout layout = imageJ(path, description, pages, scale, x, y);
      layout.optics = ImageJInfo.optics(tags, layout.sizes[2]);
      return layout;
    }
    return tifffile(path, description, first, pages, scale);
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
    String unit = textSetting(description, "unit");
    Axes scale = plain;
    if (!unit.isEmpty() && !unit.startsWith("pixel")) {
      // ImageJ leaves out a spacing of 1.
      double z = Math.abs(setting(description, "spacing", depths > 1 ? 1 : Double.NaN));
      scale =
          scale.voxel(
              x,
              converted(y, textSetting(description, "yunit"), unit),
              converted(z, textSetting(description, "zunit"), unit),
              unit);
    }
    double seconds =
        converted(
            setting(description, "finterval", Double.NaN), textSetting(description, "tunit"), "s");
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

  static double converted(double value, String from, String to) {
    return from.isEmpty() ? value : value * Units.ratio(from, to);
  }

  private static String textSetting(String description, String key) {
    Matcher line = Pattern.compile("(?m)^" + key + "=(.*)$").matcher(description);
    return line.find()
        ? ESCAPE
            .matcher(line.group(1).strip())
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))))
            .replace('μ', 'µ')
        : "";
  }

  private static double setting(String description, String key, double otherwise) {
    return Text.parse(textSetting(description, key), otherwise);
  }

  /** Reads tifffile's note of an array's shape, with or without the names of its axes. */
  private static TiffLayout tifffile(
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
    double stored = product / first.width / first.height / first.samples, covered = 1;
    for (int d = 0; d < sides.length && covered < stored; covered *= sides[d++]) {
      if (sides[d] > 1) {
        leading.add(d);
      }
    }
    // Pages that were appended one by one each note only their own shape.
    if (covered != stored || (stored != pages && pages > 1)) {
      return of(path, LETTERS, sizes, scale);
    }
    sizes[1] = 1;
    StringBuilder order = new StringBuilder();
    for (int d : leading) {
      char letter =
          leading.size() == 1 && LETTERS.indexOf(letters.charAt(d)) < 0 ? 'Z' : letters.charAt(d);
      if (LETTERS.indexOf(letter) < 0 || order.indexOf("" + letter) >= 0) {
        TiffLayout stack = of(path, LETTERS, new int[] {1, (int) stored, 1}, scale);
        stack.unnamed = leading.stream().mapToInt(axis -> sides[axis]).toArray();
        return stack;
      }
      order.append(letter);
      sizes[LETTERS.indexOf(letter)] = sides[d];
    }
    return of(path, order.toString(), sizes, scale);
  }
}
