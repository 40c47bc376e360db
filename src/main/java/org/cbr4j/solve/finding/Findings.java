package org.cbr4j.solve.finding;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.Finding;

/** Joins findings, and turns them into the bare warnings of the API. */
public final class Findings {
  private Findings() {}

  public static List<String> messages(List<Finding> findings) {
    return Lists.map(findings, Finding::message);
  }

  /** Puts the name of the part of a job that a finding is about before its message. */
  public static Finding at(Object part, Finding finding) {
    return new Finding(finding.kind(), part + ": " + finding.message());
  }

  /**
   * Each finding of several parts once, after the name of its first part unless it holds for all.
   */
  public static List<Finding> merged(
      int parts, IntFunction<String> name, IntFunction<List<Finding>> findings) {
    Map<Finding, List<Integer>> places = new LinkedHashMap<>();
    for (int part = 0; part < parts; part++) {
      for (Finding each : findings.apply(part)) {
        places.computeIfAbsent(each, key -> new ArrayList<>()).add(part);
      }
    }
    List<Finding> merged = new ArrayList<>();
    places.forEach(
        (each, where) -> {
          String more = where.size() > 1 ? " (and " + (where.size() - 1) + " more)" : "";
          merged.add(where.size() == parts ? each : at(name.apply(where.get(0)) + more, each));
        });
    return List.copyOf(merged);
  }

  /** The lines that follow a summary. */
  public static String lines(List<String> warnings) {
    return warnings.stream().map(warning -> "\nWarning: " + warning).collect(Collectors.joining());
  }

  /** Leaves out each finding that another of them explains. */
  public static List<Finding> unexplained(List<Finding> all) {
    if (all.size() < 2) {
      return List.copyOf(all);
    }
    List<Kind> explained =
        Stream.of(Kind.values())
            .filter(kind -> all.stream().anyMatch(kind::is))
            .flatMap(kind -> kind.explains().stream())
            .toList();
    return Lists.filter(all, each -> !isAny(each, explained));
  }

  public static boolean isAny(Finding finding, List<Kind> kinds) {
    return kinds.stream().anyMatch(kind -> kind.is(finding));
  }

  /** Returns the finding of a frame, an image or a data set that an interrupt left unsolved. */
  public static Finding notReached() {
    return Kind.INTERRUPTED.finding("the run was interrupted before it was solved, so it is NaN");
  }

  /** Refuses a result whose H or data are plainly in another form than was assumed. */
  public static void refuseSlips(List<Finding> findings) {
    for (Finding each : findings) {
      if (isAny(each, List.of(Kind.TRANSPOSED, Kind.COLUMN_MAJOR, Kind.LIST_MODE))) {
        throw new IllegalArgumentException(each.message());
      }
    }
  }
}
