package org.cbr4j.notebook;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.github.spencerpark.ijava.IJava;
import io.github.spencerpark.jupyter.kernel.display.mime.MIMEType;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import javax.tools.ToolProvider;
import org.cbr4j.Fixtures;
import org.cbr4j.cli.KernelSpec;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Tables;
import org.cbr4j.internal.threads.Progress;
import org.cbr4j.plot.Plot;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * JJava itself runs the notebooks. Here IJava's own renderer stands behind a stand-in entry class.
 */
class NotebookTest {
  @AfterEach
  void quiet() {
    Progress.showWith(null);
  }

  private static String render(Object value, MIMEType type) {
    Notebook.setup();
    return (String) IJava.getKernelInstance().getRenderer().render(value).getData(type);
  }

  @Test
  void resultsShowAsWholePngs() {
    Reconstruction result =
        Solver.em().stopWhen(Stop.cbr()).solve(Rhessi.simulate(Scene.paper()).poisson(1));
    for (Object value :
        List.of(result, result.image(), result.trace(), Plot.rules(result), Scene.paper())) {
      assertTrue(
          new String(
                  Base64.getDecoder().decode(render(value, MIMEType.IMAGE_PNG)),
                  StandardCharsets.ISO_8859_1)
              .endsWith("IEND\256B`\202"));
    }
    assertTrue(render(result.trace().first(3), MIMEType.TEXT_HTML).contains("<th>cbr_lhs</th>"));
  }

  @Test
  void aTablesTextStaysText() {
    String html =
        render(Table.create("<i>", StringColumn.create("<b>", "<script>&")), MIMEType.TEXT_HTML);
    assertTrue(
        html.contains("&lt;i&gt;")
            && html.contains("<th>&lt;b&gt;</th>")
            && html.contains("<td>&lt;script&gt;&amp;</td>"),
        html);
  }

  @Test
  void aStockIJavaIsExtendedAndLeftAlone(@TempDir Path folder) throws IOException {
    String json =
        "{\"argv\":[\"java\",\"-jar\",\"/opt/ijava-1.3.0.jar\",\"{connection_file}\"],\"language\":\"java\",\"interrupt_mode\":\"message\",\"env\":{\"IJAVA_CLASSPATH\":\"mine.jar\"}}";
    Path stock =
        Files.writeString(
            Files.createDirectories(folder.resolve("kernels/java")).resolve("kernel.json"), json);
    Path ours =
        KernelSpec.install(
            stock.getParent(), folder, List.of("/a $b/*.jar"), List.of("--flag"), "import x;");
    JsonObject spec =
        JsonParser.parseString(Files.readString(ours.resolve("kernel.json"))).getAsJsonObject();
    assertEquals(
        "[\""
            + Path.of(System.getProperty("java.home"), "bin/java")
            + "\",\"--flag\",\"--add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED\",\"-jar\",\"/opt/ijava-1.3.0.jar\",\"{connection_file}\"]",
        spec.get("argv").toString());
    assertEquals(
        "mine.jar" + File.pathSeparator + "/a $$b/*.jar",
        spec.getAsJsonObject("env").get("IJAVA_CLASSPATH").getAsString());
    assertEquals(
        "import x;", spec.getAsJsonObject("env").get("IJAVA_STARTUP_SCRIPT").getAsString());
    assertEquals(json, Files.readString(stock));
    assertRefused(() -> KernelSpec.install(ours, folder, List.of(), List.of(), ""), "stock");
  }

  @Test
  void helpOnNullSaysWhatToAsk() {
    Fixtures.assertRefused(() -> Notebook.help((Object) null), "null", "help(Image.class)");
  }

