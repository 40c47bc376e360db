package org.cbr4j.flare;

import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.outcome.Outcome;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;

/** Views of the data that need no iteration. */
final class Diagnostics {
  private Diagnostics() {}

  /** Back-projects the data's departure from an unmodulated source. */
  static double[] backProjection(List<Bin> bins, Point origin, Grid grid) {
    double rate =
        Vectors.sum(bins, bin -> bin.datum() - bin.background()) / Vectors.sum(bins, Bin::weight);
    double[] excess =
        Vectors.of(
            bins,
            bin -> inverseVariance(bin) * (bin.datum() - bin.background() - rate * bin.weight()));
    double unmodulated = Vectors.sum(excess.length, i -> excess[i] * bins.get(i).weight());
    double power =
        Vectors.sum(
            bins, bin -> inverseVariance(bin) * Math.pow(bin.weight() * bin.amplitude(), 2) / 2);
    double[] backProjected = new ModulationOperator(bins, origin, grid).adjoint(excess);
    return Vectors.of(
        backProjected.length, j -> power > 0 ? (backProjected[j] - unmodulated) / power : 0);
  }

  /** For counts, the row's weight stands in for the variance, to which it is proportional. */
  private static double inverseVariance(Bin bin) {
    double variance = Double.isNaN(bin.sigma()) ? bin.weight() : bin.sigma() * bin.sigma();
    return variance > 0 ? 1 / variance : 0;
  }

  static Table profiles(List<Bin> bins, Result result) {
    double[] fitted =
        Checks.length("the result's prediction", Outcome.of(result).prediction(), bins.size());
    double[] errors =
        Vectors.of(
            fitted.length,
            i -> Double.isNaN(bins.get(i).sigma()) ? Math.sqrt(fitted[i]) : bins.get(i).sigma());
    int[] binsSoFar = new int[bins.stream().mapToInt(Bin::detector).max().orElse(0) + 1];
    return TableStart.create(
        Text.marked("Profiles", result.problem().isSimulated()),
        IntColumn.create("detector", bins.stream().mapToInt(Bin::detector)),
        IntColumn.create(
            "bin", bins.stream().mapToInt(bin -> binsSoFar[bin.detector()]++).toArray()),
        Tables.numbers("observed", Vectors.of(bins, Bin::datum)),
        Tables.numbers("fitted", fitted),
        Tables.numbers(
            "residual",
            Vectors.of(fitted.length, i -> (bins.get(i).datum() - fitted[i]) / errors[i])),
        Tables.numbers("error", errors));
  }
}
