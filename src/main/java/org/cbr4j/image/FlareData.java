package org.cbr4j.image;

import java.util.List;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import tech.tablesaw.api.Table;

/**
 * A flare as an X-ray imager saw it, a choice from its data, and the grid to image them on. These
 * are the verbs that RHESSI and STIX share. Each choice returns a new object.
 *
 * @param <S> the instrument's own type
 */
public interface FlareData<S extends FlareData<S>> extends Imaging {
  /** The detectors from {@code first} to {@code last}. A lower number sees finer detail. */
  S detectors(int first, int last);

  /** Any set of detectors. */
  S detectors(List<Integer> detectors);

  /** The detectors in use. */
  List<Integer> detectors();

  /** A square grid, with pixels of this many arcseconds. */
  default S grid(int pixels, double pixelSize) {
    return grid(pixels, pixels, pixelSize);
  }

  /** A grid of up to 4096 pixels a side, with pixels of this many arcseconds. */
  S grid(int width, int height, double pixelSize);

  /** A grid with its own centre, such as another image's. */
  S grid(Grid other);

  /** The grid in use. */
  Grid grid();

  /** With the grid's centre at x arcseconds west and y north of the Sun's. */
  S center(double x, double y);

  /** The interval that holds a time: ISO, {@code 8-Sep-2002 01:38:44}, or a time of day. */
  default S time(String time) {
    return time(time, time);
  }

  /** Combines the intervals whose middles lie between two times. */
  S time(String from, String to);

  /** Combines the intervals whose middles lie in a range, or takes the one that overlaps it. */
  S time(TimeRange range);

  /** From the start of the chosen intervals to their end. */
  TimeRange time();

  /** The chosen intervals. */
  List<TimeRange> times();

  /**
   * For {@link #solveAll}: an image for about every so many seconds of the chosen time, or of all
   * the data if none is chosen. With 0, each of the data's intervals has its own.
   */
  S every(double seconds);

  /**
   * Combines the bands whose middles lie between two energies in keV, or takes the one about them.
   */
  default S energy(double low, double high) {
    return bands(low, high);
  }

  /** From the lowest of the chosen bands to the highest. */
  EnergyBand energy();

  /** The chosen bands. */
  List<EnergyBand> energies();

  /** For {@link #solveAll}: an image for each band, given as its low and its high end in keV. */
  S bands(double... lowAndHigh);

  /** Poisson for counts, which EM solves; Gaussian for visibilities, which ISRA solves. */
  Noise noise();

  /** One choice for each image, in order of time and then of energy. */
  List<S> split();

  /**
   * Solves every image of {@link #split}, in parallel. An empty one does not stop the others. An
   * interrupt keeps the finished ones.
   */
  Cube solveAll(Solver solver);

  /**
   * A quick look, with side lobes of both signs. A point source peaks at about its own pixel's
   * value.
   */
  Image backProjection();

  /**
   * One row a datum: its detector and bin, what was observed and fitted, the residual (observed −
   * fitted)/σ, and that σ as its error.
   */
  Table profiles(Result result);
}
