package org.cbr4j.io;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** OME-TIFFs as Micro-Manager lays them out, and the modes that OME names. */
class MicroscopeFilesTest {
  @TempDir Path folder;

  /**
   * Uncompressed pages of 16 × 16 bytes, each filled with its number, and the first with a
   * description.
   */
  private Path tiff(String name, int pages, String xml) throws IOException {
    return described(name, pages, "<OME>" + xml + "</OME>");
  }

  private Path described(String name, int pages, String description) throws IOException {
    byte[] text = (description + "\0").getBytes(StandardCharsets.UTF_8);
    ByteBuffer file =
        ByteBuffer.allocate(8 + text.length + 400 * pages)
            .putInt(0x4d4d002a)
            .putInt(8 + text.length)
            .put(text);
    for (int page = 0; page < pages; page++) {
      int data = file.position() + 90;
      file.putShort((short) 7);
      for (int[] tag :
          new int[][] {
            {256, 4, 1, 16},
            {257, 4, 1, 16},
            {258, 4, 1, 8},
            {262, 4, 1, 1},
            {270, 2, text.length, 8},
            {273, 4, 1, data},
            {279, 4, 1, 256}
          }) {
        file.putShort((short) tag[0]).putShort((short) tag[1]).putInt(tag[2]).putInt(tag[3]);
      }
      file.putInt(page + 1 < pages ? data + 256 : 0);
      for (int i = 0; i < 256; i++) {
        file.put((byte) (page + 1));
      }
    }
    return Files.write(folder.resolve(name), file.array());
  }

  private static String position(String file, int... pages) {
    return "<Image><Pixels DimensionOrder='XYCZT' SizeC='2' SizeZ='2' SizeT='1'>"
        + IntStream.range(0, 4)
            .mapToObj(
                plane ->
                    "<TiffData FirstC='%d' FirstZ='%d' IFD='%d'><UUID FileName='%s'>%<s</UUID></TiffData>"
                        .formatted(plane % 2, plane / 2, pages[plane], file))
            .collect(Collectors.joining())
        + "</Pixels></Image>";
  }

  private static List<Double> planes(Path path) {
    double[] values = ImageFiles.read(path).toArray();
    return Lists.of(values.length / 256, plane -> values[256 * plane]);
  }

  @Test
  void eachPositionIsReadByTheOneDescription() throws IOException {
    Path first =
        tiff("a.ome.tif", 4, position("a.ome.tif", 0, 1, 2, 3) + position("b.ome.tif", 3, 2, 1, 0));
    Path second = tiff("b.ome.tif", 4, "<BinaryOnly MetadataFile='a.ome.tif'/>");
    assertEquals(List.of(4.0, 3.0, 2.0, 1.0), planes(second));
    assertEquals(
        List.of(1.0, 2.0, 3.0, 4.0), planes(Files.move(first, folder.resolve("renamed.ome.tif"))));
    assertRefused(() -> ImageFiles.read(second), "a.ome.tif", "copy that file");
  }

  @Test
  void aSkippedPlaneIsReadWithAWarning() throws IOException {
    Path path = tiff("a.ome.tif", 3, position("a.ome.tif", 0, 1, 2, 1));
    assertEquals(List.of(1.0, 2.0, 3.0, 2.0), planes(path));
    assertKinds(ImageFiles.read(path).metadata().findings(), Kind.REPEATED_PAGES);
  }

