package org.cbr4j.rhessi;

import java.net.URI;
import java.nio.file.Path;
import org.cbr4j.internal.files.Places;

/**
 * Public files to try: NASA's RHESSI data, and an image to draw them on, as the SunPy project
 * redistributes them.
 */
public enum Sample {
  /** The calibrated event list of the flare of 20 February 2002, at 25 to 40 keV. */
  EVENT_LIST(
      Home.SUNKIT,
      "hsi_calib_ev_20020220_1106_20020220_1106_25_40.fits",
      "21722b44b619af352cf4546c8a83832b02b751e99317a7caf70307b02a99def5"),
  /** Visibilities of the same flare, in nine intervals of 4 s. */
  NINE_TIMES(
      Home.XRAYVISION,
      "hsi_20020220_110600_9times_1energy.fits",
      "2ce7d59f31ae828e31324c4d45edcb77a0ff015fd03aec35af1feb5dce3d684a"),
  /** Visibilities of the same flare, in four energy bands. */
  FOUR_ENERGIES(
      Home.XRAYVISION,
      "hsi_20020220_110600_1time_4energies.fits",
      "05be3195c31b44c91007078152d1bab772dbd84d4748c44b5ff9f605bd51bc07"),
  /** A SolarSoft image of a flare of 16 October 2010. */
  SOLARSOFT_IMAGE(
      Home.SUNKIT,
      "hsi_image_20101016_191218.fits",
      "a42fd28e44ff055e88e0c4eb5ea5189eae5daa6c0dd008b1484242b4bd183f59"),
  /** A SolarSoft cube, of two times and two energies, of a flare of 14 December 2015. */
  SOLARSOFT_CUBE(
      Home.SUNKIT,
      "hsi_imagecube_clean_20151214_2255_2tx2e.fits",
      "77732e659841cdc6f78f1727effb545eb0ccb2d6c35710be67c1da5651c326e8"),
  /** A SolarSoft image of the flare of 7 June 2011, at 25 to 50 keV. */
  JUNE_2011(
      Home.SUNPY,
      "hsi_image_20110607_063300.fits",
      "e44c4d3590c809d4d10b06c437f01a721220192e6b43958aaefad502e94e6324"),
  /**
   * The Sun at 174 Å in that same minute, from the Royal Observatory of Belgium's SWAP on ESA's
   * PROBA2.
   */
  JUNE_2011_EUV(
      Home.SUNPY,
      "swap_lv1_20110607_063329.fits",
      "cd5b532718677159d615051e6d89f3e0fe2bbb0c5c57c6fd9f42c5afbf98b273");

  private static final class Home {
    static final String SUNKIT =
        "https://raw.githubusercontent.com/sunpy/sunkit-instruments/51a4052ab8f4bfe2568118bb2a99b54587707227/sunkit_instruments/data/test/";
    static final String SUNPY =
        "https://raw.githubusercontent.com/sunpy/data/7d86209abbbac08eac3f67520d39fef626aa7eb2/sunpy/";
    static final String XRAYVISION =
        "https://raw.githubusercontent.com/sunpy/xrayvision/905042be8227688c4088800423dfa8db79e56566/xrayvision/data/";
  }

  private final String home;
  private final String fileName;
  private final String sha256;

  Sample(String home, String fileName, String sha256) {
    this.home = home;
    this.fileName = fileName;
    this.sha256 = sha256;
  }

  /**
   * The file, from the folder that {@code CBR_DATA} names, or the cache, or else by download. Each
   * is checked by its SHA-256.
   *
   * @throws java.io.UncheckedIOException if it cannot be had
   */
  public Path path() {
    return Places.fromEnvironment().pinned(fileName, URI.create(home + fileName), sha256);
  }
}
