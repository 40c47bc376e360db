package org.cbr4j.image;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cbr4j.image.internal.ShapedProblem;
import org.cbr4j.internal.Frozen;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.solve.internal.Findings;
import org.jspecify.annotations.Nullable;

/** A result whose solution is an image. */
public final class Reconstruction extends Result {
  private final Imaging source;

  /** Its solution may be too large to copy for nothing, and shows nothing to warn of. */
  private final boolean isDeconvolution;

  /** That of a user's own problem, which alone is checked for its fit. */
  private final @Nullable Result own;

  Reconstruction(Result result, Imaging source) {
    super(result);
    own = source instanceof ShapedProblem ? result : null;
    this.source = source;
    isDeconvolution = source instanceof Deconvolution;
  }

  /** The solution with its coordinates, in physical units. */
  public Image image() {
    Image image = source.image(isDeconvolution ? Frozen.of(toArray()) : toArray());
    return image.with(image.metadata().provenance(Provenance.of(this)).findings(findings()));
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
    return source instanceof Deconvolution blurred
        ? blurred.job.comparison(image(), residuals())
        : List.of(image());
  }

  /** The PSF as it was used, if the data were an image. */
  public Optional<Image> psf() {
    return source instanceof Deconvolution blurred
        ? Optional.of(blurred.job.psf())
        : Optional.empty();
  }

  @Override
  public Reconstruction at(int iteration) {
    return source.present(super.at(iteration));
  }

  @Override
  public List<Finding> findings() {
    return Findings.of(
        warnings(),
        Findings.join(super.findings(), isDeconvolution ? List.of() : source.findings(this)));
  }

  @Override
  public List<String> warnings() {
    if (own != null) {
      return own.warnings();
    }
    return isDeconvolution
        ? super.warnings()
        : Stream.concat(super.warnings().stream(), source.warnings(toArray()).stream()).toList();
  }

  @Override
  public Reconstruction at(StoppingRule rule) {
    return source.present(super.at(rule));
  }

  @Override
  public Reconstruction last() {
    return source.present(super.last());
  }

  /** A parametric bootstrap, in parallel. The same seed gives the same result. */
  public Uncertainty bootstrap(int resamples, long seed) {
    int pixels = toArray().length;
    return new Uncertainty(
        image(),
        resample(
            resamples,
            seed,
            solved ->
                solved
                    .map(result -> source.present(result).image())
                    .orElseGet(() -> source.image(new double[pixels]))));
  }
}
