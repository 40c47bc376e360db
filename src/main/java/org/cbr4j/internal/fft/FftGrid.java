package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/**
 * One thread's space for circular convolutions of real arrays, as planes of rows of columns. A
 * product goes through memory three times. Across the planes, two runs of columns are transformed
 * as one complex one, and half the spectrum is kept. Each plane is then transformed, multiplied and
 * transformed back in one visit. Then the first step is undone. Lines that are all padding, or that
 * no one will read, are skipped.
 */
final class FftGrid<A> {
  private static final int LINES = 16;

  /** Values in a panel across the planes. Wider runs suit the memory, and narrower the cache. */
  private static final int PANEL = 48_000;

  private final Loops<A> loops;
  private final Fft<A> across;
  private final Fft<A> down;
  private final Fft<A> along;
  private final int planes;
  private final int pitch;
  private final int run;

  /** Lines are taken in sheets: a plane's rows, or where a plane has only one, several planes. */
  private final int sheet;

  private final A re;
  private final A im;
  private final List<Panel<A>> panels;

  /** A kernel's transform, for each group of lines. */
  record Spectrum<A>(List<A> re, List<A> im) {}

  /** Puts a run of the input into a panel. */
  interface Source<A> {
    void load(int from, A target, int to, int count);
  }

  /** Takes a run of the result, which lies in a panel, and gives its share of some sum. */
  interface Sink<A> {
    double accept(A source, int from, int to, int count);
  }

  private interface Job<A> {
    void run(int index, Panel<A> panel);
  }

  /** Is given the transform of a group of lines, and tells whether to take it back. */
  private interface Middle<A> {
    boolean visit(int group, Panel<A> panel, int size);
  }

  FftGrid(Loops<A> loops, List<Fft<A>> axes) {
    this.loops = loops;
    across = axes.get(0);
    down = axes.get(1);
    along = axes.get(2);
    planes = across.length / 2 + 1;
    // An odd number of cache lines, so that a column does not crowd into a few of the cache's sets.
    pitch = (paired(along.length) / LINES + 2 | 1) * LINES;
    run = LINES * Math.max(1, PANEL / LINES / across.length);
    sheet = down.length > 1 ? down.length : LINES;
    int size =
        (int) Checks.size("the padded array", Checks.MAX_ENTRIES, planes, down.length, pitch);
    re = loops.array(size);
    im = loops.array(size);
    int panel =
        Math.max(
            Math.max(Math.min(run, paired(along.length) / 2) * across.length, LINES * down.length),
            loops.width(Math.min(LINES, planes * down.length)) * along.length);
    panels =
        Stream.generate(() -> new Panel<>(loops, panel)).limit(Parallel.parts(4L * size)).toList();
  }

  /** Columns, with those of padding that fill the last pair of runs. */
  private int paired(int columns) {
    int rest = columns % (2 * LINES);
    return columns - rest + (rest == 0 ? 0 : 2 * loops.width(Math.max(LINES / 2, (rest + 1) / 2)));
  }

  /**
   * Into how many pairs of runs columns are cut. An image has few, so they must share out evenly.
   */
  private int pairs(int columns) {
    int threads = down.length > 1 ? 1 : panels.size();
    return Math.min(
        groups(columns, 2 * LINES), groups(groups(columns, 2 * run), threads) * threads);
  }

  private static int edge(int columns, int pair, int pairs) {
    return Math.min(columns, 2 * LINES * Parallel.edge(groups(columns, 2 * LINES), pair, pairs));
  }

  private static int groups(int count, int size) {
    return (count + size - 1) / size;
  }

  private void forEach(int count, Job<A> job) {
    int parts = Math.min(count, panels.size());
    // The same thread takes the same share each time, and finds its part of the spectrum in its
    // cache.
    Parallel.run(
        parts,
        part -> {
          for (int index = Parallel.edge(count, part, parts);
              index < Parallel.edge(count, part + 1, parts);
              index++) {
            job.run(index, panels.get(part));
          }
        });
  }

  /** Scaled so that {@link #filter} needs no division. */
  Spectrum<A> spectrum(double[] kernel, Span[] spans) {
    double scale = 0.25 / across.length / down.length / along.length;
    List<A> blank =
        Collections.nCopies(
            groups(planes * down.length, sheet) * groups(sheet, LINES), loops.array(0));
    Spectrum<A> spectrum = new Spectrum<>(new ArrayList<>(blank), new ArrayList<>(blank));
    double[] scaled = Vectors.scaled(kernel, scale);
    load((from, target, to, count) -> loops.load(scaled, from, target, to, count), spans);
    sheets(
        spans,
        spans,
        (group, panel, size) -> {
          spectrum.re.set(group, copyOf(panel.re, size));
          spectrum.im.set(group, copyOf(panel.im, size));
          return false;
        });
    return spectrum;
  }

  private A copyOf(A values, int size) {
    A copy = loops.array(size);
    loops.copy(values, 0, 0, copy, 0, 0, 1, size);
    return copy;
  }

  /** Convolves, or with a sign of −1 correlates. Returns the sum of what the sink gives. */
  double filter(
      Source<A> in, Span[] from, Spectrum<A> spectrum, int sign, Span[] to, Sink<A> sink) {
    load(in, from);
    sheets(
        from,
        to,
        (group, panel, size) -> {
          loops.multiply(
              panel.re, panel.im, spectrum.re.get(group), spectrum.im.get(group), sign, size);
          return true;
        });
    return store(to, sink);
  }

