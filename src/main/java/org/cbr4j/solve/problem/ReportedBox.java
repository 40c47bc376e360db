package org.cbr4j.solve.problem;

import static org.cbr4j.internal.Checks.bad;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** The box of the unknowns that is reported; the rest is a margin that only helps the fit. */
public final class ReportedBox {
  private final int[] shape;
  private final int[] whole;
  private final int wholeSize;
  private final int lineLength;
  private final int[] lineStarts;

  /** Pixels of the box that are reported as 0, and play no part in any norm. */
  private final BitSet hidden;

  /** What stands in for some of the hidden pixels, in place of 0. */
  private final Filling filling;

  private ReportedBox(ReportedBox other, BitSet hidden, Filling filling) {
    this.filling = filling;
    shape = other.shape;
    whole = other.whole;
    wholeSize = other.wholeSize;
    lineLength = other.lineLength;
    lineStarts = other.lineStarts;
    this.hidden = hidden;
  }

  public static ReportedBox all(int[] shape) {
    return new ReportedBox(shape, new int[shape.length], shape);
  }

  public ReportedBox hiding(BitSet pixels) {
    return new ReportedBox(this, pixels, filling);
  }

  ReportedBox filled(Filling values) {
    return new ReportedBox(this, hidden, values);
  }

  public ReportedBox showing(BitSet pixels) {
    BitSet rest = hidden();
    rest.andNot(pixels);
    return new ReportedBox(this, rest, filling.without(pixels));
  }

  public ReportedBox(int[] whole, int[] corner, int[] shape) {
    boolean inside =
        corner.length == whole.length
            && shape.length == whole.length
            && IntStream.range(0, whole.length)
                .allMatch(d -> corner[d] >= 0 && shape[d] > 0 && shape[d] <= whole[d] - corner[d]);
    if (!inside) {
      throw bad(
          "a box of %s at %s does not lie inside %s",
          Text.shape(shape), Arrays.toString(corner), Text.shape(whole));
    }
    this.shape = shape.clone();
    this.whole = whole.clone();
    hidden = new BitSet();
    filling = Filling.NONE;
    wholeSize = Checks.size("the solution", whole);
    int last = shape.length - 1;
    lineLength = shape[last];
    lineStarts = new int[Checks.size("the box", shape) / lineLength];
    Arrays.setAll(lineStarts, line -> Boxes.start(line, shape, whole, corner));
  }

  public BitSet hidden() {
    return (BitSet) hidden.clone();
  }

  /** How many pixels are given as 0. */
  public int hiddenCount() {
    return (int) hidden.stream().filter(at -> !filling.fills(at)).count();
  }

  public int[] shape() {
    return shape.clone();
  }

  public int size() {
    return lineLength * lineStarts.length;
  }

  /** Is given a pixel's index in the box, and its index among all the unknowns. */
  public interface Visitor {
    void visit(int at, int unknown);
  }

  /**
   * Is given a run of pixels along the last axis: its index in the box, its index among all the
   * unknowns, and its length.
   */
  public interface RunVisitor {
    void visit(int at, int unknown, int count);
  }

  public void forEach(Visitor visitor) {
    forEachRun(
        (at, unknown, count) -> {
          for (int i = 0; i < count; i++) {
            visitor.visit(at + i, unknown + i);
          }
        });
  }

  public void forEachRun(RunVisitor visitor) {
    for (int at = hidden.nextClearBit(0), gap = -1; at < size(); ) {
      gap = gap > at ? gap : hidden.nextSetBit(at);
      gap = gap < 0 ? size() : gap;
      int line = at / lineLength, end = Math.min(gap, (line + 1) * lineLength);
      visitor.visit(at, lineStarts[line] + at % lineLength, end - at);
      at = hidden.nextClearBit(end);
    }
  }

  public double[] cut(double[] x) {
    double[] box = new double[size()];
    for (int line = 0; line < lineStarts.length; line++) {
      System.arraycopy(x, lineStarts[line], box, line * lineLength, lineLength);
    }
    hidden.stream().forEach(at -> box[at] = 0);
    filling.fill(box);
    return box;
  }

  /** All the unknowns, with the box's mean in the margin. */
  public double[] pad(double[] box) {
    double[] x = Vectors.filled(wholeSize, Vectors.sum(box) / box.length);
    for (int line = 0; line < lineStarts.length; line++) {
      System.arraycopy(box, line * lineLength, x, lineStarts[line], lineLength);
    }
    return x;
  }

  public double squaredDistance(double[] x, double[] box) {
    double sum = 0;
    for (int line = 0; line < lineStarts.length; line++) {
      for (int j = 0; j < lineLength; j++) {
        double gap =
            (hidden.get(line * lineLength + j) ? 0 : x[lineStarts[line] + j])
                - box[line * lineLength + j];
        sum += gap * gap;
      }
    }
    return sum;
  }

  /** The shape of all the unknowns. */
  public int[] whole() {
    return whole.clone();
  }

  public int[] corner() {
    return Boxes.indices(lineStarts[0], whole);
  }

  /** Σx over the box. */
  public double sum(double[] x) {
    double[] sum = {0};
    forEach((at, j) -> sum[0] += x[j]);
    return sum[0];
  }
}
