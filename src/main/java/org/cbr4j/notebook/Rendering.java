package org.cbr4j.notebook;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Scene;
import org.cbr4j.image.Sources;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.plot.Animation;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.Plot;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.finding.Findings;
import tech.tablesaw.api.Table;

/**
 * Our values as PNG or HTML, which GitHub shows too. We encode PNGs, since the kernels may truncate
 * them.
 */
final class Rendering {
  /** Markup of our own making. */
  record Html(String markup, String plain) {}

  static final List<Class<?>> TYPES =
      List.of(
          Result.class,
          Image.class,
          Scene.class,
          Cube.class,
          Deconvolved.class,
          Figure.class,
          Table.class,
          Html.class);

  private Rendering() {}

  static Map<String, String> of(Object value) {
    if (value instanceof Html html) {
      return Map.of("text/html", html.markup(), "text/plain", html.plain());
    }
    if (value instanceof Animation animation) {
      return Map.of("text/html", animation.html(), "text/plain", animation.toString());
    }
    if (value instanceof Sources sources) {
      String notes =
          SourceTables.OF.apply(sources).describeFit() + Findings.lines(sources.warnings());
      return Map.of(
          "text/html",
          HtmlTable.of(sources) + "<p>" + HtmlTable.escape(notes).replace("\n", "<br>") + "</p>",
          "text/plain",
          sources.toString());
    }
    if (value instanceof Table table && !isTrace(table)) {
      return Map.of("text/html", HtmlTable.of(table), "text/plain", "Table: " + table.shape());
    }
    return Map.of(
        "image/png",
        Base64.getEncoder().encodeToString(figure(value).png()),
        "text/plain",
        value instanceof Table table ? table.shape() : value.toString());
  }

  /** Only a long trace is plotted, since someone who selects a few rows wants their numbers. */
  private static boolean isTrace(Table table) {
    return table.name() != null
        && table.name().startsWith("trace")
        && table.rowCount() > HtmlTable.MOST_ROWS
        && table.containsColumn("iteration")
        && table.columnNames().stream().anyMatch(name -> name.endsWith("_rhs"));
  }

  private static Figure figure(Object value) {
    if (value instanceof Reconstruction result) {
      return Plot.image(result).withoutWarnings().caption(result.toString());
    }
    if (value instanceof Result result) {
      return Plot.rules(result).caption(result.toString());
    }
    if (value instanceof Deconvolved result) {
      return Plot.comparison(result).caption(SolvedSlices.OF.apply(result).summary());
    }
    if (value instanceof Image image) {
      return Plot.image(image);
    }
    if (value instanceof Scene scene) {
      return Plot.image(scene.image());
    }
    if (value instanceof Cube cube) {
      return Plot.contactSheet(cube);
    }
    return value instanceof Table trace ? Plot.rules(trace) : (Figure) value;
  }
}
