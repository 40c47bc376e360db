package org.cbr4j.image;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import org.cbr4j.image.deconvolve.DeconvolutionSettings;
import org.cbr4j.image.deconvolve.Drawn;
import org.cbr4j.image.deconvolve.StarList;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.sky.SkyPlaces;
import org.cbr4j.image.sources.FitTarget;
import org.cbr4j.image.sources.Likelihood;
import org.cbr4j.image.sources.Measurement;
import org.cbr4j.image.sources.SourceRequest;
import org.cbr4j.image.sources.SourceTables;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.threads.StoppedCell;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.batch.Resampler;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.outcome.Outcome;
import org.jspecify.annotations.Nullable;
import tech.tablesaw.api.Table;

/** A result whose solution is an image. */
public final class Reconstruction extends Result {
  private final Imaging source;
  private final @Nullable DeconvolutionSettings blurred;
  private final Lazy<List<Finding>> findings;

  /** {@code blurred} is the job of a deconvolution. */
  Reconstruction(Result result, Imaging source, @Nullable DeconvolutionSettings blurred) {
    super(result);
    this.source = source;
    this.blurred = blurred;
    findings =
        new Lazy<>(
            () ->
                Lists.join(
                    Findings.unexplained(Lists.join(result.findings(), source.findings(result))),
                    blurred != null && StarList.of(result).isPresent()
                        ? SkyPlaces.warnings(blurred.data)
                        : List.of()));
  }

  /** The solution with its coordinates, in physical units. */
  public Image image() {
    Image image = unchecked(this);
    Image checked = image.with(image.metadata().findings(findings()));
    return Drawn.noted(checked, List.of(Drawn.of(this)));
  }

  private Image unchecked(Result result) {
    Image image =
        blurred == null
            ? source.image(result.toArray())
            : RawImage.holding(blurred.data, result.toArray()).title("");
    return image.with(image.metadata().provenance(Provenance.of(result)).findings(List.of()));
  }

  /**
   * The stars that the adaptive solver fitted, the brightest first: {@code x}, {@code y} and {@code
   * flux} in the image's units; {@code major} and {@code minor}, the full widths at half maximum
   * that each has in the input; each one's {@code _error}; the sky's coordinates, such as {@code
   * ra} and {@code dec} in degrees, if the image has a WCS; and whether it is {@code saturated}.
   *
   * @throws IllegalArgumentException if no stars were fitted
   */
  public Table sources() {
    return StarList.table(
        image(), StarList.of(this).map(stars -> Map.of("", stars)).orElse(Map.of()));
  }

  /**
   * Fits so many Gaussians, and flat light, to the data, through the same H and with the same
   * noise. They start at the image's peaks, and the brightest comes first. Their fluxes and sizes
   * lack the bias that stopping early gives the image.
   *
   * @throws IllegalArgumentException if the image is not flat, or the count is not from 1 to 20
   */
  public Sources sources(int count) {
    return sources(new SourceRequest(count, List.of()));
  }

  /**
   * Fits a source from each of these places, in that order.
   *
   * @throws IllegalArgumentException if one lies off the image
   * @see #sources(int)
   */
  public Sources sources(Point first, Point... others) {
    return sources(SourceRequest.of(first, others));
  }

  private Sources sources(SourceRequest request) {
    Measurement fitted =
        StoppedCell.orKeep(
            this,
            () ->
                request.measure(
                    new FitTarget(unchecked(this), source, Likelihood.of(Outcome.of(this)))));
    return new Sources(new SourceTables(List.of(fitted), 1, false), fitted.findings());
  }

  /** The image that was deconvolved, if the data were one. */
  public Optional<Image> observed() {
    return source.observed();
  }

  /**
   * What a deconvolution is judged by: the input less its background, the result, and the
   * {@linkplain #residuals residual}. If the data were no image, it is the result alone.
   */
  public List<Image> comparison() {
    return blurred == null ? List.of(image()) : blurred.comparison(image(), residuals());
  }

  /** The PSF as it was used, if the data were an image. */
  public Optional<Image> psf() {
    return Optional.ofNullable(blurred).map(DeconvolutionSettings::psf);
  }

  @Override
  public List<Finding> findings() {
    return findings.get();
  }

  @Override
  public String toString() {
    String more =
        blurred == null
            ? ""
            : blurred.describe(Outcome.of(this).run().line() != null, List.of(Drawn.of(this)));
    return super.toString().replaceFirst("(?m)$", Matcher.quoteReplacement(more));
  }

  @Override
  public Reconstruction at(int iteration) {
    return StoppedCell.keepResultOf(() -> source.present(super.at(iteration)), Result::iterations);
  }

  @Override
  public Reconstruction at(StoppingRule rule) {
    return source.present(super.at(rule));
  }

  @Override
  public Reconstruction last() {
    return source.present(super.last());
  }

  /**
   * Error bars on the image, by a parametric bootstrap in parallel. The same seed gives the same
   * result. An interrupt keeps the finished resamples, and the result says so.
   *
   * @throws java.util.concurrent.CancellationException if an interrupt left under two resamples
   */
  public Uncertainty bootstrap(int resamples, long seed) {
    int pixels = toArray().length;
    Function<Optional<Result>, Image> keep =
        solved -> solved.map(this::unchecked).orElseGet(() -> source.image(new double[pixels]));
    return StoppedCell.keepResultOf(
        () ->
            new Uncertainty(
                image(), Resampler.many(Outcome.of(this), resamples, seed, keep), resamples));
  }
}
