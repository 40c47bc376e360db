package org.cbr4j.operator;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * out[o] = Σ kernel[t]·in[o + t − shift] by FFT, where {@code in} is zero or periodic beyond its
 * edges. The kernel is real, so the two halves of the output along the first axis travel together,
 * as the real and the imaginary part of one complex array.
 */
final class FftFilter {
  private final int[] outShape;
  private final int[] inShape;
  private final int[] shift;
  private final boolean wrap;
  private final int[] padded;
  private final int half;
  private final FftGrid grid;
  private final FftGrid.Spectrum spectrum;

  /** The complex array of one thread's filters. */
  static final class Scratch {
    private final FftGrid.Buffers buffers;

    Scratch(FftFilter a, FftFilter b) {
      buffers = new FftGrid.Buffers(List.of(a.grid, b.grid));
    }
  }

  FftFilter(
      int[] inShape,
      int[] outShape,
      double[] kernel,
      int[] kernelShape,
      int[] shift,
      boolean wrap) {
    this.inShape = inShape.clone();
    this.outShape = outShape.clone();
    this.shift = shift;
    this.wrap = wrap;
    half = (outShape[0] + 1) / 2;
    padded =
        IntStream.range(0, shift.length)
            .map(d -> Fft.goodLength((d == 0 ? half : outShape[d]) + kernelShape[d] - 1))
            .toArray();
    grid = new FftGrid(padded);
    FftGrid.Buffers buffers = new FftGrid.Buffers(List.of(grid));
    for (int line = 0; line < grid.lines(); line++) {
      load(kernel, kernelShape, new int[shift.length], false, line, buffers.re);
    }
    spectrum = grid.spectrum(buffers);
  }

  void apply(double[] in, double[] out, Scratch scratch) {
    FftGrid.Buffers buffers = scratch.buffers;
    int[] upper = shift.clone();
    upper[0] -= half;
    grid.forEachLine(
        line -> {
          load(in, inShape, shift, wrap, line, buffers.re);
          load(in, inShape, upper, wrap, line, buffers.im);
        });
    grid.correlate(buffers, spectrum);
    grid.forEachLine(
        line -> {
          store(buffers.re, line, 0, out);
          store(buffers.im, line, half, out);
        });
  }

  /** Fills a line of the padded array, whose index p along each axis is the source's p − offset. */
  private void load(
      double[] source, int[] shape, int[] offset, boolean periodic, int line, double[] target) {
    int last = shape.length - 1, length = padded[last], width = shape[last];
    int from = 0;
    boolean inside = true;
    for (int d = last - 1, rest = line, stride = width;
        d >= 0;
        stride *= shape[d], rest /= padded[d], d--) {
      int index =
          periodic
              ? Math.floorMod(rest % padded[d] - offset[d], shape[d])
              : rest % padded[d] - offset[d];
      inside &= index >= 0 && index < shape[d];
      from += index * stride;
    }
    int at = line * grid.pitch();
    for (int p = 0, run; p < length; p += run) {
      int index = periodic ? Math.floorMod(p - offset[last], width) : p - offset[last];
      if (inside && index >= 0 && index < width) {
        run = Math.min(width - index, length - p);
        System.arraycopy(source, from + index, target, at + p, run);
      } else {
        run = inside && index < 0 ? Math.min(-index, length - p) : length - p;
        Arrays.fill(target, at + p, at + p + run, 0);
      }
    }
  }

  /** Copies a line's valid part to the half of the output that begins at {@code first}. */
  private void store(double[] source, int line, int first, double[] out) {
    int last = outShape.length - 1, count = Math.min(half, outShape[0] - first);
    int to = last == 0 ? first : 0;
    for (int d = last - 1, rest = line, stride = outShape[last];
        d >= 0;
        stride *= outShape[d], rest /= padded[d], d--) {
      int index = rest % padded[d];
      if (index >= (d == 0 ? count : outShape[d])) {
        return;
      }
      to += (d == 0 ? index + first : index) * stride;
    }
    System.arraycopy(source, line * grid.pitch(), out, to, last == 0 ? count : outShape[last]);
  }
}
