package org.cbr4j.io;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertKinds;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.Region;
import org.cbr4j.image.sky.SkyPlaces;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ForeignCardsTest {
  @TempDir Path folder;

  /** Another program's image of 4 × 4 zeros, with these cards. */
  private Image foreign(String... cards) throws IOException {
    String header =
        Stream.of(
                List.of(
                    "SIMPLE  =                    T",
                    "BITPIX  = 8",
                    "NAXIS   = 2",
                    "NAXIS1  = 4",
                    "NAXIS2  = 4"),
                List.of(cards),
                List.of("END"))
            .flatMap(List::stream)
            .map("%-80s"::formatted)
            .collect(Collectors.joining());
    return ImageFiles.read(
        Files.writeString(
            folder.resolve("in.fits"),
            "%-2880s".formatted(header) + "\0".repeat(2880),
            StandardCharsets.ISO_8859_1));
  }

  private Image stored(Image image) {
    ImageFiles.write(image, folder.resolve("out.fits"));
    return ImageFiles.read(folder.resolve("out.fits"));
  }

  private Image sky(String... more) throws IOException {
    return foreign(
        Stream.concat(
                Stream.of(
                    "CTYPE1  = 'RA---TAN'",
                    "CTYPE2  = 'DEC--TAN'",
                    "CRVAL1  = 10",
                    "CRVAL2  = 20",
                    "CDELT1  = 0.001",
                    "CDELT2  = 0.001"),
                Stream.of(more))
            .toArray(String[]::new));
  }

  @Test
  void aTitleAndCardsWithOurOwnKeywordsAreKept() throws IOException {
    Image image = foreign("TITLE   = 'M42 plate 7'", "TAU     = 0.08 / opacity");
    assertEquals(
        List.of("TITLE   = 'M42 plate 7'", "HISTORY TAU = 0.08 / opacity"),
        stored(image).metadata().cards());
    assertEquals(image, stored(image));
    assertEquals(image.title("Mine"), stored(image.title("Mine")));
    assertEquals(
        List.of("OBSERVER= 'Jose'"), stored(foreign("OBSERVER= 'José'")).metadata().cards());
  }

  @Test
  void aCropStaysInPlaceWithNoReferencePixel() throws IOException {
    Image whole = sky();
    Point before = SkyPlaces.of(whole).orElseThrow().at(2, 2);
    assertEquals(
        0,
        SkyPlaces.of(whole.crop(Region.box(2.5, 2.5, 2, 2)))
            .orElseThrow()
            .at(0, 0)
            .distanceTo(before.x(), before.y()),
        1e-12);
  }

  @Test
  void reprojectionPassesOverNeitherAnEquinoxNorADistortion() throws IOException {
    Image plain = sky(), old = sky("EQUINOX = 1950");
    assertRefused(() -> old.reproject(plain), "equinox 1950");
    assertKinds(sky("PV2_1   = 1.001").reproject(plain).metadata().findings(), Kind.DROPPED_WCS);
  }
}
