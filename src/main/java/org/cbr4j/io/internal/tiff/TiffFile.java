package org.cbr4j.io.internal.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_COLOR_MAP;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_EXTRA_SAMPLES;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_NEW_SUBFILE_TYPE;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_PHOTOMETRIC_INTERPRETATION;
import static org.cbr4j.internal.Checks.bad;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Input;
import org.cbr4j.io.internal.StoredArray;
import org.cbr4j.io.internal.picture.PictureFile;

/** A TIFF's stored values, with its times, depths and channels. A look-up table plays no part. */
public final class TiffFile {
  private static final int WHITE_IS_ZERO = 0;
  private static final int RGB = 2;
  private static final int PALETTE = 3;
  private static final int METAMORPH_STACK = 33629;
  private static final int ZEISS_LSM = 34412;

  private TiffFile() {}

  public static StoredArray read(Path path) throws IOException {
    try (ImageInputStream in = PictureFile.open(path)) {
      return read(path, in);
    } catch (IIOException | java.util.zip.ZipException | IndexOutOfBoundsException e) {
      throw bad("%s is a truncated or damaged TIFF: %s", path, e.getMessage());
    }
  }

  private static StoredArray read(Path path, ImageInputStream in) throws IOException {
    List<TiffDirectory> directories = TiffDirectory.all(in, Input.mostBytes(path));
    List<TiffPage> pages = new ArrayList<>();
    for (TiffDirectory tags : directories) {
      // Thumbnails and transparency masks have bit 0 or bit 2 set.
      if ((tags.whole(TAG_NEW_SUBFILE_TYPE, 0) & 5) == 0 || directories.size() == 1) {
        pages.add(new TiffPage(path, tags));
      }
    }
    if (pages.isEmpty()) {
      throw new IIOException("it has no image");
    }
    TiffPage first = pages.get(0);
    check(path, pages);
    TiffLayout layout = TiffLayout.of(path, first, pages.size());
    boolean contiguous = pages.size() == 1 && first.compression == TiffCodecs.NONE;
    if (layout.places.length != pages.size() && !contiguous) {
      throw new IIOException(
          "it describes " + layout.places.length + " pages, but has " + pages.size());
    }
    // No codec here packs tighter than this, so a damaged header is refused before memory is taken.
    if ((double) first.size() * layout.places.length
        > Input.mostBytes(path) * (first.compression == TiffCodecs.NONE ? 1 : 2000)) {
      throw new java.io.EOFException();
    }
    int samples = first.samples, alpha = alphas(first);
    int kept = samples - alpha;
    int[] sizes = {
      layout.sizes[0], layout.sizes[1], layout.sizes[2] * kept, first.height, first.width
    };
    Checks.memory("the picture in " + path, 17.0 * Checks.size("the picture in " + path, sizes));
    StoredArray numbers = StoredArray.allocate(path, sizes);
    double[] ignored = new double[first.width];
    for (int p = 0; p < layout.places.length; p++) {
      int place = layout.places[p];
      TiffPage page = pages.get(contiguous ? 0 : p);
      TiffPage.Rows rows =
          (sample, y) ->
              sample < kept ? numbers.lines[(place * kept + sample) * first.height + y] : ignored;
      if (TiffCodecs.LOSSLESS.contains(page.compression)) {
        page.read(in, contiguous ? p * page.size() : 0, rows);
      } else {
        decode(path, page, directories.indexOf(page.tags), rows);
      }
    }
    double offset = TiffLayout.offset(first);
    if (offset != 0) {
      for (double[] line : numbers.lines) {
        Arrays.setAll(line, x -> line[x] + offset);
      }
    }
    boolean colour = photometric(first) == RGB || (isJpeg(first) && kept == 3);
    return PictureFile.dressed(
        numbers, layout.scale, colour && layout.sizes[2] == 1, warnings(path, first));
  }

  private static void check(Path path, List<TiffPage> pages) throws IOException {
    TiffPage first = pages.get(0);
    if (first.tags.has(ZEISS_LSM) || first.tags.has(METAMORPH_STACK)) {
      throw first.unsupported(
          "the private layout of "
              + (first.tags.has(ZEISS_LSM) ? "Zeiss's LSM" : "MetaMorph's STK"));
    }
    for (int p = 0; p < pages.size(); p++) {
      TiffPage page = pages.get(p);
      if (page.width != first.width
          || page.height != first.height
          || page.samples != first.samples) {
        throw bad(
            "page %d of %s is %d x %d x %d, but the first is %d x %d x %d",
            p + 1,
            path,
            page.height,
            page.width,
            page.samples,
            first.height,
            first.width,
            first.samples);
      }
      boolean fax = page.compression >= 2 && page.compression <= 4;
      if (!TiffCodecs.LOSSLESS.contains(page.compression)
          && !fax
          && !(isJpeg(page) && page.bits == 8)) {
        throw page.unsupported(
            "the compression "
                + (isJpeg(page)
                    ? "JPEG of " + page.bits + " bits"
                    : TiffCodecs.name(page.compression)));
      }
      if (photometric(page) > PALETTE && !isJpeg(page)) {
        throw page.unsupported(
            "a colour space other than grey or RGB (number " + photometric(page) + ")");
      }
    }
  }

  private static int photometric(TiffPage page) throws IOException {
    return page.tags.whole(TAG_PHOTOMETRIC_INTERPRETATION, 1);
  }

  private static boolean isJpeg(TiffPage page) {
    return page.compression == 6 || page.compression == 7;
  }

  /** 1 if the last sample is transparency. Other extra samples are channels. */
  private static int alphas(TiffPage page) throws IOException {
    double[] extra = page.tags.numbers(TAG_EXTRA_SAMPLES);
    return extra.length == 1 && extra[0] > 0 && page.samples > 1 ? 1 : 0;
  }

  /** Fax and JPEG compression, by the JDK. It gives what is displayed, so white is never zero. */
  private static void decode(Path path, TiffPage page, int index, TiffPage.Rows rows)
      throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName("tiff").next();
    try (ImageInputStream in = PictureFile.open(path)) {
      reader.setInput(in);
      BufferedImage picture = reader.read(index);
      boolean inverted = photometric(page) == WHITE_IS_ZERO;
      for (int s = 0; s < page.samples; s++) {
        for (int y = 0; y < page.height; y++) {
          double[] row = rows.row(s, y);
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

  private static List<String> warnings(Path path, TiffPage page) throws IOException {
    if (isJpeg(page)) {
      return List.of(PictureFile.lossy(path));
    }
    double[] table =
        photometric(page) == PALETTE ? page.tags.numbers(TAG_COLOR_MAP) : new double[0];
    // A display table changes gradually: each colour goes up and down a few times at most.
    double travel =
        IntStream.range(1, table.length).mapToDouble(i -> Math.abs(table[i] - table[i - 1])).sum();
    return travel > 25 * 65_535
        ? List.of(
            path.getFileName()
                + " has a palette of unordered colours, so its stored values are not brightnesses. Save it as grey or RGB")
        : List.of();
  }
}
