package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Scene;
import org.cbr4j.io.DataFile;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

/** reconstruct with sources, on a simulated flare and on the real one of February 2002. */
class SourcesCommandTest extends CommandLineFixture {
  private Path simulated() {
    Path file = folder.resolve("flare.fits");
    Rhessi.write(Rhessi.simulate(Scene.paper()).poisson(1), file);
    return file;
  }

  @Test
  void theTableThePictureAndTheSummaryHaveTheFit() throws IOException {
    JsonObject summary = succeed("reconstruct", simulated(), "--sources", 3);
    assertEquals(List.of(Kind.TOO_FEW_SOURCES.word), warningKinds(summary));
    assertTrue(err.toString().contains("(--sources 4)"), err.toString());
    succeed(
        "reconstruct",
        simulated(),
        "--source",
        "13,-15",
        "--source",
        "0,0",
        "--source=-20,0",
        "--source",
        "13,17");
    List<String> table = Files.readAllLines(folder.resolve("out/sources.csv"));
    assertEquals(
        "source,x,x_error,y,y_error,flux,flux_error,major,major_error,minor,minor_error,angle,angle_error,upper_limit,flux_unit,significance",
        table.get(0));
    assertEquals(
        Scene.paper().image().grid().y(19),
        Double.parseDouble(table.get(1).split(",", -1)[3]),
        0.6);
    assertTrue(written().contains("sources.png"));
    succeed("reconstruct", simulated());
    assertFalse(written().contains("sources.csv"));
  }

  @Test
  void aBatchOfStixFlaresHasItsPicturesAndOneTableOfSources() {
    Path
        first =
            Fixtures.real(
                "../stix/measure/solo_L1_stix-sci-xray-cpd_20221114T054456-20221114T054749_V01_2211149264-54809.fits"),
        second =
            Fixtures.real(
                "../stix/measure/solo_L1_stix-sci-xray-cpd_20221111T214209-20221111T215544_V01_2211112507-54725.fits");
    assertEquals(0, run("reconstruct", first, second, "--sources", 1));
    Path own = folder.resolve("out").resolve(second.getFileName().toString().replace(".fits", ""));
    assertTrue(
        Files.exists(own.resolve("profiles.png")) && Files.exists(own.resolve("count-rate.png")));
    assertEquals(
        DataFile.at(own.resolve("sources.csv")).column("flux").vector()[0],
        DataFile.at(folder.resolve("out/flares.csv")).column("source0_flux").vector()[1]);
  }

  @Test
  void aCubeGetsLightCurves() throws IOException {
    JsonObject summary =
        succeed(
            "reconstruct",
            Fixtures.real(Fixtures.NINE_TIMES),
            "--time",
            "11:06:12..11:06:24",
            "--every",
            4,
            "--sources",
            2);
    assertEquals(
        2,
        summary
            .getAsJsonArray("intervals")
            .get(2)
            .getAsJsonObject()
            .getAsJsonObject("sourceFit")
            .get("sources")
            .getAsInt());
    assertTrue(written().contains("lightcurves.png") && !written().contains("spectra.png"));
    assertEquals(1 + 3 * 2, Files.readAllLines(folder.resolve("out/sources.csv")).size());
    assertTrue(out.toString().contains("that band's flux is rough"), out.toString());
  }

  @Test
  void slipsAreRefused() {
    refuse("number of sources", "reconstruct", simulated(), "--sources", 21);
    refuse("must look like 904,272", "reconstruct", simulated(), "--source", "1.2.3,4");
    refuse("a place for each", "reconstruct", simulated(), "--sources", 2, "--source", "1,2");
    refuse("cannot start at", "reconstruct", simulated(), "--source", "900,2");
    refuse("needs --over", "reconstruct", simulated(), "--shift", "1,2");
  }
}
