package org.cbr4j.solve.batch;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.check.Checklist;
import org.cbr4j.solve.finding.Findings;

/**
 * Counts the warnings of many sets by kind, and keeps the first set's message of each. Threads may
 * share it.
 */
final class WarningTally {
  private record Entry(int count, int set, Finding finding) {
    Entry plus(Entry other) {
      Entry first = set <= other.set ? this : other;
      return new Entry(count + other.count, first.set, first.finding);
    }
  }

  private final Map<String, Entry> entries = new ConcurrentHashMap<>();

  /** Returns their kinds. */
  List<String> add(int set, List<Finding> findings) {
    findings.forEach(each -> entries.merge(each.kind(), new Entry(1, set, each), Entry::plus));
    return findings.isEmpty() ? List.of() : Lists.map(findings, Finding::kind);
  }

  /** One finding a kind, the commonest first. So many sets had their stop {@code checked}. */
  List<Finding> summary(SetLayout layout, int checked) {
    return entries.values().stream()
        .sorted(
            Comparator.comparingInt((Entry entry) -> -entry.count)
                .thenComparing(entry -> entry.finding.kind()))
        .map(
            entry -> {
              boolean sampled =
                  checked < layout.count()
                      && Findings.isAny(entry.finding, Checklist.OF_SECOND_OPINION);
              String among =
                  sampled ? checked + " sets whose stop was checked" : layout.count() + " sets";
              return Findings.at(
                  Text.format(
                      "in %d of the %s, such as %s", entry.count, among, layout.name(entry.set)),
                  entry.finding);
            })
        .toList();
  }
}
