package org.cbr4j.plot.formats;

import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2DFontTextDrawer;
import java.awt.Color;
import java.awt.Font;
import java.awt.FontFormatException;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.text.AttributedCharacterIterator;
import java.util.Objects;
import javax.imageio.ImageIO;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.ImageHandlerBase64Encoder;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.apache.batik.svggen.SVGGraphics2DIOException;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.util.Matrix;
import org.cbr4j.internal.Text;
import org.cbr4j.plot.drawing.Drawing;
import org.cbr4j.plot.drawing.Fonts;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

/** SVG and PDF whose text is text, in Liberation Sans, which has Arial's and Helvetica's widths. */
public final class VectorFiles {
  private VectorFiles() {}

  private static InputStream fontFile() {
    return Objects.requireNonNull(
        PDDocument.class.getResourceAsStream(
            "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf"));
  }

  private static Font font() throws IOException {
    try (InputStream in = fontFile()) {
      return Font.createFont(Font.TRUETYPE_FONT, in).deriveFont(12f);
    } catch (FontFormatException e) {
      throw new IOException(e);
    }
  }

  private static void draw(Drawing figure, Graphics2D g, Font font) {
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, figure.width(), figure.height());
    Fonts.drawIn(font, () -> figure.draw(g));
  }

  public static void pdf(Drawing figure, double inches, OutputStream out) throws IOException {
    float scale = (float) (72 * inches / figure.width());
    try (PDDocument document = new PDDocument();
        PdfBoxGraphics2DFontTextDrawer text = new PdfText();
        InputStream fontFile = fontFile()) {
      Font font = font();
      text.registerFont(font.getFontName(), fontFile);
      PdfBoxGraphics2D g = new PdfBoxGraphics2D(document, figure.width(), figure.height());
      g.setFontTextDrawer(text);
      draw(figure, g, font);
      g.dispose();
      PDPage page = new PDPage(new PDRectangle(scale * figure.width(), scale * figure.height()));
      document.addPage(page);
      try (PDPageContentStream content = new PDPageContentStream(document, page)) {
        content.transform(Matrix.getScaleInstance(scale, scale));
        content.drawForm(g.getXFormObject());
      }
      document.save(out);
    }
  }

  public static void svg(Drawing figure, double inches, OutputStream out) throws IOException {
    SVGGeneratorContext context = SVGGeneratorContext.createDefault(document());
    context.setComment(null);
    context.setImageHandler(new Embedder());
    SVGGraphics2D g = new SVGGraphics2D(context, false);
    draw(figure, g, font());
    Element root = g.getRoot();
    root.setAttribute("viewBox", "0 0 " + figure.width() + " " + figure.height());
    root.setAttribute("width", Text.format("%.4fin", inches));
    root.setAttribute("height", Text.format("%.4fin", inches * figure.height() / figure.width()));
    StringWriter text = new StringWriter();
    g.stream(root, text, false, false);
    out.write(
        text.toString()
            .replaceFirst("(?s)<!DOCTYPE.*?>", "")
            .replaceAll(
                "font-family=\"[^\"]*\"",
                "font-family=\"'Liberation Sans', Arial, Helvetica, sans-serif\"")
            // XML cannot hold these, even as references.
            .replaceAll("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff]", " ")
            .getBytes(StandardCharsets.UTF_8));
  }

  private static Document document() throws IOException {
    try {
      return DocumentBuilderFactory.newDefaultNSInstance()
          .newDocumentBuilder()
          .getDOMImplementation()
          .createDocument("http://www.w3.org/2000/svg", "svg", null);
    } catch (ParserConfigurationException e) {
      throw new IOException(e);
    }
  }

  /** Java counts a tab or a joiner as part of every font. PDFBox does not, so they get outlines. */
  private static final class PdfText extends PdfBoxGraphics2DFontTextDrawer {
    @Override
    public boolean canDrawText(AttributedCharacterIterator text, IFontTextDrawerEnv env)
        throws IOException, FontFormatException {
      StringBuilder characters = new StringBuilder();
      for (char c = text.first(); c != AttributedCharacterIterator.DONE; c = text.next()) {
        characters.append(c);
      }
      text.first();
      return !characters.toString().matches("(?s).*[\\p{C}\\p{Zl}\\p{Zp}].*")
          && super.canDrawText(text, env);
    }
  }

  /** Batik's own PNG writer would bring the whole of Batik. */
  private static final class Embedder extends ImageHandlerBase64Encoder {
    @Override
    public void encodeImage(java.awt.image.RenderedImage image, OutputStream out)
        throws SVGGraphics2DIOException {
      try {
        ImageIO.write(image, "png", out);
      } catch (IOException e) {
        throw new SVGGraphics2DIOException(e);
      }
    }

    @Override
    public BufferedImage buildBufferedImage(java.awt.Dimension size) {
      return new BufferedImage(size.width, size.height, BufferedImage.TYPE_INT_RGB);
    }
  }
}
