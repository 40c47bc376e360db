package org.cbr4j.solve.problem;

import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * Finds an entry of H that dwarfs both its row and its column, though its datum is an ordinary one.
 */
public final class WildEntry {
  /** A row is wild if its sum is this many times that of nine rows in ten. */
  private static final double WILD = 1e4;

  private WildEntry() {}

  /** Returns the rows in use whose sums are far larger than their data allow. */
  public static int[] rows(ProblemParts p) {
    double[] sums = p.operator.apply(Vectors.filled(p.operator.columns(), 1));
    if (!(Vectors.max(sums) > WILD * Vectors.min(sums))) {
      return new int[0];
    }
    int[] used =
        IntStream.range(0, sums.length)
            .filter(i -> p.used.at(i) > 0 && Double.isFinite(p.data[i]))
            .toArray();
    double row = Vectors.quantile(Vectors.of(used.length, u -> sums[used[u]]), 0.9),
        datum = Vectors.quantile(Vectors.of(used.length, u -> Math.abs(p.data[used[u]])), 0.9);
    return IntStream.of(used)
        .filter(i -> row > 0 && sums[i] > WILD * row * Math.max(1, p.data[i] / datum))
        .toArray();
  }

  /** Names a row's largest entry by its row and its column. */
  public static String largestIn(int row, ProblemParts p) {
    double[] entries = row(row, p);
    int column = Vectors.argmax(entries);
    List<String> names = p.reportedNames();
    return Text.format(
        "%s in row %d and column %d%s, counted from 0",
        Text.number(entries[column] / p.gain(), 3),
        row,
        column,
        names.isEmpty() ? "" : " (" + Text.quote(names.get(column)) + ")");
  }

  /**
   * Refuses a wild row whose largest entry is also alone in its column. A whole wild column may
   * only have another unit.
   */
  public static void check(ProblemParts p) {
    for (int row : IntStream.of(p.isOwn() ? rows(p) : new int[0]).limit(100).toArray()) {
      if (isAlone(row, p)) {
        throw Checks.bad(
            "H has the entry %s. It dwarfs all others, though the data do not show it: mend it, or leave that row's datum out ({bad(flags)})",
            largestIn(row, p));
      }
    }
  }

  private static boolean isAlone(int row, ProblemParts p) {
    int column = Vectors.argmax(row(row, p));
    double[] entries = p.operator.apply(Vectors.of(p.operator.columns(), j -> j == column ? 1 : 0));
    double rest = Vectors.sum(entries.length, i -> i == row ? 0 : entries[i]);
    return rest > 0 && entries[row] > 1e3 * rest;
  }

  private static double[] row(int row, ProblemParts p) {
    return p.operator.adjoint(Vectors.of(p.data.length, i -> i == row ? 1 : 0));
  }
}
