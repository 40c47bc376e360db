package org.cbr4j.image.sources;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.Descent;
import org.cbr4j.internal.fit.FisherEquations;

/**
 * Gaussians on a flat image, with the data that they predict and how those change with each free
 * value. The values are the flat flux, and then each source's.
 */
final class SourceModel implements Descent.Model<SourceModel> {
  final FitTarget target;
  final double flat;
  final List<Gaussian> sources;
  final double[] mean;

  private final double deviance;
  private final List<double[][]> responses;

  SourceModel(FitTarget target, double flat, List<Gaussian> sources) {
    this(target, flat, sources, Lists.map(sources, target.response::respond));
  }

  private SourceModel(
      FitTarget target, double flat, List<Gaussian> sources, List<double[][]> responses) {
    this.target = target;
    this.flat = flat;
    this.sources = sources;
    this.responses = responses;
    mean =
        Vectors.of(
            target.flat.length, i -> target.data.problem.background.at(i) + flat * target.flat[i]);
    for (int s = 0; s < sources.size(); s++) {
      double flux = sources.get(s).flux();
      double[] unit = responses.get(s)[0];
      for (int i = 0; i < mean.length; i++) {
        mean[i] += flux * unit[i];
      }
    }
    deviance = target.data.deviance(mean);
  }

  SourceModel plus(Gaussian source) {
    return new SourceModel(
        target,
        flat,
        Lists.plus(sources, source),
        Lists.plus(responses, target.response.respond(source)));
  }

  SourceModel with(int index, Gaussian source) {
    return new SourceModel(
        target, flat, Lists.of(sources.size(), s -> s == index ? source : sources.get(s)));
  }

  /** The index of a source's flux among the values. */
  int start(int source) {
    return 1 + sources.stream().limit(source).mapToInt(each -> each.form().free).sum();
  }

  int size() {
    return start(sources.size());
  }

  @Override
  public double[] values() {
    return joined(flat, Gaussian::values);
  }

  @Override
  public SourceModel with(double[] values) {
    List<Gaussian> moved = Lists.of(sources.size(), s -> sources.get(s).with(values, start(s)));
    return new SourceModel(
        target,
        values[0],
        moved,
        Lists.of(
            moved.size(),
            s ->
                moved.get(s).form().free == 1
                    ? responses.get(s)
                    : target.response.respond(moved.get(s))));
  }

  /** Returns the model with each source as free as its counterpart among these. */
  SourceModel freedAs(List<Gaussian> others) {
    return new SourceModel(
        target,
        flat,
        Lists.of(
            sources.size(), s -> sources.get(s).as(others.get(s).form(), sources.get(s).flux())),
        responses);
  }

  /** The indices of the values that are no fluxes. */
  int[] shapeIndices() {
    return IntStream.range(0, sources.size())
        .flatMap(s -> IntStream.range(start(s) + 1, start(s + 1)))
        .toArray();
  }

  @Override
  public double deviance() {
    return deviance;
  }

  @Override
  public double dataCount() {
    return target.data.size;
  }

  @Override
  public FisherEquations equations() {
    return equations(slopes());
  }

  FisherEquations equations(List<double[]> slopes) {
    return new FisherEquations(slopes, target.data.information(mean), target.data.pull(mean));
  }

  /** A held source's flux may be negative, so that a faint one's is not biased. */
  @Override
  public double[][] bounds() {
    double narrow = target.response.leastVariance(),
        wide = target.mostVariance(),
        none = Double.POSITIVE_INFINITY;
    boolean signed = target.leastFlat() < 0;
    return new double[][] {
      joined(
          target.leastFlat(),
          each ->
              new double[] {
                signed && each.form() == Gaussian.Form.HELD ? -none : 0,
                -0.5,
                -0.5,
                narrow,
                narrow,
                -none
              }),
      joined(
          none,
          each -> new double[] {none, target.width - 0.5, target.height - 0.5, wide, wide, none})
    };
  }

  /** Whether a source has run to the field's edge, or grown as wide as the field. */
  boolean isStuck(int index) {
    Gaussian source = sources.get(index);
    return Math.abs(2 * source.column() + 1 - target.width) >= target.width
        || Math.abs(2 * source.row() + 1 - target.height) >= target.height
        || Math.max(source.major(), source.minor()) >= target.mostVariance();
  }

  private double[] joined(double first, Function<Gaussian, double[]> rest) {
    return DoubleStream.concat(
            DoubleStream.of(first),
            sources.stream()
                .flatMapToDouble(each -> Arrays.stream(rest.apply(each), 0, each.form().free)))
        .toArray();
  }

  /** The mean's slope along each value. */
  List<double[]> slopes() {
    List<double[]> slopes = new ArrayList<>(List.of(target.flat));
    for (int s = 0; s < sources.size(); s++) {
      Gaussian source = sources.get(s);
      double[][] own = responses.get(s);
      double cos = Math.cos(2 * source.angle()),
          sin = Math.sin(2 * source.angle()),
          gap = source.major() - source.minor();
      slopes.add(own[0]);
      if (source.form().free > 1) {
        slopes.add(Vectors.scaled(own[1], source.flux()));
        slopes.add(Vectors.scaled(own[2], source.flux()));
      }
      if (source.form() == Gaussian.Form.ROUND) {
        slopes.add(alongShape(s, 1, 0, 1));
      } else if (source.form() == Gaussian.Form.ELLIPSE) {
        slopes.add(alongShape(s, (1 + cos) / 2, sin / 2, (1 - cos) / 2));
        slopes.add(alongShape(s, (1 - cos) / 2, -sin / 2, (1 + cos) / 2));
        slopes.add(alongShape(s, -gap * sin, gap * cos, gap * sin));
      }
    }
    return slopes;
  }

  /** The mean's slope along this change of a source's covariance. */
  double[] alongShape(int source, double xx, double xy, double yy) {
    double[][] own = responses.get(source);
    double flux = sources.get(source).flux();
    double[] slope = new double[mean.length];
    for (int i = 0; i < slope.length; i++) {
      slope[i] = flux * (xx * own[3][i] + xy * own[4][i] + yy * own[5][i]);
    }
    return slope;
  }

  /**
   * The data's variance over the stated one: what the run measured, or what this model leaves if
   * that is more.
   */
  double varianceFactor() {
    return Math.max(
        target.data.noise, target.data.chiSquared(mean) / Math.max(1, target.data.size - size()));
  }
}
