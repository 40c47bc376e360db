package org.cbr4j.plot;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.pixels.ShapedProblem;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.plot.drawing.Drawing;
import org.cbr4j.plot.drawing.FigureWarnings;
import org.cbr4j.plot.formats.RasterFiles;
import org.cbr4j.plot.formats.SliderPage;
import org.cbr4j.solve.Result;

/**
 * Figures that play in turn: under a slider in a notebook or as HTML, or as a GIF. Other formats
 * get one of them.
 */
public final class Animation extends Figure {
  final List<Drawing> frames;
  final int hundredths;

  /** A frame's index maps to the label of its button, if it has one. */
  private final Map<Integer, String> buttons;

  private final int still;

  Animation(List<? extends Drawing> frames, int hundredths) {
    this(frames, hundredths, Map.of(), 0);
  }

  private Animation(
      List<? extends Drawing> frames, int hundredths, Map<Integer, String> buttons, int still) {
    this.frames = List.copyOf(frames);
    this.hundredths = hundredths;
    this.buttons = buttons;
    this.still = still;
  }

  /** Shows a run's iterates at evenly spaced logarithms of k, and wherever a rule fired. */
  static Animation of(Result result) {
    int last = Math.max(1, result.last().iterations()), count = 14;
    Map<Integer, String> fired = new TreeMap<>();
    result
        .stops()
        .forEach(
            (rule, stop) ->
                stop.ifPresent(k -> fired.merge(k, rule, (one, other) -> one + ", " + other)));
    List<Integer> steps =
        Stream.concat(
                IntStream.rangeClosed(0, count)
                    .mapToObj(i -> (int) Math.round(Math.pow(last, (double) i / count))),
                fired.keySet().stream())
            .distinct()
            .sorted()
            .toList();
    List<Drawing> frames =
        Jobs.all(
            "Iterates",
            steps.size(),
            i -> {
              int k = steps.get(i);
              String title =
                  "k = " + k + (fired.containsKey(k) ? ": " + fired.get(k) + " fired" : "");
              Figure frame =
                  Plot.image(ShapedProblem.imageOf(result.at(k)).title(title)).withoutWarnings();
              return FigureWarnings.under(frame.drawing(), result.findings());
            });
    Jobs.checkInterrupt();
    Map<Integer, String> buttons = new TreeMap<>();
    fired.forEach((k, rules) -> buttons.put(steps.indexOf(k), rules + ": " + k));
    return new Animation(frames, 40, buttons, Math.max(0, steps.indexOf(result.iterations())));
  }

  /** Returns self-contained HTML with a slider. Where scripts do not run, one frame shows. */
  public String html() {
    return SliderPage.of(
        Lists.map(frames, frame -> Figure.of(frame).png()), buttons, still, hundredths);
  }

  /** Shows each frame for this many seconds, from 0.02 to 60. The default is 0.4. */
  public Animation seconds(double each) {
    return new Animation(
        frames,
        Checks.between("the hundredths of a second for a frame", Math.round(100 * each), 2, 6000),
        buttons,
        still);
  }

  /** Returns the animation as the bytes of a GIF file. */
  public byte[] gif() {
    return Output.bytes(out -> RasterFiles.gif(frames, 1, hundredths, out));
  }

  @Override
  Drawing drawing() {
    return frames.get(still);
  }

  @Override
  public String toString() {
    return "Animation of " + frames.size() + " frames; save(\"name.gif\") writes it";
  }
}
