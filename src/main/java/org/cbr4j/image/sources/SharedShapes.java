package org.cbr4j.image.sources;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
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

  /**
   * The fit of the fluxes in each image. None is negative, or two sources would grow to cancel each
   * other.
   */
  final List<SourceFit> fits;

  /** The first image's model with the shapes free, which lays out their values. */
  private final SourceModel pattern;

  SharedShapes(List<FitTarget> targets, List<Gaussian> shapes) {
    this.shapes = shapes;
    fits = Lists.map(targets, target -> SourceFit.ofFluxes(target, shapes, Gaussian.Form.LIT));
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
    return reduced(i -> 1 / noise(fits.get(i)));
  }

  /** What these images tell of the free shapes. */
  FisherEquations certainty() {
    return reduced(i -> 1 / fits.get(i).factor());
  }

  private FisherEquations reduced(IntToDoubleFunction weight) {
    return FisherEquations.sum(
        Lists.map(
            fits, fit -> fit.model().freedAs(shapes).equations().reducedTo(pattern.shapeIndices())),
        weight);
  }

  /** Returns where some sources' values lie among those of all the shapes. */
  int[] indicesOf(List<Integer> sources) {
    return sources.stream()
        .flatMapToInt(s -> IntStream.range(pattern.start(s) - s - 1, pattern.start(s + 1) - s - 2))
        .toArray();
  }

  /** Each image's fit, with errors that allow for what {@code known} leaves open of the shapes. */
  List<SourceFit> withErrors(FisherEquations known, boolean converged) {
    int[] places = pattern.shapeIndices();
    return Lists.map(
        fits,
        lit -> {
          SourceFit fit = SourceFit.ofFluxes(lit.model().target, shapes);
          SourceModel model = fit.model().freedAs(shapes);
          FisherEquations own = model.equations();
          return new SourceFit(
              model,
              own.plus(fit.factor(), known, places).plus(-1, own.reducedTo(places), places),
              fit.factor(),
              converged);
        });
  }

  /** Fits the free shapes, each as an ellipse if that is plainly better. */
  Descent<SharedShapes> fitted() {
    Descent<SharedShapes> best = Descent.from(this);
    for (int s = 0; s < shapes.size(); s++) {
      // The angle cannot move while the source is round, so two slight stretches are tried.
      for (double angle : new double[] {0, Math.PI / 4}) {
        List<Gaussian> tried = new ArrayList<>(best.model().shapes);
        Gaussian round = tried.get(s);
        if (round.form() == Gaussian.Form.ROUND) {
          tried.set(
              s,
              new Gaussian(
                  Gaussian.Form.ELLIPSE,
                  0,
                  round.column(),
                  round.row(),
                  1.2 * round.major() + 0.5,
                  round.minor(),
                  angle));
          Descent<SharedShapes> trial = Descent.from(best.model().with(tried));
          double factor = Math.max(1, trial.model().deviance() / trial.model().dataCount());
          best =
              best.model().deviance() - trial.model().deviance() > SourceSearch.FOR_ELLIPSE * factor
                  ? trial
                  : best;
        }
      }
    }
    return best;
  }
}
