package org.cbr4j.image.sources;

import java.util.List;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.fit.Descent;
import org.cbr4j.internal.fit.FisherEquations;

/**
 * A fitted model, with its errors.
 *
 * @param factor the data's variance over the stated one
 */
record SourceFit(SourceModel model, FisherEquations equations, double factor, boolean converged) {
  /** Nine of ten real flares have less. More is the light of another place. */
  private static final double MOST_UNMODULATED = 0.6;

  static SourceFit from(SourceModel start) {
    Descent<SourceModel> end = Descent.from(start);
    return new SourceFit(
        end.model(), end.equations(), end.model().varianceFactor(), end.converged());
  }

  /** Fits only the flat light and the fluxes. */
  static SourceFit ofFluxes(FitTarget target, List<Gaussian> shapes) {
    return ofFluxes(target, shapes, Gaussian.Form.HELD);
  }

  static SourceFit ofFluxes(FitTarget target, List<Gaussian> shapes, Gaussian.Form form) {
    double total = target.total();
    return from(
        new SourceModel(
            target, total / 10, Lists.map(shapes, each -> each.as(form, total / shapes.size()))));
  }

  /**
   * The standard error of one of a source's {@linkplain Gaussian#values values}; NaN if it was not
   * fitted.
   */
  double error(int source, int value) {
    return value < model.sources.get(source).form().free
        ? error(model.start(source) + value)
        : Double.NaN;
  }

  /** Returns the standard error of one of the model's values. */
  double error(int value) {
    return Math.sqrt(factor * equations.variance(value));
  }

  /**
   * A source's flux, less what it gains by moving to where the noise is highest. Each of its two
   * coordinates adds about one variance to the flux's square.
   */
  double unbiasedFlux(int source) {
    double flux = model.sources.get(source).flux();
    return Math.sqrt(Math.max(0, flux * flux - 2 * fluxVariance(source)));
  }

  /**
   * Returns the variance that a source's flux would have if all the places and sizes were known.
   */
  double fluxVariance(int source) {
    return factor * equations.variance(model.start(source), model.shapeIndices());
  }

  /**
   * The light that no grid modulates, beyond its own error, over that of the sources. It may be
   * their broad wings or another place's, so each may be that much brighter.
   */
  double unmodulated() {
    double sources = Vectors.sum(model.sources, each -> Math.max(0, each.flux()));
    return model.target.hasStrayCounts() && model.flat > 0 && sources > 0
        ? Math.min(
            MOST_UNMODULATED,
            Math.sqrt(Math.max(0, model.flat * model.flat - factor * equations.variance(0)))
                / sources)
        : 0;
  }

  /** A source's flux in standard errors. */
  double significance(int source) {
    return model.sources.get(source).flux() / error(source, 0);
  }

  /** By how much this lowers another fit's deviance, in units of the variance that it leaves. */
  double gainOver(SourceFit other) {
    return (other.model.deviance() - model.deviance()) / factor;
  }
}