  @Test
  void printedTablesAreRoundedAndSavedOnesAreNot() {
    Table table =
        Table.create(
            Tables.numbers("third", new double[] {1 / 3.0, 2 / 3.0}),
            Tables.numbers("ra", new double[] {202.46958333, 202.48231111}, 8));
    for (String shown : List.of(table.toString(), render(table, MIMEType.TEXT_HTML))) {
      assertTrue(shown.matches("(?s).*0\\.3333\\D.*202\\.46958\\D.*"), shown);
    }
    assertTrue(table.write().toString("csv").contains(1 / 3.0 + ",202.46958333"));
  }

  @Test
  void helpGivesSignaturesWithTheirNamesAndFirstSentences() {
    String region = Reference.of(org.cbr4j.image.Region.class);
    assertTrue(region.startsWith("Region: A part of an image, in its coordinates.\n"), region);
    assertTrue(
        region.contains(
            "static Region box(double centerX, double centerY, double width, double height)\n      A box of this width"),
        region);
    String result = Reference.of(org.cbr4j.image.Reconstruction.class);
    assertTrue(
        result.contains("Uncertainty bootstrap(int resamples, long seed)")
            && result.contains("help(Result.class)"),
        result);
    assertTrue(Reference.of(org.cbr4j.image.Metadata.Frame.class).contains("TOP_DOWN"));
    assertFalse(Reference.of(org.cbr4j.image.Image.class).matches("(?s).*(raw\\(|\\{@).*"));
    org.cbr4j.Fixtures.assertRefused(() -> Reference.of(String.class), "not part of cbr4j");
    org.cbr4j.Fixtures.assertRefused(
        () -> Reference.of(org.cbr4j.solve.error.HeldOut.class), "not part of cbr4j");
  }

  @Test
  void helpFindsTypesMethodsAndWhatASubclassMustWrite() {
    assertTrue(
        Catalogue.overview().contains("\nDeconvolution: A blurred image and its PSF")
            && !Catalogue.overview().contains("HeldOut"));
    assertTrue(
        Catalogue.search("CROP")
            .matches("(?s).*Image: .*\\n  Image crop\\(Region region\\).*Deconvolution: .*"),
        Catalogue.search("crop"));
    assertTrue(Catalogue.search("monitor").contains("protected boolean isMet(Iterate iterate)"));
    assertTrue(Catalogue.search("marmalade").startsWith("No type"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve/Solver",
        "stop/Stop",
        "solve/Problem",
        "solve/Result",
        "image/Deconvolution",
        "image/Image",
        "io/DataFile",
        "rhessi/Rhessi",
        "stix/Stix",
        "plot/Plot"
      })
  void theExampleOfEachFirstTypeCompiles(String type, @TempDir Path folder) throws IOException {
    String source = Files.readString(Path.of("src/main/java/org/cbr4j/" + type + ".java"));
    String example =
        source
            .substring(source.indexOf("<pre>{@code") + 11, source.indexOf("}</pre>"))
            .replace("\n * ", "\n");
    String imports = Notebook.startupScript().replaceAll("(?m)^(?!import).*", "");
    Path file =
        Files.writeString(
            folder.resolve("Example.java"),
            imports + "class Example { void run() {" + example + "}}");
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler().run(null, null, null, "-proc:none", file.toString()),
        example);
  }

  @ParameterizedTest
  @CsvSource({
    "deconvolve,Deconvolution: ",
    "fits,ImageFiles: ",
    "pdf,Path save(",
    "show,Figure: ",
    "Richardson,Solver em()",
    "color,ColourMap: ",
    "convolve,Operator convolution(",
    "error bars,Uncertainty bootstrap(",
    "kind,a word that stays the same",
    "classical,ready for Solver.watch",
    "solver,Solver.em().stopWhen("
  })
  void helpSearchesTheDescriptions(String word, String found) {
    assertTrue(Catalogue.search(word).contains(found), Catalogue.search(word));
  }

  @Test
  void roundingPadsNoZerosThatCouldPassForDigits() {
    String html =
        HtmlTable.of(Table.create(DoubleColumn.create("counts", 123456789.5, 101.0223456789)));
    assertTrue(html.contains(">123456789.5<") && html.contains(">101.02<"), html);
  }
}
