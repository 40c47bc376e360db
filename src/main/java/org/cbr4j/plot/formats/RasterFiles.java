package org.cbr4j.plot.formats;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
import org.cbr4j.internal.Checks;
import org.cbr4j.plot.drawing.Drawing;

/** PNG, and GIF for what moves. */
public final class RasterFiles {
  private RasterFiles() {}

  private static BufferedImage paint(Drawing figure, double scale) {
    int width = (int) Math.round(scale * figure.width()),
        height = (int) Math.round(scale * figure.height());
    Checks.memory("the picture", 8.0 * Checks.size("the picture", height, width));
    BufferedImage canvas = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D g = canvas.createGraphics();
    g.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    g.setRenderingHint(
        RenderingHints.KEY_TEXT_ANTIALIASING, RenderingHints.VALUE_TEXT_ANTIALIAS_ON);
    g.setRenderingHint(RenderingHints.KEY_RENDERING, RenderingHints.VALUE_RENDER_SPEED);
    g.setColor(Color.WHITE);
    g.fillRect(0, 0, width, height);
    g.scale(scale, scale);
    figure.draw(g);
    g.dispose();
    return canvas;
  }

  /** Writes a PNG, which records {@code dpi} unless that is 0. */
  public static void png(Drawing figure, double scale, int dpi, OutputStream out)
      throws IOException {
    BufferedImage canvas = paint(figure, scale);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(canvas), null);
      if (dpi > 0) {
        String pixelsPerMetre = Long.toString(Math.round(dpi / 0.0254));
        merge(
            metadata,
            node(
                "pHYs",
                "unitSpecifier=meter",
                "pixelsPerUnitXAxis=" + pixelsPerMetre,
                "pixelsPerUnitYAxis=" + pixelsPerMetre));
      }
      writer.setOutput(stream);
      writer.write(new IIOImage(canvas, null, metadata));
    } finally {
      writer.dispose();
    }
  }

  /** Writes a GIF that loops for ever. */
  public static void gif(
      List<? extends Drawing> frames, double scale, int hundredths, OutputStream out)
      throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName("gif").next();
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      writer.setOutput(stream);
      writer.prepareWriteSequence(null);
      for (int f = 0; f < frames.size(); f++) {
        BufferedImage canvas = paint(frames.get(f), scale);
        IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(canvas), null);
        merge(
            metadata,
            node(
                "GraphicControlExtension",
                "disposalMethod=none",
                "userInputFlag=FALSE",
                "transparentColorFlag=FALSE",
                "transparentColorIndex=0",
                "delayTime=" + hundredths));
        if (f == 0) {
          IIOMetadataNode all = node("ApplicationExtensions"),
              loop =
                  node("ApplicationExtension", "applicationID=NETSCAPE", "authenticationCode=2.0");
          loop.setUserObject(new byte[] {1, 0, 0});
          all.appendChild(loop);
          merge(metadata, all);
        }
        writer.writeToSequence(new IIOImage(canvas, null, metadata), null);
      }
      writer.endWriteSequence();
    } finally {
      writer.dispose();
    }
  }

  private static IIOMetadataNode node(String name, String... attributes) {
    IIOMetadataNode node = new IIOMetadataNode(name);
    for (String attribute : attributes) {
      node.setAttribute(attribute.split("=", 2)[0], attribute.split("=", 2)[1]);
    }
    return node;
  }

  private static void merge(IIOMetadata metadata, IIOMetadataNode child) throws IOException {
    IIOMetadataNode root = node(metadata.getNativeMetadataFormatName());
    root.appendChild(child);
    metadata.mergeTree(metadata.getNativeMetadataFormatName(), root);
  }
}
