package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Header;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsOutput;

/**
 * Reads, simulates and writes the data of RHESSI, NASA's solar X-ray imager.
 *
 * <pre>{@code
 * var flare = Rhessi.sample().grid(64, 2);
 * var image = Solver.em().stopWhen(Stop.cbr()).solve(flare).image();
 * }</pre>
 *
 * <p>Times are UT, energies are in keV, and places are in arcseconds west and north of the Sun's
 * centre. Images are in photons per cm², second and square arcsecond.
 */
public final class Rhessi {
  static final int MOST_ROWS = 5_000_000;

  private static final String PHOTONS = "ph / (cm2 s arcsec2)";
  private static final String NEEDED =
      "a RHESSI calibrated event list (hsi_calib_ev_*.fits) or visibility file (hsi_vis_*.fits)";

  private Rhessi() {}

  /**
   * Reads a calibrated event list, stacked or not, or a visibility file. The kind is judged by the
   * content, and the file may be gzipped.
   *
   * @throws IllegalArgumentException if it is neither, saying what it is
   */
  public static Observation read(Path path) {
    FitsFile file = FitsFile.open(path, NEEDED + ", in FITS");
    if (!VisibilityFile.tables(file).isEmpty()) {
      return new Observation(VisibilityFile.read(file));
    }
    if (!EventListFile.tables(file).isEmpty()) {
      return new Observation(EventListFile.read(file));
    }
    throw bad("%s is %s. Needed: %s", path, describe(file), NEEDED);
  }

  /** Reads the event list or visibility file of this name. */
  public static Observation read(String path) {
    return read(Path.of(path));
  }

  /**
   * Returns the visibilities at a date and time, from the file that {@link Archive#fetch} finds.
   *
   * @throws IllegalArgumentException if the time cannot be read, or the archive has no file for it
   * @throws java.io.UncheckedIOException if the archive cannot be reached
   */
  public static Observation at(String time) {
    return read(Archive.fetch(time)).time(time);
  }

  /**
   * Returns the event list of the flare of 20 February 2002: {@link Sample#EVENT_LIST}.
   *
   * @throws java.io.UncheckedIOException if its file cannot be had
   */
  public static Observation sample() {
    return read(Sample.EVENT_LIST.path());
  }

  /**
   * Simulates the instrument on an image whose grid is in arcseconds. Negative pixels count as 0.
   */
  public static Simulator simulate(Image scene) {
    return new Simulator(scene);
  }

  /** Simulates the instrument on a scene whose grid is in arcseconds. */
  public static Simulator simulate(Scene scene) {
    return simulate(scene.image());
  }

  /**
   * Writes the chosen data as an event list or a visibility file that {@link #read(Path)} opens. It
   * has only the columns that imaging needs, and simulated data stay marked.
   *
   * @throws java.io.UncheckedIOException if the file cannot be written
   */
  public static void write(Observation observation, Path path) {

    BasicHDU<?> primary = new nom.tam.fits.NullDataHDU();
    primary.addValue("INSTRUME", "RHESSI", "");
    primary.addValue("DATE_OBS", observation.time().start().toString().replace("Z", ""), "");
    primary.addValue("DATE_END", observation.time().end().toString().replace("Z", ""), "");
    primary.addValue("ENERGY_L", observation.energy().low(), "[keV]");
    primary.addValue("ENERGY_H", observation.energy().high(), "[keV]");
    primary.addValue(
        "SIMULATE", observation.data.simulated() ? 1 : 0, "1 if the data are simulated");
    primary.addValue(
        "PHOTONS",
        observation.data.unit().equals(PHOTONS),
        "whether images come out in photon units");
    List<BasicHDU<?>> units = new ArrayList<>(List.of(primary));
    if (observation.data instanceof Visibilities data) {
      primary.addValue("CBRFMT", 2, "version of cbr4j's FITS layout");
      units.add(VisibilityFile.extension(data, observation.chosenView().selection()));
    } else {
      units.addAll(
          EventListFile.extensions((EventList) observation.data, observation.rows().bins()));
    }
    Output.write(path, FitsOutput.of(units.toArray(BasicHDU<?>[]::new)));
  }

  /** Writes the chosen data to the file of this name. */
  public static void write(Observation observation, String path) {
    write(observation, Path.of(path));
  }

  static boolean isSimulated(Header primary) {
    return primary.getIntValue("SIMULATE", 0) == 1;
  }

  static String unit(Header primary) {
    return primary.getBooleanValue("PHOTONS", true) ? PHOTONS : "";
  }

  static void checkRows(FitsFile file, List<FitsFile.Unit> tables) {
    long rows = tables.stream().mapToLong(table -> table.header().getLongValue("NAXIS2")).sum();
    Checks.memory(
        file.path().toString(),
        200.0 * Checks.between("the number of rows in " + file.path(), rows, 0, MOST_ROWS));
  }

  private static String describe(FitsFile file) {
    String names =
        file.units().stream()
            .map(unit -> unit.name().replaceAll("[ _]", ""))
            .collect(Collectors.joining(" "));
    if (file.isFrom("STIX") && file.image().isEmpty()) {
      return "a file of Solar Orbiter's STIX (Stix.read opens its pixel data)";
    }
    if (file.image().isPresent()) {
      return "an image, already reconstructed (ImageFiles.read opens it, and 'cbr deconvolve' sharpens images)";
    }
    // A level-0 file also holds an observing summary, so ask for its packets first.
    if (names.contains("PACKET")
        || !file.tables("PACKET").isEmpty()
        || !file.tables("DATA", "COLLECT_TIME").isEmpty()) {
      return "a level-0 file of raw telemetry packets, which only SolarSoft can calibrate";
    }
    if (!file.tables("A2D_INDEX", "CHANNEL").isEmpty()) {
      return "a raw list of photons, as the archive's event lists are, which only SolarSoft can calibrate. Image the archive's visibilities of that flare instead";
    }
    if (names.contains("OBSSUMM")) {
      return "an observing summary, which holds count rates and cannot be imaged";
    }
    if (names.contains("RATE") && names.contains("ENEBAND")) {
      return "a spectrum, which cannot be imaged";
    }
    boolean stub = file.units().size() <= 3 && file.isFrom("RHESSI");
    return stub
        ? "a RHESSI file with no data tables: it may be truncated, or a level-0 file"
        : "a FITS file with no RHESSI counts or visibilities in it";
  }
}
