package org.cbr4j.solve.check;

import java.util.Optional;
import java.util.stream.IntStream;
import org.cbr4j.internal.Normal;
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
import org.cbr4j.solve.problem.WildEntry;

/** Tries the slips that users make with a matrix, to find why no solution fits their data. */
final class MisfitCause {
  /** A datum of 0 is dead if the model lies so many standard deviations above it. */
  private static final double DEAD = 5;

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
            && fits(run, p.withSameNoise().with(Operators.transpose(h)), best)
        ? Optional.of(
            Kind.TRANSPOSED.finding(
                "H is probably stored transposed, since its transpose fits far better. Transpose it ({Operators.transpose(h)})"))
        : Optional.empty();
  }

  private static Optional<Finding> columnMajor(History run, double best) {
    Screened p = run.problem();
    return !(p.operator instanceof ColumnMajorRows)
            && p.withSameNoise().columnMajor().filter(turned -> fits(run, turned, best)).isPresent()
        ? Optional.of(
            Kind.COLUMN_MAJOR.finding(
                "The data fit far better when they are read column by column, as MATLAB numbers them: read them so ({columnMajor()}). If H numbers its unknowns in that way too, a picture of them comes out transposed"))
        : Optional.empty();
  }

  private static boolean fits(History run, ProblemParts other, double best) {
    try {
      Screened tried = Screening.screen(other, other, true);
      return new LongerRun(run, tried, null).reaches(best / Misfit.GROSS);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  private static Optional<Finding> wildRows(Screened p) {
    int[] wild = WildEntry.rows(p);
    return wild.length == 0
        ? Optional.empty()
        : Optional.of(
            Kind.WILD_ROWS.finding(
                "%d row(s) of H, from row %d to row %d, are far larger than the data show. The first has the entry %s. Mend those rows, or leave their data out ({bad(flags)})",
                wild.length, wild[0], wild[wild.length - 1], WildEntry.largestIn(wild[0], p)));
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
