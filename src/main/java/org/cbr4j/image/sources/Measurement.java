package org.cbr4j.image.sources;

import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Metadata;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Normal;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;

/**
 * One image's fitted sources, in its own units, with none of the data kept.
 *
 * @param about the image's
 * @param deviance a datum, of the sources
 * @param imageDeviance the same of the image
 * @param varianceFactor by which the errors' variances were multiplied
 */
public record Measurement(
    Metadata about,
    List<Source> sources,
    Value flat,
    double deviance,
    double imageDeviance,
    double varianceFactor,
    List<Finding> findings) {
  /** The end of a 95% interval, in standard errors. */
  private static final double UPPER = 1.96;

  /** The error is NaN if the value was not fitted, or is only an upper limit. */
  public record Value(double value, double error) {
    Value times(double factor) {
      return new Value(value * factor, error * factor);
    }

    /** Rounded to the error's second digit. */
    @Override
    public String toString() {
      if (!(error > 0)) {
        return Text.number(value, 3);
      }
      int digits =
          (int)
                  (Math.floor(Math.log10(Math.max(error, Math.abs(value))))
                      - Math.floor(Math.log10(error)))
              + 2;
      return Text.number(value, Math.min(9, digits)) + " +/- " + Text.number(error, 2);
    }
  }

  /**
   * One source. The angle is NaN if it is round.
   *
   * @param significance the flux over its error from the noise alone
   * @param shape as it was fitted, but in the image's coordinates
   */
  public record Source(
      Value x,
      Value y,
      Value flux,
      double significance,
      Value major,
      Value minor,
      Value angle,
      Gaussian shape) {
    /** Returns this place and size, with another source's flux. */
    Source holding(Source other) {
      return new Source(x, y, other.flux, other.significance, major, minor, angle, shape);
    }

    /** Its place and size. */
    String describe() {
      String limits = limits(), longer = (limits.equals("both") ? "under " : "") + major;
      return Text.format(
          "at (%s, %s); FWHM %s",
          x,
          y,
          Double.isNaN(angle.value)
              ? longer
              : Text.format(
                  "%s by %s%s, at %s degrees",
                  longer, limits.isEmpty() ? "" : "under ", minor, angle));
    }

    /** Which of its sizes are upper limits. */
    String limits() {
      return Double.isNaN(minor.value) || !Double.isNaN(minor.error)
          ? ""
          : Double.isNaN(major.error) ? "both" : "minor";
    }
  }

  static Measurement of(SourceSearch search, int asked) {
    return of(
        search.fit(),
        search.fit()::unbiasedFlux,
        List.of(),
        Lists.join(
            SourceChecks.fewer(search.fit().model().sources.size(), asked),
            SourceChecks.of(search)));
  }

  /**
   * Measures sources whose places other images have set, so that this image's noise has not drawn
   * them.
   */
  static Measurement ofShared(SourceFit fit, List<Source> held, List<Finding> findings) {
    return of(fit, s -> fit.model().sources.get(s).flux(), held, findings);
  }

  private static Measurement of(
      SourceFit fit, IntToDoubleFunction flux, List<Source> held, List<Finding> findings) {
    SourceModel model = fit.model();
    FitTarget target = model.target;
    // Where no sigma was given, the stated one is only a stand-in.
    double unit =
        target.data.size
            * (target.data.problem.isLevelKnown()
                ? 1
                : target.data.noise > 0 ? target.data.noise : fit.factor());
    List<Source> sources =
        Lists.of(
            model.sources.size(),
            s -> {
              Source own = source(fit, s, flux.applyAsDouble(s));
              return s < held.size() ? held.get(s).holding(own) : own;
            });
    return new Measurement(
        target.image.metadata(),
        sources,
        scaled(model.flat, fit.error(0), target.fluxUnit),
        model.deviance() / unit,
        target.data.reached / unit,
        fit.factor() * target.data.size / unit,
        findings);
  }

  /** Returns NaN for an interval that has no data. */
  static Measurement blank(Metadata about, int count) {
    Value none = new Value(Double.NaN, Double.NaN);
    return new Measurement(
        about,
        Collections.nCopies(
            count,
            new Source(
                none,
                none,
                none,
                Double.NaN,
                none,
                none,
                none,
                Gaussian.round(0, Double.NaN, Double.NaN, 0))),
        none,
        Double.NaN,
        Double.NaN,
        Double.NaN,
        List.of());
  }

  private static Source source(SourceFit fit, int index, double flux) {
    Gaussian source = fit.model().sources.get(index);
    FitTarget target = fit.model().target;
    Grid grid = target.image.grid();
    boolean round = source.form() == Gaussian.Form.ROUND, swapped = source.minor() > source.major();
    Value along = size(target, source.major(), fit.error(index, 3)),
        across = round ? along : size(target, source.minor(), fit.error(index, 4));
    return new Source(
        new Value(
            grid.x(source.column()),
            finite(Math.hypot(grid.pixelSize() * fit.error(index, 1), target.placeError()))),
        new Value(
            grid.y(source.row()),
            finite(Math.hypot(grid.pixelSize() * fit.error(index, 2), target.placeError()))),
        scaled(flux, Math.hypot(fit.error(index, 0), flux * fit.unmodulated()), target.fluxUnit),
        finite(flux / fit.error(index, 0)),
        swapped ? across : along,
        swapped ? along : across,
        scaled(
            source.major() == source.minor()
                ? Double.NaN
                : Math.IEEEremainder(source.angle() + (swapped ? Math.PI / 2 : 0), Math.PI),
            fit.error(index, 5),
            180 / Math.PI),
        source.inCoordinates(grid));
  }

  /**
   * The data are nearly linear in a small source's variance, not in its width, so the limit is set
   * on the variance.
   */
  private static Value size(FitTarget target, double variance, double error) {
    double unit = Normal.FWHM * target.image.grid().pixelSize();
    return variance - UPPER * error > target.response.leastVariance()
        ? scaled(Math.sqrt(variance), error / (2 * Math.sqrt(variance)), unit)
        : new Value(
            unit * Math.sqrt(Math.min(target.mostVariance(), variance + UPPER * error)),
            Double.NaN);
  }

  private static Value scaled(double value, double error, double factor) {
    return new Value(value * factor, finite(error * factor));
  }

  private static double finite(double value) {
    return Double.isFinite(value) ? value : Double.NaN;
  }
}
