package org.cbr4j.flare;

import java.util.List;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;

/** What a file or a simulation holds, before a part of it and a grid are chosen. */
public interface Measurements {
  /**
   * The rows of one image's problem, and what the user should know of them.
   *
   * @param size how much they hold, in words; or, if there are none, why
   * @param notes lines for the summary, on what was done and needs no cure
   * @param tau CBR's default, as it was tuned on real data; or NaN for the usual formula
   * @param all the rows with those that would only add noise to an image, for a fit of sources
   * @param placeError that of the pointing along each axis, in arcseconds
   */
  record Rows(
      List<Bin> bins,
      String size,
      List<Finding> warnings,
      List<String> notes,
      double tau,
      List<Bin> all,
      double placeError) {
    public Rows(List<Bin> bins, String size, List<Finding> warnings, List<String> notes) {
      this(bins, size, warnings, notes, Double.NaN, bins, 0);
    }

    public static Rows none(String why) {
      return new Rows(List.of(), why, List.of(), List.of());
    }
  }

  String instrument();

  /** Names the kind of data, such as "calibrated event list". */
  String kind();

  Noise noise();

  boolean simulated();

  /**
   * Returns whether the rows are {@linkplain NoiseModel.Gaussian mirrored pairs}, as those of
   * visibilities are.
   */
  default boolean isMirrored() {
    return false;
  }

  /** Returns the phase centre of the rows. */
  Point origin();

  List<Integer> detectors();

  List<TimeRange> times();

  List<EnergyBand> energies();

  /**
   * Returns whether the bands are narrow channels, so that a requested band should be met exactly.
   */
  default boolean hasChannels() {
    return false;
  }

  /** Returns the factor in solution = image × response × pixel area. */
  double response();

  /** Returns the unit of the images. */
  String unit();

  /** Returns the metadata that all images of these data share. */
  default Metadata metadata() {
    return Metadata.NONE.frame(Metadata.Frame.SOLAR).unit(unit()).simulated(simulated());
  }

  /** Returns the metadata of one image. */
  default Metadata metadata(Selection chosen) {
    return metadata().time(chosen.span()).energy(chosen.band());
  }

  /**
   * Returns whether real data hold counts that the grids do not modulate. If those were imaged, a
   * source's flux would depend on the field's size.
   */
  default boolean hasStrayCounts() {
    return false;
  }

  /**
   * Returns the ratio of one image's variance to the Poisson variance, as far as the file tells it.
   */
  default double leastVariance(Selection chosen) {
    return 1;
  }

  /** Combines a selection's times and bands into one image's rows, which may be none. */
  Rows rows(Selection chosen, Grid grid);
}
