package org.cbr4j.internal.fft;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/**
 * A real volume's transform across its planes, of which half is kept: one complex sheet for each
 * frequency. Two runs of a plane's values are transformed as one complex run.
 */
final class Sheets<A> {
  /** A panel holds about this many values. Wider runs suit the memory, and narrower the cache. */
  private static final int PANEL = 32_000;

  private final Loops<A> loops;
  private final Fft<A> planeFft;
  private final int run;
  private final List<Parts<A>> sheets = new ArrayList<>();
  private final List<Parts<A>> spares = new ArrayList<>();
  private final List<Parts<A>> panels = new ArrayList<>();

  /** An operation that reads a sheet and fills its replacement. */
  interface Change<A> {
    void apply(int frequency, Parts<A> sheet, Parts<A> next, int thread);
  }

  /** Allocates sheets for planes of at most {@code size} values. */
  Sheets(Loops<A> loops, Fft<A> planeFft, int size, int threads) {
    this.loops = loops;
    this.planeFft = planeFft;
    run = Math.min(16 * Math.max(1, PANEL / 16 / planeFft.length), half(size));
    while (sheets.size() <= planeFft.length / 2) {
      sheets.add(new Parts<>(loops, 2 * half(size)));
    }
    while (panels.size() < threads) {
      panels.add(new Parts<>(loops, (run + 16) * planeFft.length));
      spares.add(new Parts<>(loops, 2 * half(size)));
    }
  }

  /** Returns half the size, rounded up to whole vectors. */
  private static int half(int size) {
    return (size + 31) / 32 * 16;
  }

  /** Transforms a volume of either precision, whose planes have {@code size} values. */
  void load(Object volume, Span planes, int size) {
    Parallel.share(
        (size - 1) / (2 * run) + 1,
        panels.size(),
        (thread, index) -> {
          Parts<A> panel = panels.get(thread);
          int at = 2 * run * index, width = Math.min(run, half(size - at)), pitch = width | 16;
          for (int row = 0; row < planeFft.length; row++) {
            int plane = row - planes.start();
            int count = plane >= 0 && plane < planes.count() ? size - at : 0;
            int from = count == 0 ? 0 : planes.index(plane) * size + at;
            loadRun(volume, from, count, panel.re(), row * pitch, width);
            loadRun(volume, from + width, count - width, panel.im(), row * pitch, width);
          }
          planeFft.forward(panel, 0, pitch, width);
          for (int k = 0; k < sheets.size(); k++) {
            loops.untangle(panel, rowOf(k) * pitch, rowOf(-k) * pitch, width, sheets.get(k), at);
          }
        });
  }

  private void loadRun(Object volume, int from, int left, A panel, int at, int width) {
    int count = Math.max(0, Math.min(width, left));
    if (count > 0) {
      Loops.copy(volume, from, panel, at, count);
    }
    loops.clear(panel, at + count, at + width);
  }

  private int rowOf(int frequency) {
    return planeFft.rowOf[frequency < 0 ? frequency + planeFft.length : frequency];
  }

  int count() {
    return sheets.size();
  }

  /** Replaces each sheet by one of {@code size} values. */
  void change(int size, Change<A> change) {
    Parallel.share(
        sheets.size(),
        spares.size(),
        (thread, k) -> {
          Parts<A> next = spares.get(thread);
          change.apply(k, sheets.get(k), next, thread);
          // What is left in the padding would leak into the values that it is paired with.
          loops.clear(next.re(), size, 2 * half(size));
          loops.clear(next.im(), size, 2 * half(size));
          spares.set(thread, sheets.set(k, next));
        });
  }

  /** Transforms back, and returns the sum of what the sink gives for these planes. */
  double store(Span planes, int size, Tile.Sink<A> sink) {
    double[] sums = new double[(size - 1) / (2 * run) + 1];
    Parallel.share(
        sums.length,
        panels.size(),
        (thread, index) -> {
          Parts<A> panel = panels.get(thread);
          int at = 2 * run * index, width = Math.min(run, half(size - at)), pitch = width | 16;
          for (int k = 0; k < sheets.size(); k++) {
            loops.tangle(panel, rowOf(k) * pitch, rowOf(-k) * pitch, width, sheets.get(k), at);
          }
          planeFft.inverse(panel, 0, pitch, width);
          int left = Math.min(width, size - at), right = Math.min(width, size - at - left);
          double sum = 0;
          for (int plane = 0; plane < planes.count(); plane++) {
            int from = (planes.start() + plane) * pitch, to = plane * size + at;
            sum +=
                sink.accept(panel.re(), from, to, left)
                    + sink.accept(panel.im(), from, to + left, right);
          }
          sums[index] = sum;
        });
    return Vectors.sum(sums);
  }
}
