package org.cbr4j.solve.check;

import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.traits.ColumnMajorRows;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.problem.Datum;
import org.cbr4j.solve.problem.ProblemParts;
import org.cbr4j.solve.problem.Screened;
import org.cbr4j.solve.problem.Screening;

/** Tries the slips that users make with a matrix, to find why no solution fits their data. */
final class MisfitCause {
  /** A datum of 0 is dead if the model lies so many standard deviations above it. */
  private static final double DEAD = 5;

  /** A row of H is wild if its sum is this many times the usual one, though its datum is not. */
  private static final double WILD = 1e4;

  private MisfitCause() {}

  /** {@code best} is the least χ² that was reached, with the prediction {@code mean}. */
  static Optional<Finding> of(History run, double best, double[] mean) {
    Screened p = run.problem();
    return wildRows(p)
        .or(() -> transposed(run, best))
        .or(() -> columnMajor(run, best))
        .or(() -> deadData(p, mean));
  }

  private static Optional<Finding> transposed(History run, double best) {
    Screened p = run.problem();
    Operator h = p.operator;
    return h.rows() == h.columns()
            && fits(
                run, p.posed().with(Operators.of(h.rows(), h.rows(), h::adjoint, h::apply)), best)
        ? Optional.of(
            Kind.TRANSPOSED.finding(
                "H is probably stored transposed, since its transpose fits far better. Save it with a row for each datum"))
        : Optional.empty();
  }

  private static Optional<Finding> columnMajor(History run, double best) {
    Screened p = run.problem();
    return !(p.operator instanceof ColumnMajorRows)
            && p.posed().columnMajor().filter(turned -> fits(run, turned, best)).isPresent()
        ? Optional.of(
            Kind.COLUMN_MAJOR.finding(
                "The data fit far better when they are read column by column, as MATLAB numbers them: read them so ({columnMajor()}). If H numbers its unknowns in that way too, a picture of them comes out transposed"))
        : Optional.empty();
  }

  private static boolean fits(History run, ProblemParts other, double best) {
    try {
      Screened tried = Screening.screen(other);
      return new LongerRun(run, tried, null).reaches(best / Misfit.GROSS);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static Optional<Finding> wildRows(Screened p) {
    double[] sums = p.operator.apply(Vectors.filled(p.operator.columns(), 1));
    int[] used = used(p);
    double usualRow = Vectors.quantile(Vectors.of(used.length, u -> sums[used[u]]), 0.9),
        usualDatum = Vectors.quantile(Vectors.of(used.length, u -> Math.abs(p.data[used[u]])), 0.9);
    int[] wild =
        IntStream.of(used)
            .filter(i -> sums[i] > WILD * usualRow * Math.max(1, p.data[i] / usualDatum))
            .toArray();
    return wild.length == 0 || !(usualRow > 0)
        ? Optional.empty()
        : Optional.of(
            Kind.WILD_ROWS.finding(
                "%d row(s) of H, from row %d to row %d, have sums of up to %s times the usual one, which the data do not show. Mend those rows, or leave their data out ({bad(flags)})",
                wild.length,
                wild[0],
                wild[wild.length - 1],
                Text.number(Vectors.max(sums) / usualRow, 2)));
  }

  /** The noise may be understated, so it is taken to be no less than the usual residual shows. */
  private static Optional<Finding> deadData(Screened p, double[] mean) {
    int[] used = used(p);
    double median = Vectors.median(used.length, u -> Math.abs(p.residual(used[u], mean[used[u]])));
    double far = DEAD * Math.max(1, median / Normal.MEDIAN_SIZE);
    int[] dead =
        IntStream.of(used).filter(i -> p.data[i] == 0 && p.residual(i, mean[i]) < -far).toArray();
    return dead.length == 0
        ? Optional.empty()
        : Optional.of(
            Kind.DEAD_DATA.finding(
                "%d data, such as %s, are 0 where much is predicted. If they are dead channels, leave them out ({bad(flags)})",
                dead.length, Datum.name("y", dead[0], p.operator.dataShape())));
  }

  private static int[] used(Screened p) {
    return IntStream.range(0, p.data.length).filter(i -> p.used.at(i) > 0).toArray();
  }
}
