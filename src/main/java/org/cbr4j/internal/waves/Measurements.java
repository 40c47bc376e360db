package org.cbr4j.internal.waves;

import java.util.List;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.solve.Noise;

/** What a file or a simulation holds, before a part of it and a grid are chosen. */
public interface Measurements {
  /** The rows of one image's problem, and what the user should know of them. */
  record Rows(List<Bin> bins, List<String> warnings) {}

  /** "calibrated event list" or "visibilities". */
  String kind();

  Noise noise();

  boolean simulated();

  /** The place to which the rows' phases refer. */
  Point origin();

  List<Integer> detectors();

  List<TimeRange> times();

  List<EnergyBand> energies();

  /** The solution's units in one photon cm⁻² s⁻¹. */
  double response();

  /** The unit of a solution divided by the response and the pixel's area. */
  String unit();

  /** Combines these times and bands into one image's rows, which may be none. */
  Rows rows(List<Integer> detectors, List<TimeRange> times, List<EnergyBand> energies);
}
