package org.cbr4j.image;

import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Parallel;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StoppingRule;

/** A result whose solution is an image. */
public final class Reconstruction extends Result {
  private final Imaging source;

  Reconstruction(Result result, Imaging source) {
    super(result);
    this.source = source;
  }

  /** The solution with its coordinates, in physical units. */
  public Image image() {
    Image image = source.image(toArray());
    return image.with(
        image
            .metadata()
            .provenance(new Provenance(method(), rule(), tau(), iterations(), stopReason()))
            .warnings(warnings()));
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(super.warnings().stream(), source.warnings(toArray()).stream()).toList();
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
    Checks.between("the number of resamples", resamples, 2, 100_000);
    int pixels = toArray().length;
    Checks.memory("a bootstrap of " + resamples + " resamples", 8.0 * resamples * pixels);
    long[] seeds =
        java.util.stream.LongStream.generate(new Draws(seed)::seed).limit(resamples).toArray();
    return new Uncertainty(
        image(),
        Parallel.map(
            "Resamples",
            resamples,
            r ->
                resample(seeds[r])
                    .map(result -> source.present(result).image())
                    .orElseGet(() -> source.image(new double[pixels]))));
  }
}
