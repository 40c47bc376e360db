package org.cbr4j.image;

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
  public Reconstruction at(StoppingRule rule) {
    return source.present(super.at(rule));
  }

  @Override
  public Reconstruction last() {
    return source.present(super.last());
  }
}
