package org.cbr4j.io;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import ij.ImagePlus;
import ij.io.Opener;
import ij.measure.Calibration;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Input;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.files.Places;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StopReason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class ImageFilesTest {
  private static final String AWKWARD =
      " it's 100% \"Ünïcode\" & more | \n END " + "x".repeat(90) + "& ";

  @TempDir Path folder;

  static Image sample() {
    Metadata about =
        Metadata.NONE
            .frame(Metadata.Frame.SOLAR)
            .title(AWKWARD)
            .unit("ph / (cm2 s arcsec2)")
            .simulated(true)
            .findings(List.of(new Finding("limit", "one"), new Finding("rule", AWKWARD)))
            .time(
                new TimeRange(
                    Instant.parse("2002-02-20T11:06:00Z"),
                    Instant.parse("2002-02-20T11:06:43.330Z")))
            .energy(new EnergyBand(25, 40.5))
            .provenance(new Provenance("EM", AWKWARD, 0.1 + 0.2, 236, StopReason.RULE_MET));
    return Image.of(
            new double[] {0, 1e-300, Math.PI, 4, 5, 6},
            new Grid(3, 2, 1.0 / 3, 910.8685302734375, -255.7))
        .with(about);
  }

  static Image fromSpace() {
    return sample()
        .with(sample().metadata().observer(new Observer("Solar Orbiter", -23.5, 8.25, 9.2e10)));
  }

  static Image hyperstack() {
    return Image.of(
        Vectors.of(48, i -> i),
        Axes.NONE.order("TZCYX").voxel(0.1, 0.125, 0.3, "µm").seconds(2.5),
        2,
        3,
        2,
        2,
        2);
  }

  static Image spectrum() {
    return Image.of(
        new double[] {4, 5, 6}, Axes.NONE.places(new double[] {500, 500.5, 502}, "λ (nm)"), 3);
  }

  static Image withOrigin() {
    return fromSpace()
        .with(
            fromSpace()
                .metadata()
                .origin(
                    new Metadata.Origin("a|b.fits", 1000, 12.5, List.of("One note", "Another"))));
  }

  @Test
  void layoutThreeOpens() {
    Image one = withOrigin();
    assertEquals(one, ImageFiles.read("src/test/resources/layout-3-origin.fits"));
    assertEquals(
        new Cube(List.of(one, one.with(one.metadata().origin(null).findings(List.of()))), 1),
        ImageFiles.readCube("src/test/resources/layout-3-cube.fits"));
  }

  /** Files of layout 2, which must open in every later release. */
  @Test
  void layoutTwoOpens() {

    assertEquals(fromSpace(), ImageFiles.read("src/test/resources/layout-2-observer.fits"));
    assertEquals(hyperstack(), ImageFiles.read("src/test/resources/layout-2-hyperstack.fits"));
    assertEquals(spectrum(), ImageFiles.read("src/test/resources/layout-2-spectrum.fits"));
  }

  @Test
  void nothingIsLost() {
    for (Image image :
        List.of(
            sample(),
            fromSpace(),
            hyperstack(),
            spectrum(),
            Image.of(new double[] {1, Double.NaN}, 2),
            Image.of(Fixtures.positives(6, 1), 1, 2, 3))) {
      ImageFiles.write(image, folder.resolve("a.fits"));
      assertEquals(image, ImageFiles.read(folder.resolve("a.fits")));
    }
  }

  /** These files were written by the first release, and must open in every later one. */
  @Test
  void layoutOneOpens() {
    assertEquals(sample(), ImageFiles.read("src/test/resources/layout-1-image.fits"));
    assertEquals(
        new Cube(List.of(sample(), sample().with(Metadata.NONE)), 2),
        ImageFiles.readCube("src/test/resources/layout-1-cube.fits"));
  }

  @Test
  void solarSoftHeadersAreMended() {
    Image image = ImageFiles.read(Fixtures.real(Fixtures.SOLARSOFT_IMAGE));
    // By the header's own CRPIX: −66.2278 and 131.958, counted from 1.
    assertEquals((1 + 66.2278) * 4, image.grid().x(0), 1e-2);
    assertEquals((1 - 131.958) * 4, image.grid().y(0), 1e-2);
    assertEquals(
        "SolarSoft; 2010-10-16 19:12:18 to 19:12:22 UT; 12-25 keV; ph / (cm2 s arcsec2)",
        image.metadata().toString());
    Cube cube = ImageFiles.readCube(Fixtures.real(Fixtures.SOLARSOFT_CUBE));
    // The sums are astropy's.
    assertClose(2.6901746 * 2.25, cube.image(0, 1).flux(), 1e-5);
    assertEquals(0, cube.image(1, 0).flux());
    assertEquals(
        "SolarSoft; 2015-12-14 22:56:46.800 to 22:58:16.800 UT; 6-12 keV; ph / (cm2 s arcsec2)",
        cube.image(1, 1).metadata().toString());
    assertRefused(
        () -> ImageFiles.read(Fixtures.real(Fixtures.SOLARSOFT_CUBE)),
        "2 times x 2 energies",
        "readCube");
  }

  @Test
  void aFailedWriteLeavesWhatWasThere() throws IOException {
    Path kept = Files.writeString(folder.resolve("a"), "old");
    Map<Path, Output.Content> files = new LinkedHashMap<>();
    files.put(kept, Output.text("new"));
    files.put(
        folder.resolve("b"),
        out -> {
          throw new IOException("disk full");
        });
    try (Output.Drafts drafts = new Output.Drafts()) {
      assertRefused(() -> files.forEach(drafts::add), "cannot write", "disk full");
    }
    assertEquals(List.of(kept), Places.filesIn(folder));
    assertEquals("old", Files.readString(kept));
  }

  @Test
  void textInACsvStaysText() throws IOException {
    Output.write(
        folder.resolve("a.csv"),
        Output.csv(
            Table.create(
                DoubleColumn.create("=cmd()", -1.5), StringColumn.create("b", "@x,\"y\""))));
    assertEquals("'=cmd(),b\n-1.5,\"'@x,\"\"y\"\"\"\n", Files.readString(folder.resolve("a.csv")));
  }

  @Test
  void imageJOpensOurTiff() {
    ImageFiles.writeTiff(hyperstack(), folder.resolve("a.tif"));
    ImagePlus opened = new Opener().openImage(folder.resolve("a.tif").toString());
    assertEquals(
        List.of(2, 3, 2), List.of(opened.getNFrames(), opened.getNSlices(), opened.getNChannels()));
    Calibration scale = opened.getCalibration();
    assertClose(
        new double[] {0.1, 0.125, 0.3, 2.5},
        new double[] {scale.pixelWidth, scale.pixelHeight, scale.pixelDepth, scale.frameInterval},
        1e-9);
    assertEquals("µm", scale.getUnit());
    // Time 2, depth 3, channel 1, counted from 1; then row 1, column 0.
    assertEquals(
        24 + 2 * 8 + 2, opened.getStack().getProcessor(opened.getStackIndex(1, 3, 2)).getf(0, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "flaer.fits | in FOLDER. Did you mean flare.fits?",
        "FLARE.FITS | in FOLDER. Did you mean flare.fits?",
        "flare | in FOLDER. Did you mean flare.fits?",
        "psf.fits | in FOLDER. Did you mean psf.fits.gz?",
        "galaxy.fits | in FOLDER",
        "dta/x.fits | FOLDER has no folder dta. Did you mean data?"
      })
  void aWrongNameGetsItsFolderAndANearName(String name, String ending) throws IOException {
    for (String there : List.of("flare.fits", "flares.csv", "psf.fits.gz")) {
      Files.createFile(folder.resolve(there));
    }
    Files.createDirectory(folder.resolve("data"));
    String said =
        assertThrows(UncheckedIOException.class, () -> DataFile.at(folder.resolve(name)).image())
            .getMessage();
    assertTrue(said.endsWith(ending.replace("FOLDER", folder.toString())), said);
  }

  @Test
  void aNamesEndingChoosesTheFormat() throws IOException {
    Image image = Image.of(new double[] {1, 2, 3, 4, 5, 6}, 2, 3);
    for (String name : List.of("a.tif", "b.TIFF", "c.fits", "d.dat", "e.fits.gz", "tif")) {
      ImageFiles.write(image, folder.resolve(name));
      assertEquals(
          name.matches("[ab].*") ? FileKind.TIFF : FileKind.FITS,
          FileKind.of(folder.resolve(name)));
      assertArrayEquals(image.toArray(), ImageFiles.read(folder.resolve(name)).toArray());
    }
    assertRefused(() -> ImageFiles.write(image, folder.resolve("x.PNG")), "Plot.image");
    assertRefused(() -> ImageFiles.write(image, folder.resolve("x.csv")), ".fits or .tif");
    assertRefused(
        () -> ImageFiles.write(new Cube(List.of(image), 1), folder.resolve("x.tif")), ".fits");
    assertTrue(Input.isCompressed(folder.resolve("e.fits.gz")));
    assertEquals(6, folder.toFile().list().length);
  }

  @Test
  void anyResultIsWrittenAsItsImage() {
    // Under the identity, one step of EM gives the data.
    double[] y = {1, 2, 3, 4};
    Deconvolution job = Deconvolution.of(Image.of(y, 2, 2), Image.of(new double[] {1}, 1, 1));
    Solver once = Solver.em().fixed(1);
    ImageFiles.write(once.solve(job), folder + "/0.fits");
    ImageFiles.write(job.solveAll(once), folder + "/1.fits");
    ImageFiles.write(once.solve(job.problem()), folder + "/2.fits");
    for (int i = 0; i < 3; i++) {
      assertArrayEquals(y, ImageFiles.read(folder.resolve(i + ".fits")).toArray(), 1e-12);
    }
  }
}
