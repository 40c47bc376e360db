package org.cbr4j.plot.drawing;

import java.util.List;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;

/** The warnings that go under a picture. */
public final class FigureWarnings {
  /** More warnings than this would outweigh the picture. */
  private static final int MOST_SHOWN = 5;

  private FigureWarnings() {}

  public static Drawing under(Drawing picture, List<Finding> findings) {
    int more = findings.size() - MOST_SHOWN;
    String lines = Findings.lines(Findings.messages(findings).stream().limit(MOST_SHOWN).toList());
    return findings.isEmpty()
        ? picture
        : new Captioned(
            picture, lines.strip() + (more > 0 ? "\nThere are " + more + " more warnings." : ""));
  }
}
