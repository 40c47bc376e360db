package org.cbr4j.io.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_COLOR_MAP;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_EXTRA_SAMPLES;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_LENGTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_WIDTH;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_NEW_SUBFILE_TYPE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION;
import static org.cbr4j.internal.Checks.bad;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.picture.PictureFile;
import org.cbr4j.io.stored.StoredArray;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/** A TIFF's stored values, with its times, depths and channels. A look-up table is not applied. */
public final class TiffFile {
  private static final int WHITE_IS_ZERO = 0;
  private static final int RGB = 2;
  private static final int PALETTE = 3;
  private static final int CMYK = 5;
  private static final int Y_CB_CR = 6;
  private static final int METAMORPH = 33628;
  private static final int ZEISS_LSM = 34412;

  private TiffFile() {}

  /** {@code series} is the choice of one in an OME-TIFF. */
  public static StoredArray read(Path path, @Nullable String series) throws IOException {
    try (ImageInputStream in = PictureFile.open(path)) {
      return read(path, series, in);
    } catch (IIOException | java.util.zip.ZipException | IndexOutOfBoundsException e) {
      throw bad("%s is a truncated or damaged TIFF: %s", path, e.getMessage());
    }
  }

  private static StoredArray read(Path path, @Nullable String series, ImageInputStream in)
      throws IOException {
    List<TiffDirectory> directories = TiffDirectory.all(in, Input.mostBytes(path));
    List<TiffDirectory> full = withoutReductions(directories);
    String description = full.get(0).text(TAG_IMAGE_DESCRIPTION);
    boolean ome = OmeDescription.isIn(description);
    if (series != null && !ome) {
      throw bad("%s is no OME-TIFF, so it has no series to choose by brackets", path);
    }
    TiffPage firstStored = new TiffPage(path, full.get(0));
    Optional<ScanImageHeader> scan =
        ScanImageHeader.in(firstStored.tags).filter(any -> full.size() > 1);
    TiffLayout layout =
        firstStored.depth > 1
            ? TiffLayout.of(path, "T", new int[] {full.size(), 1, 1}, Axes.NONE)
            : ome
                ? ome(path, description).layout(series, directories)
                : scan.isPresent()
                    ? scan.get().layout(path, full)
                    : TiffLayout.of(path, firstStored, full.size());
    List<Finding> warnings = new ArrayList<>(layout.warnings);
    boolean contiguous = !ome && full.size() == 1 && firstStored.compression == TiffCodecs.NONE;
    // A program that saves one page of a stack may keep the stack's description.
    if (!ome
        && full.size() == 1
        && layout.pages.length > 1
        && (!contiguous || Input.mostBytes(path) < 2.0 * firstStored.size())) {
      warnings.add(
          Kind.MISSING_PAGES.finding(
              "%s describes %d pages but holds one, which was read by itself. If it should be a stack, copy or export it again",
              path.getFileName(), layout.pages.length));
      layout = new TiffLayout(new int[] {1, 1, 1}, new int[1], layout.scale);
    }
    if (!ome && scan.isEmpty() && !contiguous && layout.pages.length != full.size()) {
      throw new IIOException(
          "it describes " + layout.pages.length + " pages, but has " + full.size());
    }
    List<TiffPage> pages = new ArrayList<>();
    for (int page : layout.pages) {
      pages.add(
          contiguous
              ? firstStored
              : new TiffPage(path, (ome && firstStored.depth == 1 ? directories : full).get(page)));
    }
    TiffPage first = pages.get(0);
    check(path, pages);
    // No codec here packs tighter than this, so a damaged header is refused before memory is taken.
    if ((double) first.size() * Arrays.stream(layout.pages).distinct().count()
        > Input.mostBytes(path) * (first.compression == TiffCodecs.NONE ? 1 : 40_000)) {
      throw new java.io.EOFException();
    }
    int[] sizes = {
      layout.sizes[0],
      layout.sizes[1] * first.depth,
      layout.sizes[2] * first.samples,
      first.height,
      first.width
    };
    Checks.memory("the picture in " + path, 17.0 * Checks.size("the picture in " + path, sizes));
    StoredArray numbers = StoredArray.allocate(path, sizes);
    for (int p = 0; p < pages.size(); p++) {
      int place = p;
      TiffPage page = pages.get(p);
      TiffPage.Rows rows =
          (sample, z, y) ->
              numbers
                  .lines[((place * first.depth + z) * first.samples + sample) * first.height + y];
      if (TiffCodecs.LOSSLESS.contains(page.compression)) {
        page.read(in, contiguous ? layout.pages[p] * page.size() : 0, rows);
      } else {
        decodeWithJdk(path, page, directories.indexOf(page.tags), rows);
      }
    }
    double offset = TiffLayout.offset(first);
    if (offset != 0) {
      for (double[] line : numbers.lines) {
        Arrays.setAll(line, x -> line[x] + offset);
      }
    }
    warnings.addAll(warnings(path, first));
    return withLayout(withoutAlpha(numbers, first), layout, first, warnings);
  }

