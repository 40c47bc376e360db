package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.internal.Boxes;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.plot.drawing.ColourScale;
import org.cbr4j.plot.drawing.ImageGrid;
import org.cbr4j.plot.drawing.Marks;
import org.cbr4j.solve.outcome.History;
import org.cbr4j.solve.outcome.Outcome;
import org.cbr4j.solve.step.Snapshot;

/**
 * A deconvolution's input beside its result and residual, on a scale that shows faint structure and
 * damage.
 */
final class Comparison {
  private static final int MOST_CHANNELS = 4;

  private Comparison() {}

  /** A rule that looked ahead has left an earlier and a later iterate to show. */
  static Figure of(Reconstruction result) {
    List<Image> inputResultResidual = result.comparison(),
        images = new ArrayList<>(List.of(inputResultResidual.get(0)));
    History run = Outcome.of(result).run();
    BiConsumer<String, Snapshot> add =
        (title, other) ->
            images.add(
                RawImage.holding(inputResultResidual.get(0), run.problem().window.cut(other.x()))
                    .title(title + ": k = " + other.k()));
    Snapshot earlier = run.earlier();
    if (earlier != null && earlier.isKept() && earlier.k() < result.iterations()) {
      add.accept("Earlier", earlier);
    }
    int chosen = images.size();
    images.add(inputResultResidual.get(1));
    if (run.last().k() > result.iterations()) {
      add.accept("Later", run.last());
    }
    return views(images, chosen, inputResultResidual.subList(2, 3));
  }

  /** Compares the first time step of each channel. */
  static Figure of(Deconvolved result) {
    int channels = Math.min(MOST_CHANNELS, result.image().count('C'));
    List<Image> whole = SolvedSlices.OF.apply(result).comparison();
    List<Figure> rows = new ArrayList<>();
    for (int c : IntStream.range(0, channels).toArray()) {
      List<Image> own =
          Lists.map(
              whole,
              image ->
                  channel(
                      image,
                      c,
                      image.metadata().title().isEmpty() ? "Result" : image.metadata().title()));
      rows.add(views(own.subList(0, 2), 1, own.subList(2, own.size())));
    }
    return Figure.grid(rows, 1);
  }

  static Figure psf(Image psf) {
    List<Figure> panels = new ArrayList<>();
    for (int c = 0; c < Math.min(MOST_CHANNELS, psf.count('C')); c++) {
      Image own = psf.count('C') == 1 ? psf : channel(psf, c, "PSF");
      int[] shape = RawImage.sides(own);
      ColourScale scale =
          ColourScale.Style.DEFAULT
              .with(ColourScale.Stretch.LOG)
              .fit(List.of(own.slice('Z', shape[0] / 2)));
      panels.add(
          own.shape().length == 1
              ? Charts.signal(own)
              : panel(own.slice('Z', shape[0] / 2), scale, "y"));
      if (shape[0] > 1) {
        panels.add(
            panel(
                Image.of(section(own, shape, shape[1] / 2), shape[0], shape[2])
                    .with(own.metadata().axes(Axes.NONE).title("Along the axis")),
                scale,
                "z"));
      }
    }
    if (!MadePsf.of(List.of(psf)).surveys().isEmpty()) {
      return SurveyFigures.beside(panels, psf);
    }
    return Figure.grid(panels, 2);
  }

  /** Shows the first time step of each channel, without the input or residual. */
  static ImageFigure channels(Image image) {
    int channels = Math.min(9, image.count('C'));
    return new ImageFigure(Lists.of(channels, c -> channel(image, c, "Result")), 3, 0);
  }

  private static Image channel(Image image, int channel, String role) {
    String where =
        (image.count('C') > 1 ? ", channel " + (channel + 1) : "")
            + (image.count('T') > 1 ? ", time 1" : "");
    return image.slice('T', 0).slice('C', channel).title(role + where);
  }

