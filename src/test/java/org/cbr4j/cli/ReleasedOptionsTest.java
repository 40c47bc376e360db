package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.ParseResult;

/** Every option of the last release. Lines may be added here, but never changed or removed. */
class ReleasedOptionsTest {
  private static final String COMMON = "-h; --help; --offline";
  private static final String SOLVING =
      COMMON
          + "; --out results; --overwrite; --rule cbr; --tau 0.1; --max-iterations 50; --accelerate";
  private static final String DATA =
      SOLVING
          + "; --sigma 2; --sigma s.fits; --background 5; --background b.fits; --gain 4.7"
          + "; --mask m.fits; --mask-nan; --decimal point; --decimal comma"
          + "; --bad dq.fits; --saturation 65535; --column counts; --column 2";

  static Stream<Arguments> released() {
    return Stream.of(
            each("demo", COMMON + "; --out results"),
            each("install-kernel", COMMON + "; --from kernel; --prefix venv"),
            each(
                "reconstruct flare.fits",
                SOLVING
                    + "; --detectors 3-8; --pixels 33x65; --pixel-size 2; --center 904,272"
                    + "; --center -916,-202; --time 11:06:16..11:06:24; --energy 12-25"
                    + "; --every 60; --bands 6-10,18-28; --ephemeris aux.fits; --background quiet.fits"
                    + "; --no-normalize"),
            each(
                "solve --matrix H.csv --data y.csv",
                DATA + "; --start 1; --start x.csv; --shape 4,5; --shape 4x5x6; --errors 20"),
            each("deconvolve a.tif b.tif", "--fwhm 3; --fwhm 5,3,3; --psf red.tif"),
            each(
                "deconvolve image.fits --psf psf.fits",
                DATA
                    + "; --psf-center 3,4; --boundary extend; --boundary zero"
                    + "; --boundary periodic; --psf-clean; --precision auto; --precision float32"
                    + "; --precision float64; --tile 256"),
            each("reconstruct", "--stix 2022-11-11T11:36; --rhessi 2002-02-20T11:06"),
            each(
                "reconstruct a.fits b.fits",
                "--rows top; --rows bottom; --rows both; --over aia.fits; --background none"),
            each(
                "deconvolve image.tif",
                "--psf-from-stars; --psf-from beads.tif; --na 1.4; --wavelength 520,610"
                    + "; --immersion 1.515; --voxel 200,65,65; --sample-index 1.33; --depth 5000"
                    + "; --pinhole 1; --excitation 488,561; --smoothing 3; --axes CYX; --keep-zeros"
                    + "; --rule adaptive"))
        .flatMap(options -> options);
  }

  private static Stream<Arguments> each(String command, String options) {
    return Stream.of(options.split("; ", -1)).map(option -> Arguments.of(command, option));
  }

  @ParameterizedTest
  @MethodSource("released")
  void stillParses(String command, String option) {
    List<String> words = List.of(option.split(" ", -1));
    ParseResult parsed =
        Main.parser().parseArgs((command + " " + option).split(" ", -1)).subcommand();
    assertTrue(parsed.hasMatchedOption(words.get(0)));
    assertEquals(List.of(), parsed.unmatched());
    if (words.size() > 1) {
      assertEquals(
          List.of(words.get(1)), parsed.matchedOption(words.get(0)).originalStringValues());
    }
  }

  @Test
  void theVersionIsStillAskedFor() {
    assertTrue(Main.parser().parseArgs("--version").isVersionHelpRequested());
  }
}