  /** Micro-Manager describes all its positions in one file, to which the others point. */
  private static OmeDescription ome(Path path, String xml) throws IOException {
    OmeDescription own = new OmeDescription(path, xml, false);
    Path other = own.elsewhere().orElse(null);
    if (other == null) {
      return own;
    }
    if (!Files.isRegularFile(other)) {
      throw bad(
          "%s keeps its description in %s, which is not beside it: copy that file too",
          path, Text.quote("" + other.getFileName()));
    }
    if (FileKind.of(other) != FileKind.TIFF) {
      try (InputStream in = Input.open(other)) {
        return new OmeDescription(
            path, new String(in.readNBytes(1 << 26), StandardCharsets.UTF_8), true);
      }
    }
    try (ImageInputStream in = PictureFile.open(other)) {
      TiffDirectory first = withoutReductions(TiffDirectory.all(in, Input.mostBytes(other))).get(0);
      return new OmeDescription(path, first.text(TAG_IMAGE_DESCRIPTION), true);
    }
  }

  private static StoredArray withLayout(
      StoredArray numbers, TiffLayout layout, TiffPage first, List<Finding> warnings)
      throws IOException {
    boolean colour = photometric(first) == RGB || isJpeg(first);
    StoredArray named =
        PictureFile.withNamedAxes(numbers, layout.scale, colour && layout.sizes[2] == 1, warnings);
    named.cards = layout.optics;
    return layout.unnamed.length == 0
        ? named
        : new StoredArray(
                IntStream.concat(Arrays.stream(layout.unnamed), Arrays.stream(named.shape).skip(1))
                    .toArray(),
                named.lines)
            .about(layout.scale, warnings);
  }

  /** Leaves out thumbnails, masks, and the levels of a pyramid, which need not be marked. */
  private static List<TiffDirectory> withoutReductions(List<TiffDirectory> all) throws IOException {
    List<TiffDirectory> full = new ArrayList<>();
    for (TiffDirectory tags : all) {
      boolean marked = (tags.whole(TAG_NEW_SUBFILE_TYPE, 0) & 5) != 0 && all.size() > 1;
      if (!marked && (full.isEmpty() || !isReduced(tags, full.get(0)))) {
        full.add(tags);
      }
    }
    if (full.isEmpty()) {
      throw new IIOException("it has no image");
    }
    return full;
  }

  private static boolean isReduced(TiffDirectory page, TiffDirectory first) throws IOException {
    double factor = first.number(TAG_IMAGE_WIDTH, 0) / page.number(TAG_IMAGE_WIDTH, 0);
    return factor > 1.9
        && Math.abs(first.number(TAG_IMAGE_LENGTH, 0) / factor - page.number(TAG_IMAGE_LENGTH, 0))
            < 1;
  }

  private static void check(Path path, List<TiffPage> pages) throws IOException {
    TiffPage first = pages.get(0);
    // Other makers use MetaMorph's second tag too. In an STK it has an entry for each plane.
    boolean stack = first.tags.has(METAMORPH) && first.tags.numbers(METAMORPH + 1).length > 1;
    if (stack || first.tags.has(ZEISS_LSM)) {
      throw first.unsupported(
          "the private layout of " + (stack ? "MetaMorph's STK" : "Zeiss's LSM"));
    }
    for (int p = 0; p < pages.size(); p++) {
      TiffPage page = pages.get(p);
      if (page.width != first.width
          || page.height != first.height
          || page.samples != first.samples
          || page.depth != first.depth) {
        throw bad(
            "page %d of %s is %d x %d x %d, but the first is %d x %d x %d",
            p + 1,
            path,
            page.height,
            page.width,
            page.samples * page.depth,
            first.height,
            first.width,
            first.samples * first.depth);
      }
      boolean byJdk =
          page.depth == 1
              && ((page.compression >= 2 && page.compression <= 4)
                  || (isJpeg(page) && page.bits == 8));
      if (!TiffCodecs.LOSSLESS.contains(page.compression) && !byJdk) {
        throw page.unsupported(
            "the compression "
                + (isJpeg(page)
                    ? "JPEG of " + page.bits + " bits"
                    : TiffCodecs.name(page.compression)));
      }
      int space = photometric(page);
      if (space > PALETTE && !(isJpeg(page) && space == Y_CB_CR)) {
        throw page.unsupported(
            space == CMYK
                ? "the colours CMYK"
                : "a colour space other than grey or RGB (number " + space + ")");
      }
      if (isJpeg(page) && page.samples != 1 && page.samples != 3) {
        throw page.unsupported("JPEG of " + page.samples + " samples");
      }
    }
  }

