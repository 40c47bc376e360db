package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.jspecify.annotations.Nullable;

/**
 * Convolution and correlation with a kernel, or with its square, in one to three dimensions. An
 * image is filtered in overlapping tiles. A volume is first transformed across its planes, and each
 * of its {@link Sheets} is then filtered in tiles. Only a volume's products may rely on wrapping
 * round the grid. Convolution and correlation share a spectrum, which is computed when first
 * needed.
 *
 * @param <A> the type of the arrays in which it works
 */
public final class FftFilter<A> {
  private final Loops<A> loops;
  private final double[] kernel;

  /** These are the axes longer than 1 that serve as planes, rows and columns, or −1 for none. */
  private final int[] axes = {-1, -1, -1};

  private final int[] kernelSides = {1, 1, 1};
  private final int[] leastSides = {1, 1, 1};
  private final int fold;
  private final Tiling whole;
  private final Fft<A> planeFft;
  private final Fft<A> columnFft;
  private final Fft<A> rowFft;

  /** The kernel and its square each have one tile spectrum for each sheet. */
  private final List<List<Parts<A>>> spectra = Arrays.asList(List.of(), List.of());

  private FftFilter(Loops<A> loops, double[] kernel, int[] kernelShape, int[] sides) {
    this.loops = loops;
    this.kernel = kernel;
    for (int d = sides.length - 1, axis = 2; d >= 0; d--) {
      if (sides[d] > 1) {
        axes[axis] = d;
        kernelSides[axis] = kernelShape[d];
        leastSides[axis--] = sides[d];
      }
    }
    // An image is folded, and a volume's sheets are complex already.
    fold = leastSides[0] == 1 ? 2 : 1;
    int[] plane = Arrays.copyOfRange(leastSides, 1, 3);
    Tiling tiling = Tiling.of(plane, Arrays.copyOfRange(kernelSides, 1, 3), fold);
    whole = Tiling.whole(plane, fold);
    planeFft = new Fft<>(loops, side(leastSides[0]), false);
    columnFft = new Fft<>(loops, tiling.rows(), fold == 2);
    rowFft = new Fft<>(loops, tiling.columns(), false);
  }

  /**
   * Makes a filter on a grid with sides of at least {@code leastSides}. Float32 needs {@link
   * Simd#ENABLED}.
   */
  public static FftFilter<?> of(double[] kernel, int[] kernelShape, int[] least, boolean float32) {
    return float32
        ? new FftFilter<>(FloatLoops.create(), kernel, kernelShape, least)
        : new FftFilter<>(DoubleLoops.create(), kernel, kernelShape, least);
  }

  /** Returns the shortest side of a grid that holds {@code least} values. */
  public static int side(int least) {
    return Fft.goodLength(least);
  }

  /** Allocates the buffers for one thread's products. */
  public Scratch scratch() {
    return new Scratch();
  }

  /** A choice of product, with the spans of its input and its output on the padded grid. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Product(Span[] from, Span[] to, boolean correlate, boolean square) {}

  private Span span(Span[] spans, int axis) {
    return axes[axis] < 0 ? Span.UNIT : spans[axes[axis]];
  }

  private int tileSide(int axis) {
    return axis == 1 ? fold * columnFft.length : rowFft.length;
  }

  private int period(int axis) {
    return axis == 1 ? fold * whole.rows() : whole.columns();
  }

  private int mostPieces(int axis) {
    return Piece.count(leastSides[axis], kernelSides[axis] - 1, tileSide(axis), period(axis));
  }

  private List<Piece> pieces(Product product, int axis) {
    return Piece.cut(
        span(product.from, axis),
        span(product.to, axis),
        product.correlate,
        kernelSides[axis] - 1,
        tileSide(axis),
        period(axis));
  }

  private List<Tile.Place> placesOf(Product product) {
    List<Piece> columns = pieces(product, 2);
    List<Tile.Place> all = new ArrayList<>();
    for (Piece rows : pieces(product, 1)) {
      columns.forEach(piece -> all.add(new Tile.Place(rows, piece)));
    }
    return all;
  }

  private Piece kernelPiece(int axis) {
    return Piece.of(
        Span.of(0, kernelSides[axis]), 0, tileSide(axis), tileSide(axis), new Piece.Run(0, 0, 0));
  }

  /** The products, on arrays of float or double. */
  public final class Scratch {
    private final List<Tile<A>> tiles = new ArrayList<>();
    private final @Nullable Sheets<A> sheets;
    private final IdentityHashMap<Product, List<Tile.Place>> places = new IdentityHashMap<>();

