package org.cbr4j.study;

import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Boundary;
import org.cbr4j.solve.Problem;

/**
 * One scene as cameras would record it. Beyond the frame the scene repeats, which the solver is not
 * told.
 */
final class Frames {
  private static final Image GAUSSIAN =
      Scene.on(Grid.ofPixels(15, 15)).gaussian(7, 7, 2, 1).image();

  private final Image truth;
  private final Draws draws;
  private final double meanCount;
  private final double width;

  Frames(Image truth, Draws draws) {
    this.truth = truth;
    this.draws = draws;
    meanCount = Vectors.sum(truth.toArray()) / truth.toArray().length;
    width = 3 + 2 * draws.uniform();
  }

  /** True counts, through a Gaussian PSF of σ = 2 pixels. */
  Trial counts() {
    return trial(counted(GAUSSIAN, 0), GAUSSIAN, truth);
  }

  /** The same with Gaussian noise of the mean count's variance, which is told. */
  Trial gaussian() {
    double[] mean = blurred(truth.toArray(), GAUSSIAN);
    double sigma = Math.sqrt(meanCount);
    Image data = truth.with(Vectors.of(mean.length, i -> mean[i] + sigma * draws.normal()));
    return new Trial(Deconvolution.of(data, GAUSSIAN).sigma(sigma).problem(), truth, meanCount);
  }

  /** A Moffat PSF, and an unknown gain. */
  Trial moffat() {
    double gain = gain();
    return trial(Vectors.scaled(counted(psf(1), 0), gain), psf(1), scaled(gain, 0));
  }

  /** A PSF of a part of the width, which leaves little of the residual to measure the noise by. */
  Trial narrow(double part) {
    double gain = gain(), sky = sky();
    return trial(Vectors.scaled(counted(psf(part), sky), gain), psf(part), scaled(gain, sky));
  }

  /** True counts, solved with a PSF that has half its light in a haze which the data lack. */
  Trial hazy() {
    double sky = sky();
    double[] core = psf(1).toArray();
    double haze = Vectors.sum(core) / core.length;
    return trial(counted(psf(1), sky), psf(1).plus(haze), scaled(1, sky));
  }

  /** The lowest sixth of the frame has a tenth of the exposure, as at a mosaic's border. */
  Trial uneven() {
    double gain = gain(), sky = sky();
    double[] mean = blurred(truth.toArray(), psf(1));
    IntToDoubleFunction exposure = i -> 6 * i < mean.length ? 0.1 : 1;
    return trial(
        Vectors.of(
            mean.length,
            i ->
                gain
                    * draws.poisson(exposure.applyAsDouble(i) * (mean[i] + sky))
                    / exposure.applyAsDouble(i)),
        psf(1),
        scaled(gain, sky));
  }

  /** A PSF of twice the width, as in an oversampled frame. */
  Trial wide() {
    double gain = gain(), sky = sky();
    return trial(Vectors.scaled(counted(psf(2), sky), gain), psf(2), scaled(gain, sky));
  }

  /** An unknown gain, sky, offset and read noise. The sky and the offset are part of the truth. */
  Trial camera() {
    double gain = gain(), sky = sky(), offset = 50 + 250 * draws.uniform();
    double[] y = read(counted(psf(1), sky));
    return trial(
        Vectors.of(y.length, i -> gain * (y[i] + offset)), psf(1), scaled(gain, sky + offset));
  }

  /** A camera's frame less its sky, so that some values are negative. */
  Trial subtracted() {
    double gain = gain(), sky = sky();
    double[] y = read(counted(psf(1), sky));
    Problem data =
        Deconvolution.of(truth.with(Vectors.of(y.length, i -> gain * (y[i] - sky))), psf(1))
            .problem();
    return new Trial(data, scaled(gain, 0), gain * sky);
  }

