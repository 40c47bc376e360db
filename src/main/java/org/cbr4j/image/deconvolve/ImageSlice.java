package org.cbr4j.image.deconvolve;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Nd;
import org.cbr4j.internal.Text;

/**
 * A piece of an image that is deconvolved by itself.
 *
 * @param plane its depth, or −1 if it is a whole volume
 */
public record ImageSlice(int time, int plane, int channel) {
  static List<ImageSlice> of(Image image, boolean byPlane) {
    List<ImageSlice> parts = new ArrayList<>();
    for (int time = 0; time < image.count('T'); time++) {
      for (int plane = byPlane ? 0 : -1; plane < (byPlane ? image.count('Z') : 0); plane++) {
        for (int channel = 0; channel < image.count('C'); channel++) {
          parts.add(new ImageSlice(time, plane, channel));
        }
      }
    }
    return parts;
  }

  /** Cuts the slice from the image, or from a mask or σ that lacks some of the image's axes. */
  Image in(Image image) {
    Image piece = slice(slice(image, 'T', time), 'C', channel);
    return plane < 0 ? piece : slice(piece, 'Z', plane);
  }

  private static Image slice(Image image, char axis, int index) {
    return image.slice(axis, image.count(axis) == 1 ? 0 : index);
  }

  /**
   * Gives an array of the data's own shape their axes, and refuses one that cannot go with them.
   */
  public static Image matching(String name, Image other, Image data) {
    if (Arrays.equals(Nd.squeeze(other.shape()), Nd.squeeze(data.shape()))) {
      return RawImage.holding(data, RawImage.values(other));
    }
    boolean fits =
        other.grid().width() == data.grid().width()
            && other.grid().height() == data.grid().height()
            && "TZC"
                .chars()
                .allMatch(
                    axis ->
                        other.count((char) axis) == 1
                            || other.count((char) axis) == data.count((char) axis));
    if (fits) {
      return other;
    }
    if (other.shape().length == 1
        && RawImage.values(other).length == RawImage.values(data).length) {
      return RawImage.holding(data, RawImage.values(other));
    }
    throw bad(
        "%s has shape %s, but %s is needed",
        name, Text.shape(other.shape()), Text.shape(data.shape()));
  }

  /** Puts a box of its values, given as depth, row and column, into those of the whole image. */
  void paste(double[] values, int[] corner, int[] sides, double[] whole, Image image) {
    int[] shape = {
      image.count('T'),
      image.count('Z'),
      image.count('C'),
      image.grid().height(),
      image.grid().width()
    };
    Boxes.paste(
        values,
        new int[] {1, sides[0], 1, sides[1], sides[2]},
        whole,
        shape,
        new int[] {time, Math.max(0, plane) + corner[0], channel, corner[1], corner[2]});
  }

  /** The index in the whole image of one of its own pixels. */
  int inWhole(int pixel, Image image) {
    int area = image.grid().width() * image.grid().height();
    return ((time * image.count('Z') + Math.max(0, plane) + pixel / area) * image.count('C')
                + channel)
            * area
        + pixel % area;
  }

  /** Returns a name such as "time 3, channel 2", counted from 1 as ImageJ does. */
  String name(Image image) {
    List<String> words = new ArrayList<>();
    if (image.count('T') > 1) {
      words.add("time " + (time + 1));
    }
    if (plane >= 0 && image.count('Z') > 1) {
      words.add("frame " + (plane + 1));
    }
    if (image.count('C') > 1) {
      words.add("channel " + (channel + 1));
    }
    return String.join(", ", words);
  }
}
