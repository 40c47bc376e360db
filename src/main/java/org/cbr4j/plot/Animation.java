package org.cbr4j.plot;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.cbr4j.internal.Checks;
import org.cbr4j.plot.internal.drawing.Drawing;
import org.cbr4j.plot.internal.formats.RasterFiles;

/** Figures that play in turn, in a notebook or saved as a GIF. Other formats get the first. */
public final class Animation extends Figure {
  final List<Drawing> frames;
  final int hundredths;

  Animation(List<? extends Drawing> frames, int hundredths) {
    this.frames = List.copyOf(frames);
    this.hundredths = hundredths;
  }

  /** With each frame shown for so long, from 0.02 to 60; it is 0.4 unless set. */
  public Animation seconds(double each) {
    return new Animation(
        frames,
        Checks.between("the hundredths of a second for a frame", Math.round(100 * each), 2, 6000));
  }

  /** The animation, encoded. */
  public byte[] gif() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      RasterFiles.gif(frames, 1, hundredths, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  @Override
  Drawing drawing() {
    return frames.get(0);
  }

  @Override
  public String toString() {
    return "Animation of " + frames.size() + " frames; save(\"name.gif\") writes it";
  }
}
