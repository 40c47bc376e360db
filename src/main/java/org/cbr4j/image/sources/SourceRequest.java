package org.cbr4j.image.sources;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.pixels.Photometry;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.threads.Progress;

/**
 * What the user asked to be fitted.
 *
 * @param places where the sources start, or none to start them at the image's peaks
 * @param held sources that come before those, and keep their places and sizes
 */
public record SourceRequest(int count, List<Point> places, List<Measurement.Source> held) {
  private static final int MOST = 20;

  /** The most data times sources. A fit holds about 30 values for each. */
  private static final int MOST_WORK = 1 << 23;

  public SourceRequest {
    checkCount(count);
  }

  public SourceRequest(int count, List<Point> places) {
    this(count, places, List.of());
  }

  public static void checkCount(int count) {
    Checks.between("the number of sources", count, 1, MOST);
  }

  public static SourceRequest of(Point first, Point... others) {
    return new SourceRequest(1 + others.length, Lists.join(List.of(first), List.of(others)));
  }

  public Measurement measure(FitTarget target) {
    try (Progress progress = new Progress("Steps of the sources' fit", 0)) {
      progress.update(0);
      return Measurement.of(search(target), count);
    }
  }

  SourceSearch search(FitTarget target) {
    int size = target.flat.length;
    if ((long) size * count > MOST_WORK) {
      throw bad(
          "%d sources in %d data are too many to fit: their product must be at most %d. Crop the image to the sources",
          count, size, MOST_WORK);
    }
    Checks.memory("the fit of the sources", 8.0 * 30 * size * (count + 1));
    int possible = (int) (target.data.size - 2) / 6;
    if (possible < (places.isEmpty() ? Math.min(count, SourceSearch.ALWAYS_FITTED + 1) : count)) {
      throw bad(
          "%.0f data are too few to fit %d source(s), which need at least %d",
          target.data.size, count, 6 * count + 2);
    }
    if (!(target.total() > 0)) {
      throw bad("the image holds no light, so there is no source to fit");
    }
    return places.isEmpty()
        ? SourceSearch.fromPeaks(target, Math.min(count, possible))
        : SourceSearch.from(target, starts(target));
  }

  List<Gaussian> starts(FitTarget target) {
    Grid grid = target.image.grid();
    return Lists.map(
        places,
        place -> {
          Gaussian start = within(grid, Gaussian.round(0, place.x(), place.y(), 0).inPixels(grid));
          return target.hills.at(start.column(), start.row());
        });
  }

  static Gaussian within(Grid grid, Gaussian source) {
    if (!(source.column() >= -0.5
        && source.column() < grid.width() - 0.5
        && source.row() >= -0.5
        && source.row() < grid.height() - 0.5)) {
      throw bad(
          "a source cannot start at %s: the image %s",
          new Point(grid.x(source.column()), grid.y(source.row())), Photometry.span(grid));
    }
    return source;
  }
}