  /** Shifted by a part of a pixel, which correlates the noise. The PSF is shifted alike. */
  Trial interpolated() {
    double gain = gain(), sky = sky();
    double right = 0.2 + 0.3 * draws.uniform(), up = 0.2 + 0.3 * draws.uniform();
    Image bilinear =
        Image.of(
            new double[] {up * right, up * (1 - right), (1 - up) * right, (1 - up) * (1 - right)},
            2,
            2);
    return trial(
        Vectors.scaled(blurred(counted(psf(1), sky), bilinear), gain),
        blurred(psf(1), bilinear),
        scaled(gain, sky));
  }

  /** Smoothed by a Gaussian of σ = 0.6 to 1.2 pixels, as drizzling does. So is the PSF. */
  Trial smoothed() {
    double gain = gain(), sky = sky();
    Image kernel =
        Scene.on(Grid.ofPixels(9, 9)).gaussian(4, 4, 0.6 + 0.6 * draws.uniform(), 1).image();
    return trial(
        Vectors.scaled(blurred(counted(psf(0.8), sky), kernel), gain),
        blurred(psf(0.8), kernel),
        scaled(gain, sky));
  }

  /**
   * The same noise at every brightness, as where read noise rules, on a sky that keeps it positive.
   */
  Trial even() {
    double gain = gain(), sigma = Math.sqrt(meanCount), sky = sky() + 5 * sigma;
    double[] mean = blurred(truth.toArray(), psf(1));
    return trial(
        Vectors.of(mean.length, i -> gain * (mean[i] + sky + sigma * draws.normal())),
        psf(1),
        scaled(gain, sky));
  }

  /** True counts, solved with a PSF that is 5% too wide. */
  Trial wrongPsf() {
    double sky = sky();
    return trial(counted(psf(1), sky), psf(1.05), scaled(1, sky));
  }

  /** Blurred by a PSF of some shape, and solved with a Gaussian of its width times a factor. */
  Trial rough(DoubleFunction<Image> shape, double factor) {
    double sky = sky();
    return trial(counted(shape.apply(width), sky), Psf.gaussian(factor * width), scaled(1, sky));
  }

  private Trial trial(double[] data, Image psf, Image expected) {
    return new Trial(Deconvolution.of(truth.with(data), psf).problem(), expected);
  }

  /** Units a count, from 1/16 to 16. */
  private double gain() {
    return Math.pow(16, 2 * draws.uniform() - 1);
  }

  /** From a tenth of the scene's mean to three times it. */
  private double sky() {
    return meanCount * 0.1 * Math.pow(30, draws.uniform());
  }

  /** With a read noise of 3 counts. */
  private double[] read(double[] counts) {
    return Vectors.of(counts.length, i -> counts[i] + 3 * draws.normal());
  }

  /** Moffat's profile with β = 2.5, and a FWHM of 3 to 5 pixels times a factor. */
  private Image psf(double factor) {
    double core = factor * width / (2 * Math.sqrt(Math.pow(2, 1 / 2.5) - 1));
    int half = factor > 1.5 ? 20 : 10, side = 2 * half + 1;
    return Image.of(
        Vectors.of(
            side * side,
            at ->
                Math.pow(
                    1
                        + Math.pow(
                            Math.hypot(at % side - half, Math.floorDiv(at, side) - half) / core, 2),
                    -2.5)),
        side,
        side);
  }

  private Image scaled(double gain, double level) {
    double[] values = truth.toArray();
    return truth.with(Vectors.of(values.length, j -> gain * (values[j] + level)));
  }

  private double[] counted(Image psf, double sky) {
    double[] mean = blurred(truth.toArray(), psf);
    return Vectors.of(mean.length, i -> draws.poisson(mean[i] + sky));
  }

  private double[] blurred(double[] values, Image psf) {
    return blurred(truth.with(values), psf).toArray();
  }

  private static Image blurred(Image image, Image psf) {
    double[] out =
        Deconvolution.of(image, psf)
            .boundary(Boundary.PERIODIC)
            .problem()
            .operator()
            .apply(image.toArray());
    return image.with(Vectors.of(out.length, i -> Math.max(0, out[i])));
  }
}
