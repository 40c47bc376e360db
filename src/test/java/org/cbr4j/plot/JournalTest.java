package org.cbr4j.plot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;
import org.apache.pdfbox.text.TextPosition;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.plot.drawing.Ticks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class JournalTest {
  private static final String TITLE = "τ < 1 & </text> σ²";
  private static final Image STEPS = Image.of(new double[] {1, 4, 16, 256}, 2, 2);
  private static final Figure FIGURE =
      Plot.tiles(
          2,
          Plot.image(STEPS.title(TITLE)),
          Plot.chart("Fluxes", "seconds", "counts cm⁻²")
              .errorBars("", new double[] {1, 2}, new double[] {3, 4}, new double[] {1, 2}));

  @TempDir Path folder;

  @Test
  void aPdfHasItsWidthAndRealText() throws IOException {
    try (PDDocument pdf = Loader.loadPDF(FIGURE.save(folder.resolve("a.PDF"), 7, 300).toFile())) {
      assertEquals(7 * 72, pdf.getPage(0).getMediaBox().getWidth(), 0.01);
      String text = new PDFTextStripper().getText(pdf);
      assertTrue(text.contains(TITLE) && text.contains("Fluxes") && text.contains("seconds"), text);
    }
  }

  @Test
  void anSvgKeepsTextAsText() throws Exception {
    Element svg =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(FIGURE.save(folder.resolve("a.svg"), 3.5, 300).toFile())
            .getDocumentElement();
    assertEquals("3.5000in", svg.getAttribute("width"));
    assertTrue(
        svg.getTextContent().contains(TITLE) && svg.getTextContent().contains("counts cm⁻²"),
        svg.getTextContent());
  }

  @Test
  void aPngHasItsSizeAndResolution() throws IOException {
    ImageReader reader = ImageIO.getImageReadersByFormatName("png").next();
    try (ImageInputStream in =
        ImageIO.createImageInputStream(FIGURE.save(folder.resolve("a.png"), 3.5, 600).toFile())) {
      reader.setInput(in);
      assertEquals(2100, reader.getWidth(0));
      Element about = (Element) reader.getImageMetadata(0).getAsTree("javax_imageio_png_1.0");
      assertEquals(
          "23622",
          ((Element) about.getElementsByTagName("pHYs").item(0))
              .getAttribute("pixelsPerUnitXAxis"));
    }
    assertRefused(() -> FIGURE.save(folder.resolve("a.png"), 1000, 2400), "too large");
  }

  private static BufferedImage pixels(Figure figure) throws IOException {
    return ImageIO.read(new ByteArrayInputStream(figure.png()));
  }

  /** The grey level of the pixel that holds 16, in the top left quarter. */
  private static int grey(ImageFigure figure) throws IOException {
    return pixels(figure.colours(ColourMap.GREY)).getRGB(160, 140) & 255;
  }

  @Test
  void eachScalePlacesAValueAsItsFormulaSays() throws IOException {
    assertEquals(255 / 16.0, grey(Plot.image(STEPS)), 0.51);
    assertEquals(255 / 4.0, grey(Plot.image(STEPS).sqrt()), 0.51);
    assertEquals(255 / 2.0, grey(Plot.image(STEPS).log()), 0.51);
    assertEquals(255 * 0.6, grey(Plot.image(STEPS).range(10, 20)), 0.51);
    assertEquals(255, grey(Plot.image(STEPS).range(0, 8)));
    assertRefused(() -> Plot.image(STEPS).range(0, 8).log(), "above 0");
    assertRefused(() -> Plot.image(STEPS).range(8, 8), "must rise");
  }

  @Test
  void anErrorBarSpansTwiceItsError() throws IOException {
    assertEquals(2, (double) barLength(4) / barLength(2), 0.05);
  }

  private static long barLength(double error) throws IOException {
    BufferedImage picture =
        pixels(
            Plot.chart("", "", "")
                .points("a", new double[0], new double[0])
                .errorBars("b", new double[] {1}, new double[] {0}, new double[] {error})
                .rangeY(-5, 5));
    // The second series is orange. The legend lies below these rows.
    return IntStream.range(0, picture.getHeight() - 40)
        .filter(
            y ->
                IntStream.range(0, picture.getWidth())
                    .map(x -> picture.getRGB(x, y))
                    .anyMatch(rgb -> ((rgb >> 16) & 255) - (rgb & 255) > 60))
        .count();
  }

  @Test
  void anAnimationHasAFrameForEachTimeOnOneScale() throws IOException {
    Cube cube = new Cube(List.of(STEPS, STEPS.with(STEPS.values().mul(4)), STEPS), 1);
    Path gif =
        Plot.contactSheet(cube)
            .columns(1)
            .colours(ColourMap.GREY)
            .animate()
            .seconds(0.25)
            .save(folder.resolve("a.gif"));
    ImageReader reader = ImageIO.getImageReadersByFormatName("gif").next();
    try (ImageInputStream in = ImageIO.createImageInputStream(gif.toFile())) {
      reader.setInput(in);
      assertEquals(3, reader.getNumImages(true));
      assertEquals(255 / 4.0, reader.read(0).getRGB(400, 140) & 255, 4);
      assertEquals(255, reader.read(1).getRGB(400, 140) & 255, 4);
    }
  }

  @Test
  void anAxisHasOneStyleOfTick() {
    double[] ticks = {0, 1, 1e4, 2.5e5, 1e10};
    assertEquals(
        List.of("0", "1e0", "1e4", "2.5e5", "1e10"),
        java.util.Arrays.stream(ticks).mapToObj(tick -> Ticks.label(tick, ticks)).toList());
  }

  @Test
  void eachRowOfTilesIsAsHighAsItsOwnFigures() {
    Chart chart = Plot.chart("", "", "");
    assertEquals(
        300 + 120,
        Plot.tiles(2, chart.size(200, 100), chart.size(200, 300), chart.size(200, 120))
            .drawing()
            .height());
  }

  @Test
  void anyTextMakesAWellFormedSvgAndAQuietPdf() throws Exception {
    String odd = "\uD835\uDF0E \uD83D\uDE00 a\tb\u200d\u00ad\uffff \ud800";
    double[] x = {1, 2};
    Chart chart = Plot.chart(odd, odd, odd).line(odd, x, x).line("b", x, x).mark(1.5, odd);
    Figure figure = Plot.tiles(2, chart, Plot.chart("a\tb", "c\nd", "e\u200df")).caption(odd);
    String text =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(figure.save(folder.resolve("odd.svg")).toFile())
            .getDocumentElement()
            .getTextContent();
    assertTrue(text.contains("\uD835\uDF0E \uD83D\uDE00"), text);
    PrintStream usual = System.err;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setErr(new PrintStream(said, true, UTF_8));
    try {
      figure.save(folder.resolve("odd.pdf"));
    } finally {
      System.setErr(usual);
    }
    assertEquals("", said.toString(UTF_8));
  }

  @Test
  void printedTextHasSevenPointsOrWhatIsAsked() throws IOException {
    for (Figure figure :
        List.of(
            FIGURE,
            Plot.images(STEPS, STEPS, STEPS).caption("Three"),
            Plot.contactSheet(new Cube(Collections.nCopies(9, STEPS), 1)))) {
      double least = leastPoints(figure.save(folder.resolve("a.pdf"), 3.5, 300));
      assertTrue(least > 6.999, "" + least);
      // Ticks have 9 points, and labels 9.8.
      assertEquals(9.45, leastPoints(figure.save(folder.resolve("a.pdf"), 7, 300, 9)), 0.46);
    }
  }

  private static double leastPoints(Path file) throws IOException {
    List<Double> sizes = new ArrayList<>();
    try (PDDocument pdf = Loader.loadPDF(file.toFile())) {
      new PDFTextStripper() {
        @Override
        protected void processTextPosition(TextPosition letter) {
          sizes.add(
              Math.hypot(letter.getTextMatrix().getScaleX(), letter.getTextMatrix().getShearY()));
        }
      }.getText(pdf);
    }
    return Collections.min(sizes);
  }

  @Test
  void whatPanelsShareIsDrawnOnce() throws IOException {
    Image dated =
        STEPS.with(
            STEPS
                .metadata()
                .unit("lumen")
                .time(new TimeRange(Instant.EPOCH, Instant.EPOCH.plusSeconds(4))));
    ImageFigure four =
        Plot.images(List.of(dated, dated, dated, dated))
            .contours(dated)
            .legend("mine")
            .scaleBar(1)
            .mark(new Point(0, 0), "here");
    String svg = Files.readString(four.save(folder.resolve("a.svg"))),
        apart =
            Files.readString(
                Plot.images(dated, dated.plus(9)).separateScales().save(folder.resolve("b.svg")));
    assertEquals(
        List.of(1, 1, 4, 4, 4),
        Stream.of("1970-01-01", "lumen", "mine", "1 pixels", "here")
            .map(word -> svg.split(word, -1).length - 1)
            .toList());
    assertEquals(3, apart.split("lumen", -1).length);
  }

  @Test
  void aBarIsAsHighAsItsValue() throws IOException {
    Table table =
        Table.create(
            StringColumn.create("name", "a", "b"),
            DoubleColumn.create("one", 1, 1),
            DoubleColumn.create("two", 2, 6));
    BufferedImage picture = pixels(Plot.chart("", "", "").bars(table, "name", "one", "two"));
    int[] heights =
        IntStream.range(0, picture.getWidth())
            .map(
                x ->
                    (int)
                        IntStream.range(0, picture.getHeight() - 40)
                            .filter(y -> (picture.getRGB(x, y) & 0xffffff) == 0xd55e00)
                            .count())
            .filter(count -> count > 0)
            .toArray();
    assertEquals(3, (double) heights[heights.length - 2] / heights[1], 0.1);
  }
}
