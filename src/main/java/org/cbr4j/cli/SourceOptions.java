package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.cbr4j.image.Point;
import org.cbr4j.image.Sources;
import org.cbr4j.image.sources.SourceRequest;
import org.cbr4j.internal.Lists;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which sources to fit to a flare. */
final class SourceOptions {
  @Option(
      names = "--sources",
      paramLabel = "N",
      description =
          "Fit N Gaussian sources to the data, for their fluxes, places and sizes with errors.")
  @Nullable Integer count;

  @Option(
      names = "--source",
      paramLabel = "X,Y",
      description = "Fit a source that starts at this place. Repeat it for each.")
  List<String> places = new ArrayList<>();

  /** Refuses bad options before any work is done. */
  void check() {
    if (count != null && !places.isEmpty() && count != places.size()) {
      throw bad(
          "--sources asks for %d, but --source gives %d place(s): give a place for each, or none",
          count, places.size());
    }
    if (count != null || !places.isEmpty()) {
      SourceRequest.checkCount(count == null ? starts().size() : count);
    }
  }

  private List<Point> starts() {
    return Lists.map(places, place -> ReconstructCommand.point("--source", place, "904,272"));
  }

  /**
   * Fits the sources from the given places, or else from peaks. Returns null if none were asked
   * for, or the fit was interrupted.
   */
  @Nullable Sources fit(
      OutputOptions output,
      IntFunction<Sources> fromPeaks,
      BiFunction<Point, Point[], Sources> fromPlaces) {
    List<Point> starts = starts();
    int wanted = count == null ? starts.size() : count;
    return wanted == 0
        ? null
        : output.unlessInterrupted(
            "sources.csv",
            () ->
                starts.isEmpty()
                    ? fromPeaks.apply(wanted)
                    : fromPlaces.apply(
                        starts.get(0), starts.stream().skip(1).toArray(Point[]::new)));
  }
}
