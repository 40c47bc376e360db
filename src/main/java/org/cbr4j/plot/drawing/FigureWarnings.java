package org.cbr4j.plot.drawing;

import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;

/** The warnings that go under a picture. */
public final class FigureWarnings {
  /** More warnings than this would outweigh the picture. */
  private static final int MOST_SHOWN = 5;

  private FigureWarnings() {}

  /** Returns each warning once, after the number of its image unless it holds for all images. */
  public static List<Finding> of(List<Image> images) {
    return Findings.merged(
        images.size(), i -> "image " + (i + 1), i -> images.get(i).metadata().findings());
  }

  public static Drawing under(Drawing picture, List<Finding> findings) {
    int more = findings.size() - MOST_SHOWN;
    String lines = Findings.lines(Findings.messages(findings).stream().limit(MOST_SHOWN).toList());
    return findings.isEmpty()
        ? picture
        : new Captioned(
            picture, lines.strip() + (more > 0 ? "\nThere are " + more + " more warnings." : ""));
  }
}
