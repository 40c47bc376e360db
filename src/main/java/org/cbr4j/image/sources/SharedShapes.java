package org.cbr4j.image.sources;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.Descent;
import org.cbr4j.internal.fit.FisherEquations;

/**
 * Sources that have one place and size in all of a cube's images, and their own fluxes in each. Its
 * values are the shapes' alone, and the fluxes are fitted anew for each.
 */
final class SharedShapes implements Descent.Model<SharedShapes> {
  final List<Gaussian> shapes;

  /** The fit of the fluxes in each image. */
  final List<SourceFit> fits;

  /** The first image's model with the shapes free, which lays out their values. */
  private final SourceModel pattern;

  SharedShapes(List<FitTarget> targets, List<Gaussian> shapes) {
    this.shapes = shapes;
    fits = Lists.map(targets, target -> SourceFit.ofFluxes(target, shapes));
    pattern = fits.get(0).model().freedAs(shapes);
  }

  SharedShapes with(List<Gaussian> others) {
    return new SharedShapes(Lists.map(fits, fit -> fit.model().target), others);
  }

  @Override
  public SharedShapes with(double[] values) {
    double[] all = pattern.values();
    int[] places = pattern.shapeIndices();
    IntStream.range(0, places.length).forEach(a -> all[places[a]] = values[a]);
    return with(pattern.with(all).sources);
  }

  @Override
  public double[] values() {
    return ofShapes(pattern.values());
  }

  @Override
  public double[][] bounds() {
    return Stream.of(pattern.bounds()).map(this::ofShapes).toArray(double[][]::new);
  }

  private double[] ofShapes(double[] all) {
    return IntStream.of(pattern.shapeIndices()).mapToDouble(a -> all[a]).toArray();
  }

  /**
   * Each image counts by the noise that its run measured, so that a bright one's errors of
   * calibration do not rule.
   */
  @Override
  public double deviance() {
    return Vectors.sum(fits, fit -> fit.model().deviance() / noise(fit));
  }

  private static double noise(SourceFit fit) {
    return fit.model().target.data.noise;
  }

  @Override
  public double dataCount() {
    return Vectors.sum(fits, fit -> fit.model().dataCount());
  }

  @Override
  public FisherEquations equations() {
    return FisherEquations.sum(
        Lists.map(
            fits, fit -> fit.model().freedAs(shapes).equations().reducedTo(pattern.shapeIndices())),
        i -> 1 / noise(fits.get(i)));
  }

  /** Each image's fit, with errors that allow for what all the images leave open of the shapes. */
  List<SourceFit> withErrors(boolean converged) {
    int[] places = pattern.shapeIndices();
    List<SourceModel> models = Lists.map(fits, fit -> fit.model().freedAs(shapes));
    List<FisherEquations> own = Lists.map(models, SourceModel::equations),
        reduced = Lists.map(own, each -> each.reducedTo(places));
    FisherEquations all = FisherEquations.sum(reduced, i -> 1 / fits.get(i).factor());
    return Lists.of(
        fits.size(),
        i ->
            new SourceFit(
                models.get(i),
                own.get(i).plus(fits.get(i).factor(), all, places).plus(-1, reduced.get(i), places),
                fits.get(i).factor(),
                converged));
  }
}