  private void load(Source<A> in, Span[] spans) {
    int columns = paired(spans[2].count()), pairs = pairs(columns);
    forEach(
        spans[1].count() * pairs,
        (index, panel) -> {
          int row = index / pairs,
              column = edge(columns, index % pairs, pairs),
              width = (edge(columns, index % pairs + 1, pairs) - column) / 2;
          clearAround(panel, spans[0], across, width);
          for (int p = 0; p < spans[0].count(); p++) {
            int line =
                (spans[0].index(p) * spans[1].side() + spans[1].index(row)) * spans[2].side();
            int at = (spans[0].start() + p) * width;
            loadRun(in, line, spans[2], column, width, panel.re, at);
            loadRun(in, line, spans[2], column + width, width, panel.im, at);
          }
          across.forward(panel, width);
          for (int k = 0; k < planes; k++) {
            int minusK = k == 0 ? 0 : across.length - k,
                at = (k * down.length + row) * pitch + column;
            loops.untangle(panel, k * width, minusK * width, width, re, im, at);
          }
        });
  }

  private void loadRun(Source<A> in, int line, Span span, int column, int width, A target, int at) {
    int count = Math.max(0, Math.min(width, span.count() - column));
    for (int done = 0, length; done < count; done += length) {
      int index = span.index(column + done);
      length = Math.min(count - done, span.side() - index);
      in.load(line + index, target, at + done, length);
    }
    loops.clear(target, at + count, at + width);
  }

  private void clearAround(Panel<A> panel, Span span, Fft<A> axis, int width) {
    int end = (span.start() + span.count()) * width;
    loops.clear(panel.re, 0, span.start() * width);
    loops.clear(panel.im, 0, span.start() * width);
    loops.clear(panel.re, end, axis.length * width);
    loops.clear(panel.im, end, axis.length * width);
  }

  private void sheets(Span[] from, Span[] to, Middle<A> middle) {
    int lines = planes * down.length, groups = groups(sheet, LINES);
    forEach(
        groups(lines, sheet),
        (index, panel) -> {
          int first = index * sheet, end = Math.min(lines, first + sheet);
          columns(panel, first * pitch, from, true);
          boolean back = false;
          for (int line = first, group = index * groups; line < end; line += LINES, group++) {
            back =
                rows(
                    panel,
                    line * pitch,
                    Math.min(LINES, end - line),
                    from[2],
                    to[2],
                    middle,
                    group);
          }
          if (back) {
            columns(panel, first * pitch, to, false);
          }
        });
  }

  /** Transforms a plane's columns. In space, only the rows of the span are held, from the top. */
  private void columns(Panel<A> panel, int plane, Span[] spans, boolean forward) {
    Span whole = Span.of(0, down.length),
        before = forward ? spans[1] : whole,
        after = forward ? whole : spans[1];
    int columns = down.length == 1 ? 0 : paired(spans[2].count());
    for (int column = 0; column < columns; column += LINES) {
      int width = Math.min(LINES, columns - column), at = plane + column;
      clearAround(panel, before, down, width);
      loops.copy(re, at, pitch, panel.re, before.start() * width, width, before.count(), width);
      loops.copy(im, at, pitch, panel.im, before.start() * width, width, before.count(), width);
      if (forward) {
        down.forward(panel, width);
      } else {
        down.inverse(panel, width);
      }
      loops.copy(panel.re, after.start() * width, width, re, at, pitch, after.count(), width);
      loops.copy(panel.im, after.start() * width, width, im, at, pitch, after.count(), width);
    }
  }

  private boolean rows(
      Panel<A> panel, int at, int lines, Span from, Span to, Middle<A> middle, int group) {
    int width = loops.width(lines);
    clearAround(panel, lines < width ? Span.of(0, 0) : from, along, width);
    loops.interleave(re, at, pitch, lines, from, panel.re, width);
    loops.interleave(im, at, pitch, lines, from, panel.im, width);
    along.forward(panel, width);
    if (!middle.visit(group, panel, width * along.length)) {
      return false;
    }
    along.inverse(panel, width);
    loops.separate(re, at, pitch, lines, to, panel.re, width);
    loops.separate(im, at, pitch, lines, to, panel.im, width);
    // What is left in the padding would leak into the columns that it is paired with.
    for (int line = at, end = paired(to.count()); line < at + lines * pitch; line += pitch) {
      loops.clear(re, line + to.count(), line + end);
      loops.clear(im, line + to.count(), line + end);
    }
    return true;
  }

  private double store(Span[] spans, Sink<A> sink) {
    int side = spans[2].count(), columns = paired(side), pairs = pairs(columns);
    double[] sums = new double[spans[1].count() * pairs];
    forEach(
        sums.length,
        (index, panel) -> {
          int row = index / pairs,
              column = edge(columns, index % pairs, pairs),
              width = (edge(columns, index % pairs + 1, pairs) - column) / 2;
          for (int k = 0; k < planes; k++) {
            int minusK = k == 0 ? 0 : across.length - k,
                at = (k * down.length + row) * pitch + column;
            loops.tangle(panel, k * width, minusK * width, width, re, im, at);
          }
          across.inverse(panel, width);
          int left = Math.min(width, side - column),
              right = Math.max(0, Math.min(width, side - column - width));
          double sum = 0;
          for (int p = 0; p < spans[0].count(); p++) {
            int to = (p * spans[1].count() + row) * side + column,
                at = (spans[0].start() + p) * width;
            sum +=
                sink.accept(panel.re, at, to, left) + sink.accept(panel.im, at, to + left, right);
          }
          sums[index] = sum;
        });
    return Vectors.sum(sums);
  }
}
