package org.cbr4j.study;

import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Problem;

/** How the study's scenes are observed, and what the solver is told. */
public enum Setting {
  RHESSI("RHESSI, counts"),
  RHESSI_GAUSSIAN("RHESSI, Gaussian noise"),
  STIX("STIX, counts"),
  STIX_MISCALIBRATED("STIX, rows 3% out"),
  TOMOGRAPHY("Tomography, gain not told"),
  TOMOGRAPHY_MISCALIBRATED("Tomography, rows 3% out"),
  COUNTS("Gaussian PSF, counts"),
  GAUSSIAN("Gaussian PSF, Gaussian noise"),
  MOFFAT("Moffat PSF, gain not told"),
  NARROW("Narrow PSF, gain not told"),
  CAMERA("Gain, offset and read noise not told"),
  SUBTRACTED("Sky subtracted, noise not told"),
  INTERPOLATED("Interpolated, gain not told"),
  WRONG_PSF("PSF 5% too wide"),
  WIDE("Wide PSF, gain not told"),
  CORRELATED("Smoothed, so that the noise is correlated"),
  EVEN("Gaussian noise, not told"),
  WIDEFIELD("Widefield stack, gain not told"),
  CONFOCAL("Confocal stack, gain not told"),
  SIGNAL("Signal, gain not told"),
  HAZY("PSF with a false haze"),
  VERY_NARROW("Very narrow PSF, gain not told"),
  UNEVEN("A noisier border, not told");

  final String label;

  Setting(String label) {
    this.label = label;
  }

  boolean isBlur() {
    return compareTo(COUNTS) >= 0;
  }

  /** Whether it is a flat image that still holds a sky, as nearly every camera's does. */
  boolean isFrameWithSky() {
    return List.of(NARROW, CAMERA, INTERPOLATED, WRONG_PSF, WIDE, CORRELATED, EVEN).contains(this);
  }

  /** The iteration limit, for the rules and for the least error alike. */
  int limit() {
    return this == STIX || this == STIX_MISCALIBRATED ? 10_000 : 3000;
  }

  List<Kind> kinds() {
    Stream<Kind> flares = Stream.of(Family.values());
    return switch (this) {
      case RHESSI, RHESSI_GAUSSIAN, STIX, STIX_MISCALIBRATED -> flares.toList();
      case TOMOGRAPHY, TOMOGRAPHY_MISCALIBRATED ->
          List.of(Field.PHANTOM, Field.TEXTURE, Family.LOOP, Family.MIXED);
      case WIDEFIELD, CONFOCAL -> List.of(Volumes.values());
      case SIGNAL -> List.of(Signals.values());
      default ->
          Stream.concat(
                  flares,
                  Stream.of(
                      Field.STARS,
                      Field.GALAXY,
                      Field.TEXTURE,
                      Field.DEEP_FIELD,
                      Field.CELLS,
                      Field.FIBRES))
              .toList();
    };
  }

  /** The three totals of counts at which a kind is observed. */
  List<Double> levels(Kind kind) {
    double least = this == STIX || this == STIX_MISCALIBRATED ? 3e4 : 1e4 * kind.brightness();
    return List.of(least, 10 * least, 100 * least);
  }

  public Trial observe(Kind kind, double counts, long seed) {
    Image scene = kind.scene(seed);
    Image truth =
        scene.with(Vectors.scaled(scene.toArray(), counts / Vectors.sum(scene.toArray())));
    Draws draws = new Draws(seed);
    return switch (this) {
      case RHESSI ->
          new Trial(Rhessi.simulate(scene).counts(counts).poisson(seed).problem(), scene);
      case RHESSI_GAUSSIAN ->
          new Trial(
              Rhessi.simulate(scene)
                  .counts(counts)
                  .gaussian(Math.sqrt(counts / 1272), seed)
                  .problem(),
              scene);
      case STIX -> scan(Scanners.STIX, scene, counts, 1, 0, draws);
      case STIX_MISCALIBRATED -> scan(Scanners.STIX, scene, counts, 1, 0.03, draws);
      case TOMOGRAPHY ->
          scan(Scanners.TOMOGRAPH, scene, counts, Math.pow(16, 2 * draws.uniform() - 1), 0, draws);
      case TOMOGRAPHY_MISCALIBRATED -> scan(Scanners.TOMOGRAPH, scene, counts, 1, 0.03, draws);
      case COUNTS -> new Frames(truth, draws).counts();
      case GAUSSIAN -> new Frames(truth, draws).gaussian();
      case MOFFAT -> new Frames(truth, draws).moffat();
      case NARROW -> new Frames(truth, draws).narrow(0.5);
      case CAMERA -> new Frames(truth, draws).camera();
      case SUBTRACTED -> new Frames(truth, draws).subtracted();
      case INTERPOLATED -> new Frames(truth, draws).interpolated();
      case CORRELATED -> new Frames(truth, draws).smoothed();
      case SIGNAL -> Signals.observe(scene, counts, draws);
      case EVEN -> new Frames(truth, draws).even();
      case WIDE -> new Frames(truth, draws).wide();
      case WIDEFIELD, CONFOCAL -> Volumes.observe(scene, counts, this == WIDEFIELD, draws);
      case HAZY -> new Frames(truth, draws).hazy();
      case VERY_NARROW -> new Frames(truth, draws).narrow(0.3);
      case UNEVEN -> new Frames(truth, draws).uneven();
      case WRONG_PSF -> new Frames(truth, draws).wrongPsf();
    };
  }

  /** Counts times a gain, with each row's response off by a random fraction of this spread. */
  private static Trial scan(
      Operator h, Image scene, double counts, double gain, double spread, Draws draws) {
    double[] mean = h.apply(scene.toArray());
    double scale = counts / Vectors.sum(mean);
    double[] y =
        Vectors.of(
            mean.length,
            i -> gain * draws.poisson(scale * mean[i] * (1 + spread * draws.normal())));
    return new Trial(
        Problem.poisson(h, y).simulated(),
        scene.with(Vectors.scaled(scene.toArray(), gain * scale)));
  }
}