  private Image stack(String channel) throws IOException {
    return ImageFiles.read(
        tiff(
            "a.ome.tif",
            3,
            "<Objective ID='o' LensNA='1.22' Immersion='Multi' NominalMagnification='60'/><Image><ObjectiveSettings ID='o' Medium='Water'/>"
                + "<Pixels DimensionOrder='XYZCT' SizeZ='3' PhysicalSizeX='0.1' PhysicalSizeY='0.1' PhysicalSizeZ='0.3'><Channel EmissionWavelength='500' "
                + channel
                + "/></Pixels></Image>"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"STED", "SPIM", "MultiPhotonMicroscopy"})
  void aModeThatCutsSectionsIsRefusedUnlessAConfocalStandsIn(String mode) throws IOException {
    Image stack = stack("AcquisitionMode='" + mode + "'");
    assertRefused(() -> Psf.microscope().of(stack), mode, "beads");
    assertTrue(Psf.microscope().confocal(1).of(stack).metadata().title().startsWith("Confocal"));
  }

  @Test
  void anyOtherModeWithNoModelIsNamed() throws IOException {
    Image psf = Psf.microscope().of(stack("AcquisitionMode='TIRF'"));
    assertTrue(assertFound(Kind.MICROSCOPE_MODE, psf.metadata().findings()).contains("TIRF"));
  }

  /** An Airy unit is 1.22 λ/NA, or 0.5 µm, which is 30 µm at the pinhole. */
  @Test
  void aStatedPinholeAndMediumAreUsed() throws IOException {
    Image wide = stack("AcquisitionMode='WideField' PinholeSize='60'");
    assertEquals(List.of(), Psf.microscope().of(wide).metadata().warnings());
    assertArrayEquals(
        Psf.microscope().immersion(1.333).confocal(2).of(wide).toArray(),
        Psf.microscope().of(stack("PinholeSize='60'")).toArray(),
        1e-9);
  }

  @Test
  void aPinholeThatIsGuessedIsNamedUntilItIsGiven() throws IOException {
    for (String channel :
        List.of("AcquisitionMode='LaserScanningConfocalMicroscopy'", "PinholeSize='60'")) {
      Image stack = stack(channel);
      assertKinds(Psf.microscope().of(stack).metadata().findings(), Kind.ASSUMED_PINHOLE);
      assertKinds(Psf.microscope().confocal(1).of(stack).metadata().findings());
    }
  }

  @Test
  void onePageWithItsStacksDescriptionIsReadByItself() throws IOException {
    String description = "ImageJ=1.54\nimages=5\nslices=5\n";
    Path alone = described("one.tif", 1, description);
    assertEquals(List.of(1.0), planes(alone));
    String said = assertFound(Kind.MISSING_PAGES, ImageFiles.read(alone).metadata().findings());
    assertTrue(said.contains("5 pages"), said);
    assertKinds(ImageFiles.read(described("all.tif", 5, description)).metadata().findings());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "hChannels.channelSave = [1;2] & hStackManager.numSlices = 3 | 6 | ZCYX | 1 2 3 4 5 6",
        "hChannels.channelSave = [1 3] & hStackManager.numSlices = 9 | 4 | ZCYX | 1 2 3 4",
        "hChannels.channelSave = 2 & hStackManager.enable = false & hStackManager.numSlices = 3 | 3 | TYX | 1 2 3",
        "hChannels.channelSave = 1 & hStackManager.numSlices = 3 & hStackManager.framesPerSlice = 4 & hScan2D.logAverageFactor = 2 | 6 | TZYX | 1 3 5 2 4 6",
        "hChannels.channelSave = 1 & hStackManager.numSlices = 2 & hFastZ.enable = true & hFastZ.numDiscardFlybackFrames = 1 | 6 | TZYX | 1 2 4 5",
        "acq.numberOfChannelsSave=2 & acq.numberOfZSlices=1 & acq.numberOfFrames=2 | 4 | TCYX | 1 2 3 4"
      })
  void scanImagesPagesAreSortedIntoTheirAxes(String settings, int pages, String axes, String order)
      throws IOException {
    Path path = described("a.tif", pages, "SI." + settings.replace(" & ", "\nSI."));
    assertEquals(axes, ImageFiles.read(path).metadata().axes().order());
    assertEquals(Stream.of(order.split(" ", -1)).map(Double::valueOf).toList(), planes(path));
  }

  @Test
  void scanImagesPagesMustMakeWholeFrames() throws IOException {
    Path path = described("a.tif", 5, "SI.hChannels.channelSave = [1;2]");
    assertRefused(() -> ImageFiles.read(path), "2 interleaved channel(s)", "5 pages");
  }

  /** A stack of 16 × 16 pixels and three depths, as Fiji saves it with this Info. */
  private Image fromFiji(int channels, String info) {
    ij.ImagePlus stack = ij.IJ.createHyperStack("a", 16, 16, channels, 3, 1, 16);
    stack.setProperty(
        "Info",
        (info.contains("SizeC") ? "" : " SizeC = " + channels + "\n")
            + info.replace("@", "Information|Image|Channel|"));
    ij.IJ.saveAsTiff(stack, folder.resolve("fiji.tif").toString());
    return ImageFiles.read(folder.resolve("fiji.tif"));
  }

  private static String title(Image image) {
    return Psf.microscope()
        .na(1.4)
        .immersion(1.515)
        .voxel(150, 50, 50)
        .of(image)
        .metadata()
        .title();
  }

  @Test
  void aChannelKeepsItsOwnOpticsWhenItIsCutOut() {
    Image both =
        fromFiji(
            2,
            "@EmissionWavelength #1 = 460\n@EmissionWavelength #2 = 670\n@AcquisitionMode #1 = SpinningDiskConfocal\n@AcquisitionMode #2 = WideField\n");
    assertEquals("Confocal PSF, NA 1.4, 460 nm", title(both.slice('C', 0)));
    assertEquals("Widefield PSF, NA 1.4, 670 nm", title(both.slice('C', 1)));
    assertEquals("Widefield PSF, NA 1.4, 670 nm", title(both.crop('C', 1, 2)));
  }

  @Test
  void aWavelengthThatMayBeAnotherChannelsIsNotUsed() {
    assertRefused(
        () ->
            title(
                fromFiji(3, "@EmissionWavelength #1 = 460\n@EmissionWavelength #2 = 670\n")
                    .slice('C', 1)),
        "wavelength");
    assertRefused(() -> title(fromFiji(2, "@EmissionWavelength = 460\n")), "wavelength");
  }

  @Test
  void aChannelThatWasSavedAloneHasTheModeThatAllShare() {
    String info =
        "Information|Image|SizeC #1 = 2\n@AcquisitionMode #1 = SpinningDiskConfocal\n@AcquisitionMode #2 = ";
    Psf scope = Psf.microscope().na(1.4).immersion(1.515).voxel(150, 50, 50).wavelength(520);
    assertTrue(
        scope
            .of(fromFiji(1, info + "SpinningDiskConfocal"))
            .metadata()
            .title()
            .startsWith("Confocal"));
    assertKinds(
        scope.of(fromFiji(1, info + "WideField")).metadata().findings(), Kind.MICROSCOPE_MODE);
  }

  @Test
  void aLeicaConfocalHasItsPinhole() {
    Psf scope = Psf.microscope().na(1.4).immersion(1.515).voxel(150, 50, 50).wavelength(520);
    assertArrayEquals(
        scope.confocal(1.5).of(fromFiji(1, "")).toArray(),
        scope.of(fromFiji(1, "Image|ATLConfocalSettingDefinition|PinholeAiry = 1.5\n")).toArray());
  }
}
