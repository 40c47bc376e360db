package org.cbr4j.stix;

import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.files.Places;
import org.jspecify.annotations.Nullable;

/**
 * Reads the data of STIX, the X-ray imager on Solar Orbiter.
 *
 * <pre>{@code
 * var flare = Stix.sample().energy(6, 10);
 * var image = Solver.em().stopWhen(Stop.cbr()).solve(flare).image();
 * }</pre>
 *
 * <p>Times are UTC at the spacecraft, energies are in keV, and places are in arcseconds west and
 * north of the Sun's centre as the spacecraft sees it. Images are in counts, not photons.
 */
public final class Stix {
  static final String TELESCOPE = "SOLO/STIX";

  private static final String SAMPLES =
      "https://raw.githubusercontent.com/hayesla/stix_flarelist_science/b18ecba4ce754c15f4ed787116be60b81f95321b/";

  private Stix() {}

  /**
   * Reads level-1 pixel data, {@code solo_L1_stix-sci-xray-cpd_*.fits}. Unless you give one, the
   * day's ephemeris is looked for beside the file, in the folder that {@code CBR_DATA} names, in
   * the cache and in the archive.
   *
   * @throws IllegalArgumentException if it is another product, saying which
   */
  public static StixObservation read(Path path) {
    return read(new StixArchive.Found(path, List.of()), StixArchive.fromEnvironment(), null);
  }

  static StixObservation read(
      StixArchive.Found found, StixArchive archive, @Nullable Instant near) {
    StixData data =
        new StixData(
            PixelFile.read(found.file()),
            archive.pointing(found.file().toAbsolutePath().getParent()));
    return StixObservation.of(data.withWarnings(found.warnings()), near);
  }

  /**
   * Reads the pixel data of a date and time, by the spacecraft's clock. Unless you choose a time,
   * the minute about this one is imaged. The file and its ephemeris come from the data folder, the
   * cache or the instrument team's archive; {@code CBR_STIX_ARCHIVE} names another server.
   *
   * @throws IllegalArgumentException if the archive has no such file
   * @throws java.io.UncheckedIOException if the archive cannot be reached
   */
  public static StixObservation at(String time) {
    Instant instant = Times.parse(time, null);
    StixArchive archive = StixArchive.fromEnvironment();
    return read(archive.pixels(instant), archive, instant);
  }

  /** Reads the pixel data in the file of this name. */
  public static StixObservation read(String path) {
    return read(Path.of(path));
  }

  /**
   * The M1.2 flare of 11 November 2022, with its ephemeris and background. The data are the STIX
   * team's, from ESA and NASA's Solar Orbiter. The files come from the data folder, the cache or a
   * download of 2 MB, and are checked by their SHA-256.
   *
   * @throws java.io.UncheckedIOException if they cannot be had
   */
  public static StixObservation sample() {
    return read(pinned(
            "pixel_data/",
            "solo_L1_stix-sci-xray-cpd_20221111T111102-20221111T121212_V01_2211116471-54717.fits",
            "47663a130cbaac495a5e7b0f66f9cdc2b9484c521950e3ee3e290e820ca7ce4b"))
        .background(
            pinned(
                "pixel_data/",
                "solo_L1_stix-sci-xray-cpd_20221109T121730-20221109T131050_V01_2211098157-52648.fits",
                "281ebf1e7482607b901c3dacbfaaaa6f2d029a840ec319a7f96b3969b41ec717"))
        .ephemeris(
            pinned(
                "aux_data/",
                "solo_L2_stix-aux-ephemeris_20221111_V01.fits",
                "6ccaa9a01b82c597785256acd6d73f3781c2b815185e2f87c2be22e0c0f27209"));
  }

  private static Path pinned(String folder, String name, String sha256) {
    return Places.fromEnvironment().pinned(name, URI.create(SAMPLES + folder + name), sha256);
  }

  /**
   * A simulation at about the {@linkplain #sample sample}'s time and place, for where its files
   * cannot be had. Its scene and light curve are invented: it says nothing of the real flare.
   */
  public static StixObservation standIn(long seed) {
    return StixObservation.of(StandIn.flare(seed), null);
  }
}
