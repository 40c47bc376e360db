package org.cbr4j.study;

import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.rhessi.Simulator;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Result;

/** How the study's scenes are observed. Gaussian noise has the variance of the mean count. */
public enum Instrument {
  /** Detectors 3 to 8, in 1272 bins. */
  RHESSI(3000),
  /** A Gaussian PSF of σ = 2 pixels, solved with the default boundary. */
  DECONVOLUTION(1000);

  private static final Image PSF = Scene.on(Grid.ofPixels(15, 15)).gaussian(7, 7, 2, 1).image();

  public final int limit;

  Instrument(int limit) {
    this.limit = limit;
  }

  /** Simulated data, and the truth in the units of their solution. */
  public record Case(Imaging data, Image truth) {
    public double error(Result result) {
      return new org.apache.commons.math3.ml.distance.EuclideanDistance()
          .compute(result.toArray(), truth.toArray());
    }
  }

  public Case observe(Image scene, Noise noise, double counts, long seed) {
    if (this == RHESSI) {
      Simulator simulator = Rhessi.simulate(scene).counts(counts);
      return new Case(
          noise == Noise.POISSON
              ? simulator.poisson(seed)
              : simulator.gaussian(Math.sqrt(counts / 1272), seed),
          scene);
    }
    Image truth =
        scene.with(Vectors.scaled(scene.toArray(), counts / Vectors.sum(scene.toArray())));
    double[] mean =
        Deconvolution.of(truth, PSF)
            .boundary(Boundary.ZERO)
            .problem()
            .operator()
            .apply(truth.toArray());
    double sigma = Math.sqrt(counts / mean.length);
    Draws draws = new Draws(seed);
    Deconvolution data =
        Deconvolution.of(
            truth.with(
                Vectors.of(
                    mean.length,
                    i ->
                        noise == Noise.POISSON
                            ? draws.poisson(mean[i])
                            : mean[i] + sigma * draws.normal())),
            PSF);
    return new Case(noise == Noise.POISSON ? data : data.sigma(sigma), truth);
  }
}
