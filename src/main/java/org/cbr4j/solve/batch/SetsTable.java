package org.cbr4j.solve.batch;

import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** The tables of many sets' runs and unknowns. */
public final class SetsTable {
  private SetsTable() {}

  public static Table of(SolvedSets solved) {
    List<SolvedSets.Summary> all = solved.summaries;
    return TableStart.create(
        Text.marked("Sets", solved.sets.like.notes.isSimulated()),
        IntColumn.indexColumn("set", all.size(), 0),
        IntColumn.create("iterations", all.stream().mapToInt(SolvedSets.Summary::iterations)),
        StringColumn.create(
            "stop_reason", Lists.map(all, each -> Objects.toString(each.reason(), "UNSOLVED"))),
        Tables.numbers("chi_square", Vectors.of(all, SolvedSets.Summary::chiSquare)),
        Tables.numbers("total", Vectors.of(all, SolvedSets.Summary::total)),
        IntColumn.create(
            "unmeasured", all.stream().mapToInt(each -> each.unmeasured().cardinality())),
        StringColumn.create("warnings", Lists.map(all, each -> String.join(" ", each.kinds()))),
        StringColumn.create("cause", Lists.map(all, SolvedSets.Summary::cause)));
  }

  /** One row for each unknown of each set. {@code names} are the sets', if they have any. */
  public static Table unknowns(SolvedSets solved, List<String> names, double @Nullable [] errors) {
    int count = solved.summaries.size(), size = solved.values.length / count, rows = count * size;
    IntUnaryOperator place = row -> solved.sets.layout.index(row / size, row % size, size, count);
    List<String> unknowns = solved.sets.like.reportedNames();
    Table table =
        TableStart.create(
            "", IntColumn.create("set", IntStream.range(0, rows).map(row -> row / size)));
    if (!names.isEmpty()) {
      table.addColumns(
          StringColumn.create("set_name", Lists.of(rows, row -> names.get(row / size))));
    }
    table.addColumns(IntColumn.create("index", IntStream.range(0, rows).map(row -> row % size)));
    if (!unknowns.isEmpty()) {
      table.addColumns(
          StringColumn.create("name", Lists.of(rows, row -> unknowns.get(row % size))));
    }
    table.addColumns(
        Tables.numbers("value", Vectors.of(rows, row -> solved.values[place.applyAsInt(row)])));
    if (errors != null) {
      table.addColumns(
          Tables.numbers("error", Vectors.of(rows, row -> errors[place.applyAsInt(row)])));
    }
    return table.addColumns(
        BooleanColumn.create(
            "measured",
            Lists.of(rows, row -> !solved.summaries.get(row / size).unmeasured().get(row % size))));
  }
}
