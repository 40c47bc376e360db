package org.cbr4j.image.psf;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.special.BesselJ;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Parallel;

/**
 * The scalar model of Gibson and Lanni (J. Opt. Soc. Am. A 9, 154, 1992), in nanometres:
 *
 * <pre>
 * I(r, z) = |∫₀¹ J₀(k·NA·r·ρ) exp(ik·W) ρ dρ|²
 * W = z√(n² − NA²ρ²) + depth·(√(nₛ² − NA²ρ²) − √(n² − NA²ρ²))
 * </pre>
 *
 * @param pinhole a confocal's, as a diameter in Airy units; NaN for widefield
 */
public record Optics(
    double na,
    double immersion,
    double sample,
    double depth,
    double emission,
    double excitation,
    double pinhole) {
  /** The radial profile has this many samples in λ/NA, so that straight lines between them do. */
  private static final int FINE = 64;

  private static final double BESSEL_STEP = 0.02;
  private static final GaussIntegratorFactory GAUSS = new GaussIntegratorFactory();

  /** λ/NA, which is about twice the FWHM. */
  public double lateral() {
    return emission / na;
  }

  /** About the FWHM along the axis. */
  public double axial() {
    return emission / (immersion - Math.sqrt(immersion * immersion - na * na));
  }

  /**
   * The PSF for an image of these sides, centred on its brightest plane. It reaches as far as its
   * light matters, but hardly beyond the image.
   *
   * @param voxel as depth, height and width; a negative depth turns the stack over
   */
  public Image psf(int[] image, double[] voxel) {
    boolean widefield = Double.isNaN(pinhole);
    double spread = depth * Math.abs(1 - sample / immersion),
        step = image[0] == 1 ? axial() / 8 : voxel[0];
    int planes =
        image[0] == 1
            ? 0
            : (int)
                Math.min(
                    image[0] / 2.0,
                    Math.ceil(((widefield ? 15 : 4) * axial() + spread) / Math.abs(step)));
    double cone = Math.min(1, na / Math.sqrt(immersion * immersion - na * na));
    double reach =
        widefield
            ? Math.max(8 * lateral(), 4 * lateral() + (planes * Math.abs(step) + spread) * cone / 2)
            : 4 * lateral();
    int rows = half(reach / voxel[1], image[1]), columns = half(reach / voxel[2], image[2]);
    int[] sides = {2 * planes + 1, 2 * rows + 1, 2 * columns + 1};
    double[] values = new double[Checks.size("the PSF", sides)];
    double far = Math.hypot((rows + 1) * voxel[1], (columns + 1) * voxel[2]), focus = focus(step);
    Checks.between(
        "the PSF's reach in units of wavelength over NA", Math.round(far / lateral()), 0, 300);
    Profiles profiles = new Profiles(far, Math.abs(focus) + planes * Math.abs(step));
    GaussIntegrator points =
        GAUSS.legendre(2 + (int) (6 * Math.max(voxel[1], voxel[2]) / lateral()));
    Parallel.run(
        sides[0],
        plane -> {
          DoubleUnaryOperator light = profiles.at(focus + (plane - planes) * step);
          for (int row = 0; row <= rows; row++) {
            for (int column = 0; column <= columns; column++) {
              double mean = overPixel(light, points, row, column, voxel);
              for (int corner = 0; corner < 4; corner++) {
                values[
                        (plane * sides[1] + rows + (corner < 2 ? row : -row)) * sides[2]
                            + columns
                            + (corner % 2 == 0 ? column : -column)] =
                    mean;
              }
            }
          }
        });
    double[] unit = Vectors.scaled(values, 1 / Vectors.sum(values));
    return planes == 0 ? Image.of(unit, sides[1], sides[2]) : Image.of(unit, sides);
  }

  private static int half(double pixels, int side) {
    return (int) Math.max(2, Math.min(side / 2.0, Math.ceil(pixels)));
  }

  private static double overPixel(
      DoubleUnaryOperator light, GaussIntegrator points, int row, int column, double[] voxel) {
    double sum = 0;
    for (int i = 0; i < points.getNumberOfPoints(); i++) {
      for (int j = 0; j < points.getNumberOfPoints(); j++) {
        double y = (row + points.getPoint(i) / 2) * voxel[1],
            x = (column + points.getPoint(j) / 2) * voxel[2];
        sum +=
            points.getWeight(i)
                * points.getWeight(j)
                * light.applyAsDouble(Math.sqrt(x * x + y * y));
      }
    }
    return sum;
  }

  /** The brightest z among whole steps. A mismatch of the indices moves it from 0. */
  private double focus(double step) {
    double range =
        depth == 0 || sample == immersion
            ? 0
            : 3 * depth * Math.abs(1 - immersion / sample) + axial();
    int steps = (int) Math.min(5000, Math.ceil(range / Math.abs(step)));
    Profiles axis = new Profiles(0, range);
    return step
        * (Vectors.argmax(
                Vectors.of(2 * steps + 1, i -> axis.at((i - steps) * step).applyAsDouble(0)))
            - steps);
  }

  /** The light against the radius, in any plane within a reach. */
  private final class Profiles {
    private final double spacing = Math.min(emission, excitation) / na / FINE;
    private final double hole = Double.isNaN(pinhole) ? 0 : 0.61 * pinhole * lateral() / spacing;
    private final int radii;
    private final double[] rho;
    private final double[] weights;
    private final double[] bessel;

    Profiles(double radius, double defocus) {
      radii = (int) (radius / spacing + hole) + 3;
      double k = 2 * Math.PI / Math.min(emission, excitation);
      GaussIntegrator rule = GAUSS.legendre(8);
      // A panel for each half turn of the integrand.
      int panels = 16 + (int) (k * na * (radii * spacing + 2 * (defocus + depth)) / Math.PI);
      rho =
          Vectors.of(
              8 * panels, i -> (Math.floorDiv(i, 8) + (1 + rule.getPoint(i % 8)) / 2) / panels);
      weights = Vectors.of(rho.length, i -> rule.getWeight(i % 8) * rho[i]);
      bessel =
          Vectors.of(
              (int) (k * na * radii * spacing / BESSEL_STEP) + 2,
              i -> BesselJ.value(0, i * BESSEL_STEP));
    }

    DoubleUnaryOperator at(double z) {
      double[] seen = intensity(emission, z);
      double[] light = Double.isNaN(pinhole) ? seen : confocal(intensity(excitation, z), seen);
      return radius -> between(light, radius / spacing);
    }

    private double[] intensity(double wavelength, double z) {
      double k = 2 * Math.PI / wavelength;
      double[] real = new double[radii], imaginary = new double[radii];
      for (int i = 0; i < rho.length; i++) {
        double sine = na * rho[i],
            inOil = Math.sqrt(Math.max(0, immersion * immersion - sine * sine));
        double inSample = sample * sample - sine * sine;
        // Beyond the critical angle, the wave fades with depth.
        double size = weights[i] * Math.exp(-k * depth * Math.sqrt(Math.max(0, -inSample)));
        double phase = k * (z * inOil + depth * (Math.sqrt(Math.max(0, inSample)) - inOil));
        double cos = size * Math.cos(phase),
            sin = size * Math.sin(phase),
            stride = k * sine * spacing / BESSEL_STEP;
        for (int r = 0; r < radii; r++) {
          double wave = between(bessel, r * stride);
          real[r] += cos * wave;
          imaginary[r] += sin * wave;
        }
      }
      return Vectors.of(radii, r -> real[r] * real[r] + imaginary[r] * imaginary[r]);
    }

    /** The excitation, times what passes the pinhole: a sum over rings of their arcs within it. */
    private double[] confocal(double[] lit, double[] seen) {
      return Vectors.of(
          radii,
          r -> {
            double passed = 0,
                from = Math.max(0, r - hole),
                width = (Math.min(radii - 2, r + hole) - from) / 256;
            for (int ring = 0; ring < 256 && width > 0; ring++) {
              double s = from + (ring + 0.5) * width,
                  cosine = (r * (double) r + s * s - hole * hole) / (2 * r * s);
              passed += between(seen, s) * s * width * Math.acos(Math.max(-1, Math.min(1, cosine)));
            }
            return lit[r] * passed;
          });
    }
  }

  private static double between(double[] table, double place) {
    int index = (int) place;
    return table[index] + (place - index) * (table[index + 1] - table[index]);
  }
}
