package org.cbr4j.operator.traits;

import java.util.List;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;

/** A matrix with the names that its table gave to its columns, or to its rows. */
public final class NamedColumns extends Operator {
  private final Operator matrix;
  private final List<String> names;

  private final List<String> labels;

  private final String axis;

  private NamedColumns(Operator matrix, List<String> names, List<String> labels, String axis) {
    super(matrix.dataShape(), matrix.solutionShape());
    this.matrix = matrix;
    this.names = names.size() == matrix.columns() ? List.copyOf(names) : List.of();
    this.labels = List.copyOf(labels);
    this.axis = axis;
  }

  /** Attaches the columns' names and the rows' labels. Either list may be empty. */
  public static Operator of(Operator matrix, List<String> names, List<String> labels) {
    return names.isEmpty() && labels.isEmpty()
        ? matrix
        : new NamedColumns(matrix, names, labels, "");
  }

  /** Attaches the names of a table whose first column was its axis, and was left out. */
  public static Operator withoutAxis(Operator matrix, List<String> names, List<String> labels) {
    return new NamedColumns(matrix, names.subList(1, names.size()), labels, names.get(0));
  }

  /** Returns the name of the axis that was left out, or "". */
  public static String axisOf(Operator h) {
    return h instanceof NamedColumns named ? named.axis : "";
  }

  /** Returns the rows' labels, or an empty list if they have none. */
  public static List<String> labelsOf(Operator h) {
    return h instanceof NamedColumns named ? named.labels : List.of();
  }

  /** Returns the columns' names, or an empty list if they have none. */
  public static List<String> namesOf(Operator h) {
    return h instanceof NamedColumns named ? named.names : List.of();
  }

  @Override
  public Workspace workspace() {
    return matrix.workspace();
  }

  @Override
  public boolean knowsSquare() {
    return matrix.knowsSquare();
  }
}
