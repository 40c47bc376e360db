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

  /** The frames that have a button, with its words. */
  private final Map<Integer, String> marks;

  private final int still;

  Animation(List<? extends Drawing> frames, int hundredths) {
    this(frames, hundredths, Map.of(), 0);
  }

  private Animation(
      List<? extends Drawing> frames, int hundredths, Map<Integer, String> marks, int still) {
    this.frames = List.copyOf(frames);
    this.hundredths = hundredths;
    this.marks = marks;
    this.still = still;
  }

  /** A run's iterates at evenly spaced logarithms of k, and wherever a rule fired. */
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
              return FigureWarnings.under(
                  Plot.image(
                          ShapedProblem.imageOf(result.at(k))
                              .title(
                                  "k = "
                                      + k
                                      + (fired.containsKey(k)
                                          ? ": " + fired.get(k) + " fired"
                                          : "")))
                      .withoutWarnings()
                      .drawing(),
                  result.findings());
            });
    Jobs.checkInterrupt();
    Map<Integer, String> marks = new TreeMap<>();
    fired.forEach((k, rules) -> marks.put(steps.indexOf(k), rules + ": " + k));
    return new Animation(frames, 40, marks, Math.max(0, steps.indexOf(result.iterations())));
  }

  /** As HTML that needs nothing else, with a slider. Where scripts do not run, one frame shows. */
  public String html() {
    return SliderPage.of(
        Lists.map(frames, frame -> Figure.of(frame).png()), marks, still, hundredths);
  }

  /** With each frame shown for so long, from 0.02 to 60; it is 0.4 unless set. */
  public Animation seconds(double each) {
    return new Animation(
        frames,
        Checks.between("the hundredths of a second for a frame", Math.round(100 * each), 2, 6000),
        marks,
        still);
  }

  /** The animation as the bytes of a GIF file. */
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
