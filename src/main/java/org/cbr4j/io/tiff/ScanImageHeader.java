package org.cbr4j.io.tiff;

import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_IMAGE_DESCRIPTION;
import static javax.imageio.plugins.tiff.BaselineTIFFTagSet.TAG_SOFTWARE;
import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cbr4j.image.Axes;

/**
 * The settings that ScanImage 3 and later write into a TIFF, each version under names of its own.
 */
record ScanImageHeader(String text) {
  private static final String CHANNELS = "channels?Save|numberOfChannelsSave";

  static Optional<ScanImageHeader> in(TiffDirectory tags) throws IOException {
    String description = tags.text(TAG_IMAGE_DESCRIPTION);
    return Optional.of(new ScanImageHeader(description + "\n" + tags.text(TAG_SOFTWARE)))
        .filter(
            header -> !description.startsWith("ImageJ=") && !header.setting(CHANNELS).isEmpty());
  }

  /**
   * Pages run through the channels, then the frames of one depth, the depths and the volumes.
   * Frames and volumes both count as times, and frames taken while the focus flies back are
   * dropped.
   */
  TiffLayout layout(Path path, List<TiffDirectory> all) throws IOException {
    int pages = all.size(), channels = channels(all), frames = pages / channels;
    int stated =
        setting("hStackManager.enable").matches("false|0")
            ? 1
            : count("actualNumSlices", count("numSlices|stackNumSlices|numberOfZSlices", 1));
    boolean isFast = setting("hFastZ.enable|fastZEnable").matches("true|1");
    int repeats =
        stated == 1 || frames == stated || (isFast && setting("stackMode").isEmpty())
            ? 1
            : Math.max(
                1,
                count("framesPerSlice|acqNumFrames|numberOfFrames", 1)
                    / count("logAverageFactor|acqNumAveragedFrames|numAvgFramesSave", 1));
    // A stack that was stopped early has fewer depths than it states.
    int depths = Math.min(stated, Math.max(1, frames / repeats));
    int volume =
        depths * repeats
            + (isFast && stated > 1
                ? count("numDiscardFlybackFrames|fastZNumDiscardFrames", 0)
                : 0);
    if (pages % channels != 0 || frames % volume != 0) {
      throw bad(
          "%s is from ScanImage, with %d interleaved channel(s) and %d frame(s) to a volume, but its %d pages make no whole number of volumes. Save it from Fiji as a hyperstack",
          path, channels, volume, pages);
    }
    int[] order = new int[frames / volume * repeats * depths * channels];
    for (int plane = 0; plane < order.length; plane++) {
      int time = plane / channels / depths, depth = plane / channels % depths;
      order[plane] =
          (time / repeats * volume + depth * repeats + time % repeats) * channels
              + plane % channels;
    }
    return new TiffLayout(
        new int[] {frames / volume * repeats, depths, channels}, order, Axes.NONE);
  }

  /**
   * The pages of one frame share its number, even if another program has since split or joined the
   * channels.
   */
  private int channels(List<TiffDirectory> pages) throws IOException {
    String first = frameNumber(pages.get(0));
    int count = 1;
    while (count < pages.size() && frameNumber(pages.get(count)).equals(first)) {
      count++;
    }
    // Older versions number no frames.
    return count < pages.size() && !first.isEmpty()
        ? count
        : count("numberOfChannelsSave", setting(CHANNELS).split("[;, ]+", -1).length);
  }

  private static String frameNumber(TiffDirectory page) throws IOException {
    return new ScanImageHeader("." + page.text(TAG_IMAGE_DESCRIPTION)).setting("frameNumbers");
  }

  /** Returns a setting without the brackets of a list, or "" if there is no such setting. */
  private String setting(String names) {
    Matcher found = Pattern.compile("\\.(?:" + names + ") ?= ?\\[?([^]\\r\\n]*)").matcher(text);
    return found.find() ? found.group(1).strip() : "";
  }

  private int count(String names, int otherwise) {
    return setting(names).matches("0*[1-9]\\d{0,5}") ? Integer.parseInt(setting(names)) : otherwise;
  }
}
