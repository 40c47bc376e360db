package org.cbr4j.stix;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Found.assertFound;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import org.cbr4j.LoopbackArchive;
import org.cbr4j.internal.files.Places;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StixArchiveTest extends LoopbackArchive {
  private static final Instant TIME = Instant.parse("2022-11-11T11:36:00Z");
  private static final String DAY = "/L1/2022/11/11/SCI/";
  private static final String OTHER_DAY = "solo_L2_stix-aux-ephemeris_20200607_V01.fits";
  private static final String POINTING = "/ANC/2022/11/11/ASP/";
  private static final String EPHEMERIS = "solo_L2_stix-aux-ephemeris_20221111_V01.fits";

  private static String name(String span, String rest) {
    return "solo_L1_stix-sci-xray-cpd_" + span + "_" + rest + ".fits";
  }

  private void offer(String address, String real) throws IOException {
    pages.put(address, reply(200, Files.readAllBytes(StixTest.file(real)), 0));
  }

  private StixArchive archive(boolean offline) {
    return new StixArchive(List.of(address("/")), places(offline));
  }

  private StixObservation at(boolean offline) {
    return Stix.read(archive(offline).pixels(TIME), archive(offline), TIME);
  }

  @Test
  void theBestRequestAndItsEphemerisAreFetchedOnce() throws IOException {
    String span = "20221111T111102-20221111T121212", best = name(span, "V02_2211116471-54717");
    String coarse = name("20221111T113000-20221111T114000", "V02_2211110001-1");
    list(
        DAY,
        name(span, "V01_2211116471-54717"),
        best,
        name(span, "V02U_2211116471-54717"),
        coarse,
        name("20221111T130000-20221111T140000", "V02_2211110002-2"),
        best.replace("cpd", "spec"));
    offer(DAY + best, StixTest.M1);
    offer(DAY + coarse, StixTest.M1_QUIET);
    String latest = "solo_ANC_stix-asp-ephemeris_20221111_V02.fits";
    list(POINTING, latest.replace("V02", "V01"), latest, latest.replace("V02", "V03U"));
    offer(POINTING + latest, EPHEMERIS);
    for (boolean offline : new boolean[] {false, true}) {
      StixObservation flare = at(offline);
      assertEquals("2022-11-11 11:35:40.271 to 11:36:40.271 UT", flare.time().toString());
      assertTrue(flare.position().distanceTo(824, 148) < 3 && flare.toString().contains(best));
      assertEquals(5, requests.size(), requests.toString());
    }
    // Its bins are a minute long, so a finer request is looked for, and nothing is fetched twice.
    at(false).position();
    assertEquals(List.of(DAY), requests.subList(5, requests.size()));
  }

  @Test
  void aFileThatBeganTheDayBeforeIsFound() throws IOException {
    String late = name("20221110T235000-20221111T010000", "V02_2211100001-1");
    list("/L1/2022/11/10/SCI/", late);
    offer("/L1/2022/11/10/SCI/" + late, StixTest.M1);
    assertTrue(archive(false).pixels(Instant.parse("2022-11-11T00:10:00Z")).file().endsWith(late));
  }

  @Test
  void aNamedFilesEphemerisIsFetchedFromItsFormerHomeOrAskedForOnce() throws IOException {
    var alone =
        new StixArchive.Found(
            Files.copy(StixTest.file(StixTest.M1), folder.resolve("alone.fits")), List.of());
    StixObservation lost = Stix.read(alone, archive(false), null);
    for (int twice = 0; twice < 2; twice++) {
      assertRefused(lost::position, "lists none for 2022-11-11", "ephemeris(..)");
      assertEquals(2, requests.size());
    }
    list("/L2/2022/11/11/AUX/", EPHEMERIS);
    offer("/L2/2022/11/11/AUX/" + EPHEMERIS, EPHEMERIS);
    assertTrue(Stix.read(alone, archive(false), null).position().distanceTo(824, 148) < 5);
  }

  @Test
  void whatCannotBeHadSaysWhy() {
    assertRefused(() -> at(true), "downloads are off");
    assertRefused(() -> at(false), "not the archive's root", "CBR_STIX_ARCHIVE");
    list(DAY, name("20221111T130000-20221111T140000", "V02_2211110002-2"));
    assertRefused(
        () -> at(false), "no pixel data for 2022-11-11T11:36", "20221111T130000-20221111T140000");
    list(DAY, StixTest.M1);
    pages.put(DAY + StixTest.M1, reply(200, "<html>Busy</html>"));
    assertRefused(() -> at(false), "a web page");
    assertEquals(List.of(), Places.filesIn(folder.resolve("cache/stix")));
  }

  @Test
  void aListedFileThatIsGoneDoesNotHideAGoodOne() throws IOException {
    list(DAY, name("20221111T113000-20221111T114000", "V02_2211110001-1"), StixTest.M1);
    offer(DAY + StixTest.M1, StixTest.M1);
    assertTrue(archive(false).pixels(TIME).file().endsWith(StixTest.M1));
  }

  private void cache(String name, String real) throws IOException {
    Files.copy(
        StixTest.file(real), Files.createDirectories(folder.resolve("cache/stix")).resolve(name));
  }

  @Test
  void aCachedFileOfOneBinGivesWayToTheFlaresOwnOrIsWarnedOf() throws IOException {
    String coarse = name("20221111T113000-20221111T114000", "V02_2211110001-1");
    cache(coarse, StixTest.M1_QUIET);
    list(DAY, coarse, StixTest.M1);
    StixArchive.Found found = archive(false).pixels(TIME);
    assertTrue(found.file().endsWith(coarse));
    String said = assertFound(Kind.COARSE_FILE, found.warnings());
    assertTrue(said.contains("404"), said);
    offer(DAY + StixTest.M1, StixTest.M1);
    assertEquals(
        new StixArchive.Found(folder.resolve("cache/stix/" + StixTest.M1), List.of()),
        archive(false).pixels(TIME));
    assertFalse(requests.contains(DAY + coarse));

    cache(EPHEMERIS, EPHEMERIS);
    StixObservation warned =
        Stix.read(
            new StixArchive.Found(StixTest.file(StixTest.M1), found.warnings()),
            archive(true),
            TIME);
    assertTrue(Solver.em().fixed(1).solve(warned).findings().containsAll(found.warnings()));
  }

  @Test
  void aProvisionalEphemerisIsFetchedAgainUntilItIsFinal() throws IOException {
    String provisional = "solo_ANC_stix-asp-ephemeris_20221111_V02U.fits",
        done = provisional.replace("V02U", "V02");
    cache(StixTest.M1, StixTest.M1);
    cache(provisional, OTHER_DAY);
    assertRefused(at(true)::position, "has no pointing");
    for (String name : List.of(provisional, done)) {
      list(POINTING, name);
      offer(POINTING + name, EPHEMERIS);
      assertTrue(at(false).position().distanceTo(824, 148) < 3);
      assertTrue(requests.contains(POINTING + name));
    }
    requests.clear();
    at(false).position();
    assertFalse(requests.contains(POINTING));
  }

  @ParameterizedTest
  @ValueSource(strings = {"V02", "V02U"})
  void aLaterEphemerisThatLacksTheTimeDoesNotHideAWholeOne(String version) throws IOException {
    cache(StixTest.M1, StixTest.M1);
    cache("solo_ANC_stix-asp-ephemeris_20221111_V03U.fits", OTHER_DAY);
    cache("solo_ANC_stix-asp-ephemeris_20221111_" + version + ".fits", EPHEMERIS);
    assertTrue(at(true).position().distanceTo(824, 148) < 3);
  }

  @Test
  void aCachedFileWithShortBinsIsTakenWithoutAsking() throws IOException {
    String fine =
        "solo_L1_stix-sci-xray-cpd_20200607T213709-20200607T215208_V01_1178428688-49155.fits";
    cache(fine, fine);
    assertTrue(archive(false).pixels(Instant.parse("2020-06-07T21:42:00Z")).file().endsWith(fine));
    assertEquals(List.of(), requests);
  }
}
