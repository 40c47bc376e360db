package org.cbr4j.solve.outcome;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.problem.Screened;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** A result's tables. They are apart so that a run which shows none does not load Tablesaw. */
public final class ResultTables {
  private ResultTables() {}

  public static Table fit(Outcome outcome) {
    Screened p = outcome.problem();
    double[] mean = outcome.mean();
    double level = Math.sqrt(outcome.levelFactor());
    int[] used = IntStream.range(0, mean.length).filter(i -> p.used.at(i) > 0).toArray();
    return TableStart.create(
        Text.marked("Fit", p.notes.isSimulated()),
        IntColumn.create("index", used),
        Tables.numbers("data", IntStream.of(used).mapToDouble(i -> p.data[i] / p.gain())),
        Tables.numbers("model", IntStream.of(used).mapToDouble(i -> mean[i] / p.gain())),
        Tables.numbers(
            "residual", IntStream.of(used).mapToDouble(i -> p.residual(i, mean[i]) / level)));
  }

  public static Table unknowns(Outcome outcome) {
    double[] x = outcome.solution();
    BitSet unmeasured = outcome.unmeasured();
    List<String> names = outcome.problem().reportedNames();
    Table table =
        TableStart.create(
            Text.marked("Unknowns", outcome.problem().notes.isSimulated()),
            IntColumn.indexColumn("index", x.length, 0));
    if (!names.isEmpty()) {
      table.addColumns(StringColumn.create("name", names));
    }
    return table.addColumns(
        Tables.numbers("value", x),
        BooleanColumn.create("measured", Lists.of(x.length, at -> !unmeasured.get(at))));
  }

  public static Table rules(History run) {
    StringColumn names = StringColumn.create("rule");
    DoubleColumn taus = Tables.numbers("tau", Vectors.of(run.verdicts(), Verdict::tau));
    BooleanColumn fired = BooleanColumn.create("fired");
    IntColumn stops = IntColumn.create("iteration");
    for (Verdict each : run.verdicts()) {
      names.append(each.rule().name());
      fired.append(each.choice() != null);
      stops.append(each.choice() == null ? null : Integer.valueOf(each.choice().k()));
    }
    return TableStart.create(
        Text.marked(
            "Rules over " + run.last().k() + " iterations", run.problem().notes.isSimulated()),
        names,
        taus,
        fired,
        stops);
  }
}
