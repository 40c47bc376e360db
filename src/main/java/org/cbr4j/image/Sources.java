package org.cbr4j.image;

import java.util.List;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import tech.tablesaw.api.Table;

/**
 * A table of Gaussian sources that were fitted to the data, with how well they fit.
 *
 * <pre>{@code
 * var result = Solver.em().stopWhen(Stop.cbr()).solve(Rhessi.simulate(Scene.paper()).poisson(1));
 * Sources sources = result.sources(4);
 * double brightest = sources.doubleColumn("flux").get(0);
 * }</pre>
 *
 * <p>Its columns are the number of the {@code source}, from 0; {@code x}, {@code y} and {@code
 * flux} in the image's units; {@code major} and {@code minor}, the full widths at half maximum; the
 * major axis's {@code angle}, in degrees from x towards y, which a round source lacks; and each
 * one's standard {@code _error}. A size that the data do not resolve is a 95% interval's upper end,
 * and has no error: {@code upper_limit} then says "minor" or "both". {@code flux_unit} names the
 * flux's unit, and {@code significance} is the flux over its error from the noise alone. A cube's
 * table begins with each row's time and band.
 */
public final class Sources extends Table {
  static {
    SourceTables.OF.define(sources -> sources.tables);
  }

  private final SourceTables tables;
  private final List<Finding> findings;

  Sources(SourceTables tables, List<Finding> findings) {
    super(tables.name("Sources"), tables.sources().columns());
    this.tables = tables;
    this.findings = findings;
  }

  /**
   * One row for each image: the flux of the {@code flat} light that was fitted beside the sources,
   * with its {@code flat_error}; the {@code deviance} a datum that they leave, which noise alone
   * makes about 1; the {@code image_deviance} to compare that with; and the {@code variance_factor}
   * for which the errors allow.
   */
  public Table fit() {
    return tables.fit();
  }

  /**
   * One source's flux in a cube, with a row for each time: its {@code start}, its middle in {@code
   * seconds}, and for each band a column such as {@code 6-10 keV} and another such as {@code 6-10
   * keV error}; then the {@code flux_unit}.
   *
   * @throws IllegalArgumentException if there is no such source
   */
  public Table lightCurve(int source) {
    return tables.lightCurve(source);
  }

  /**
   * One source's flux at one time of a cube, counted from 0, with a row for each band: {@code
   * energy_low}, {@code energy_high}, {@code flux}, {@code flux_per_kev}, and the {@code _error}
   * and {@code _unit} of both.
   *
   * @throws IllegalArgumentException if there is no such source or time
   */
  public Table spectrum(int source, int time) {
    return tables.spectrum(source, time);
  }

  /** The {@link #warnings}, each with a kind that a program can test. */
  public List<Finding> findings() {
    return findings;
  }

  /**
   * What is doubtful about the fit, such as too few sources or too many. The image has warnings of
   * its own.
   */
  public List<String> warnings() {
    return Findings.messages(findings);
  }

  /** A line for each source, one on the fit, and one for each warning. */
  @Override
  public String toString() {
    return tables.describe() + Findings.lines(warnings());
  }
}