  private static int photometric(TiffPage page) throws IOException {
    return page.tags.whole(TAG_PHOTOMETRIC_INTERPRETATION, 1);
  }

  private static boolean isJpeg(TiffPage page) {
    return page.compression == 7;
  }

  /**
   * tifffile marks the last of any four planes as transparency, so it is dropped only if it looks
   * like that: constant, mostly opaque, or only opaque and clear.
   */
  private static StoredArray withoutAlpha(StoredArray numbers, TiffPage page) throws IOException {
    double[] extra = page.tags.numbers(TAG_EXTRA_SAMPLES);
    if (extra.length != 1
        || extra[0] == 0
        || page.samples == 1
        || page.tags.text(TAG_IMAGE_DESCRIPTION).matches("(?s).*\"axes\": ?\"[^\"S]+\".*")) {
      return numbers;
    }
    IntPredicate isLast = line -> line / page.height % page.samples == page.samples - 1;
    Supplier<DoubleStream> last =
        () ->
            IntStream.range(0, numbers.lines.length)
                .filter(isLast)
                .mapToObj(line -> numbers.lines[line])
                .flatMapToDouble(Arrays::stream);
    DoubleSummaryStatistics all = last.get().summaryStatistics();
    boolean opaque = all.getMax() == 1 || all.getMax() == Math.pow(2, page.bits) - 1;
    if (all.getMin() < all.getMax()
        && !(opaque
            && (2 * last.get().filter(v -> v == all.getMax()).count() > all.getCount()
                || last.get().allMatch(v -> v == 0 || v == all.getMax())))) {
      return numbers;
    }
    int[] sides = numbers.shape.clone();
    sides[2] -= sides[2] / page.samples;
    return new StoredArray(
        sides,
        IntStream.range(0, numbers.lines.length)
            .filter(isLast.negate())
            .mapToObj(line -> numbers.lines[line])
            .toArray(double[][]::new));
  }

  /**
   * Decodes fax and JPEG compression with the JDK. That gives display values, so a white-is-zero
   * page is inverted back.
   */
  private static void decodeWithJdk(Path path, TiffPage page, int index, TiffPage.Rows rows)
      throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName("tiff").next();
    try (ImageInputStream in = PictureFile.open(path)) {
      reader.setInput(in);
      BufferedImage picture = reader.read(index);
      boolean inverted = photometric(page) == WHITE_IS_ZERO;
      for (int s = 0; s < page.samples; s++) {
        for (int y = 0; y < page.height; y++) {
          double[] row = rows.row(s, 0, y);
          for (int x = 0; x < page.width; x++) {
            int shown =
                page.bits == 1 ? picture.getRGB(x, y) & 1 : picture.getRaster().getSample(x, y, s);
            row[x] = inverted ? (1 << page.bits) - 1 - shown : shown;
          }
        }
      }
    } finally {
      reader.dispose();
    }
  }

  private static List<Finding> warnings(Path path, TiffPage page) throws IOException {
    if (isJpeg(page)) {
      return List.of(PictureFile.lossy(path));
    }
    double[] table =
        photometric(page) == PALETTE ? page.tags.numbers(TAG_COLOR_MAP) : new double[0];
    // A display table changes gradually: each colour goes up and down a few times at most.
    double totalVariation =
        IntStream.range(1, table.length).mapToDouble(i -> Math.abs(table[i] - table[i - 1])).sum();
    return totalVariation > 25 * 65_535
        ? List.of(
            Kind.PALETTE.finding(
                "%s has a palette of unordered colours, so its stored values are not brightnesses. Save it as grey or RGB",
                path.getFileName()))
        : List.of();
  }
}