    private Scratch() {
      int threads = Parallel.parts(4L * leastSides[0] * leastSides[1] * leastSides[2]);
      int jobs = planeFft.length > 1 ? planeFft.length / 2 + 1 : mostPieces(1) * mostPieces(2);
      // Threads share a tile only if there is no other.
      while (tiles.size() < Math.min(threads, jobs)) {
        tiles.add(new Tile<>(loops, columnFft, rowFft, jobs == 1 ? threads : 1));
      }
      sheets =
          planeFft.length == 1
              ? null
              : new Sheets<>(loops, planeFft, leastSides[1] * leastSides[2], tiles.size());
    }

    public void take(Product product, Object in, Object out) {
      filter(product, in, copyTo(out));
    }

    /** Returns Σ x²·p, where p is the product, without storing p. */
    public double weighSquares(Product product, Object in, Object x) {
      return filter(
          product, in, (source, from, to, count) -> loops.weighSquares(source, from, x, to, count));
    }

    private Tile.Sink<A> copyTo(Object out) {
      return (source, from, to, count) -> {
        Loops.copy(source, from, out, to, count);
        return 0;
      };
    }

    private double filter(Product product, Object in, Tile.Sink<A> sink) {
      List<Parts<A>> spectrum = spectrum(product.square);
      List<Tile.Place> all = places.computeIfAbsent(product, FftFilter.this::placesOf);
      int sign = product.correlate ? -1 : 1,
          inSide = span(product.from, 2).side(),
          outSide = span(product.to, 2).count();
      if (sheets == null) {
        double[] sums = new double[all.size()];
        Parallel.share(
            sums.length,
            tiles.size(),
            (thread, index) -> {
              Tile<A> tile = tiles.get(thread);
              Tile.Place place = all.get(index);
              tile.load(in, inSide, place, 0);
              tile.filter(place.columns(), spectrum.get(0), sign);
              sums[index] = tile.store(sink, outSide, place, 0);
            });
        return Vectors.sum(sums);
      }
      int outSize = span(product.to, 1).count() * outSide;
      sheets.load(in, span(product.from, 0), span(product.from, 1).side() * inSide);
      sheets.change(
          outSize,
          (k, sheet, next, thread) -> {
            Tile<A> tile = tiles.get(thread);
            for (Tile.Place place : all) {
              tile.load(sheet.re(), inSide, place, 0);
              tile.load(sheet.im(), inSide, place, columnFft.length);
              tile.filter(place.columns(), spectrum.get(k), sign);
              tile.store(copyTo(next.re()), outSide, place, 0);
              tile.store(copyTo(next.im()), outSide, place, columnFft.length);
            }
          });
      return sheets.store(span(product.to, 0), outSize, sink);
    }

    private List<Parts<A>> spectrum(boolean square) {
      synchronized (spectra) {
        int which = square ? 1 : 0;
        if (spectra.get(which).isEmpty()) {
          spectra.set(which, transform(square));
        }
        return spectra.get(which);
      }
    }

    /** Computes the kernel's spectrum, scaled so that a product needs no division. */
    private List<Parts<A>> transform(boolean square) {
      double scale =
          (sheets == null ? 1 : 0.25) / planeFft.length / columnFft.length / rowFft.length;
      double[] taps = Vectors.of(kernel.length, t -> scale * kernel[t] * (square ? kernel[t] : 1));
      Tile.Place place = new Tile.Place(kernelPiece(1), kernelPiece(2));
      if (sheets == null) {
        Tile<A> tile = tiles.get(0);
        tile.load(taps, kernelSides[2], place, 0);
        return List.of(tile.spectrum());
      }
      List<Parts<A>> each =
          new ArrayList<>(Collections.nCopies(sheets.count(), new Parts<>(loops, 0)));
      sheets.load(taps, Span.of(0, kernelSides[0]), kernelSides[1] * kernelSides[2]);
      sheets.change(
          0,
          (k, sheet, next, thread) -> {
            tiles.get(thread).load(sheet.re(), kernelSides[2], place, 0);
            tiles.get(thread).load(sheet.im(), kernelSides[2], place, columnFft.length);
            each.set(k, tiles.get(thread).spectrum());
          });
      return each;
    }
  }
}