  /** {@code residuals} holds one image or none. */
  private static Figure views(List<Image> images, int chosen, List<Image> residuals) {
    Image result = images.get(chosen);
    int[] shape = RawImage.sides(result);
    if (shape[0] * shape[1] == 1) {
      return signals(Lists.join(images, residuals));
    }
    if (shape[0] == 1) {
      return row(images, residuals, image -> image, "y");
    }
    // A volume is cut through its brightest plane and that plane's brightest row. Sums of squares
    // rank them, so that a source outweighs the background.
    double[] values = RawImage.values(result), power = new double[shape[0] * shape[1]];
    for (int row = 0; row < power.length; row++) {
      double[] line = Arrays.copyOfRange(values, row * shape[2], (row + 1) * shape[2]);
      power[row] = Simd.ROW.dot(line, line, 0);
    }
    int plane =
        Vectors.argmax(
            Vectors.of(
                shape[0], z -> Arrays.stream(power, z * shape[1], (z + 1) * shape[1]).sum()));
    int line = Vectors.argmax(Arrays.copyOfRange(power, plane * shape[1], (plane + 1) * shape[1]));
    return Figure.grid(
        List.of(
            row(
                images,
                residuals,
                image -> image.slice('Z', plane).title(name(image) + ", z = " + plane),
                "y"),
            row(
                images,
                residuals,
                image ->
                    Image.of(section(image, shape, line), shape[0], shape[2])
                        .with(
                            image
                                .metadata()
                                .frame(Metadata.Frame.TOP_DOWN)
                                .axes(Axes.NONE)
                                .title(name(image) + ", y = " + line)),
                "z")),
        1);
  }

  private static Figure row(
      List<Image> images, List<Image> residuals, UnaryOperator<Image> view, String vertical) {
    List<Image> shown = Lists.map(images, view);
    ColourScale scale = ColourScale.Style.DEFAULT.with(ColourScale.Stretch.ASINH).fit(shown);
    List<ImageGrid.Cell> cells =
        Stream.concat(
                shown.stream().map(image -> new ImageGrid.Cell(image, scale, vertical)),
                residuals.stream()
                    .map(view)
                    .map(image -> new ImageGrid.Cell(image, residualScale(image), vertical)))
            .toList();
    return Figure.of(new ImageGrid(cells, Marks.NONE, cells.size() > 3 ? 256 : 300, cells.size()));
  }

  private static Figure panel(Image image, ColourScale scale, String vertical) {
    return Figure.of(
        new ImageGrid(List.of(new ImageGrid.Cell(image, scale, vertical)), Marks.NONE, 320, 1));
  }

  /** Returns a scale that is white at 0, and wide enough for all but the largest residuals. */
  private static ColourScale residualScale(Image residual) {
    double[] sizes =
        Arrays.stream(Vectors.sample(RawImage.values(residual)))
            .map(Math::abs)
            .filter(Double::isFinite)
            .toArray();
    double most = sizes.length == 0 ? 0 : 1.5 * Vectors.quantile(sizes, 0.99),
        end = most > 0 ? most : 1;
    return new ColourScale(ColourScale.Stretch.LINEAR, -end, end, 0, ColourMap.BLUE_RED);
  }

  private static String name(Image image) {
    return image.metadata().title().isEmpty()
        ? image
            .metadata()
            .provenance()
            .map(run -> "Result, k = " + run.iterations())
            .orElse("Result")
        : image.metadata().title();
  }

  private static Figure signals(List<Image> images) {
    return Figure.grid(
        Lists.map(images, image -> Charts.signal(image).size(900, 230).stacked()), 1);
  }

  /** Returns one row of every plane, which is a cut along z. */
  private static double[] section(Image image, int[] shape, int row) {
    return Boxes.cut(
        RawImage.values(image), shape, new int[] {0, row, 0}, new int[] {shape[0], 1, shape[2]});
  }
}
