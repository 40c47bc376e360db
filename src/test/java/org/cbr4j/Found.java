package org.cbr4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** Assertions on findings. They go by kind, since the words of a message may change. */
public final class Found {
  private Found() {}

  /**
   * Returns the message of the first finding of this kind, for a test of the place or the figure
   * that it gives.
   */
  public static String assertFound(Kind kind, List<Finding> findings) {
    assertTrue(findings.stream().anyMatch(kind::is), () -> "no " + kind.word + " in " + findings);
    return findings.stream().filter(kind::is).findFirst().orElseThrow().message();
  }

  public static void assertNotFound(Kind kind, List<Finding> findings) {
    assertTrue(findings.stream().noneMatch(kind::is), findings::toString);
  }

  /** Just these kinds, in this order. With none, there must be no finding. */
  public static void assertKinds(List<Finding> findings, Kind... kinds) {
    assertEquals(
        Stream.of(kinds).map(kind -> kind.word).toList(),
        findings.stream().map(Finding::kind).toList(),
        findings::toString);
  }
}
