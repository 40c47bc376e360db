package org.cbr4j.solve.batch;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;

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
    findings.forEach(each -> entries.merge(key(each), new Entry(1, set, each), Entry::plus));
    return findings.isEmpty() ? List.of() : Lists.map(findings, Finding::kind);
  }

  /** Refusals are told apart by their words, without the figures. */
  private static String key(Finding finding) {
    return Kind.UNSOLVED.is(finding)
        ? finding.message().replaceAll("[-+.,\\dE ]+", "")
        : finding.kind();
  }

  /** Returns one finding for each entry, the commonest first. */
  List<Finding> summary(SetLayout layout) {
    return entries.values().stream()
        .sorted(
            Comparator.comparingInt((Entry entry) -> -entry.count)
                .thenComparing(Entry::set)
                .thenComparing(entry -> entry.finding.kind()))
        .map(
            entry ->
                Findings.at(
                    Text.format(
                        "in %d of the %d sets, such as %s",
                        entry.count, layout.count(), layout.name(entry.set)),
                    entry.finding))
        .toList();
  }
}
