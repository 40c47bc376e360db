package org.cbr4j.flare;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.image.sources.Gaussian;
import org.cbr4j.image.sources.GaussianResponse;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.WaveTransform;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Workspace;

/**
 * A modulation imager's H, never formed. Row i is w + p·cos θ + q·sin θ for its wave θ, so its
 * square is w² + (p² + q²)/2 + 2w(p·cos θ + q·sin θ) + (p² − q²)/2·cos 2θ + pq·sin 2θ: the same
 * transform, with the second harmonics added.
 */
public final class ModulationOperator extends Operator implements GaussianResponse {
  private final double[] w;
  private final double[] p;
  private final double[] q;

  /** Consecutive rows of one wave form a run, which is summed in registers. */
  private final int[] runEnds;

  private final int[] runWaves;
  private final int waves;
  private final WaveTransform transform;

  /** The wave vectors are in radians per pixel. */
  private final double[] kx;

  private final double[] ky;

  /** The bins' phases are those at {@code origin}, which need not be the grid's centre. */
  public ModulationOperator(List<Bin> bins, Point origin, Grid grid) {
    super(new int[] {bins.size()}, new int[] {grid.height(), grid.width()});
    Waves shared = new Waves(bins);
    w = new double[rows()];
    p = new double[rows()];
    q = new double[rows()];
    for (int i = 0; i < rows(); i++) {
      Bin bin = bins.get(i);
      double phase =
          bin.phase()
              + bin.kx() * (grid.centerX() - origin.x())
              + bin.ky() * (grid.centerY() - origin.y());
      w[i] = bin.weight();
      p[i] = bin.weight() * bin.amplitude() * Math.cos(phase);
      q[i] = -bin.weight() * bin.amplitude() * Math.sin(phase) * shared.sign[i];
    }
    runEnds =
        IntStream.rangeClosed(1, rows())
            .filter(i -> i == rows() || shared.index[i] != shared.index[i - 1])
            .toArray();
    runWaves = Arrays.stream(runEnds).map(end -> shared.index[end - 1]).toArray();
    waves = shared.kx.length;
    kx = Vectors.scaled(shared.kx, grid.pixelSize());
    ky = Vectors.scaled(shared.ky, grid.pixelSize());
    transform = WaveTransform.of(grid.width(), grid.height(), withHarmonics(kx), withHarmonics(ky));
  }

  private double[] withHarmonics(double[] k) {
    return Vectors.of(2 * waves, i -> k[i % waves] * (i < waves ? 1 : 2));
  }

  /** A Gaussian of covariance C weakens a wave by exp(−kᵀCk/2), so it needs no grid. */
  @Override
  public double[][] respond(Gaussian source) {
    int[] sides = solutionShape();
    double x = source.column() - (sides[1] - 1) / 2.0, y = source.row() - (sides[0] - 1) / 2.0;
    double xx = source.xx(), xy = source.xy(), yy = source.yy();
    double[][] data = new double[6][rows()];
    for (int run = 0, i = 0; run < runEnds.length; run++) {
      double u = kx[runWaves[run]],
          v = ky[runWaves[run]],
          attenuation = Math.exp(-(u * u * xx + 2 * u * v * xy + v * v * yy) / 2);
      double cos = attenuation * Math.cos(u * x + v * y),
          sin = attenuation * Math.sin(u * x + v * y);
      for (; i < runEnds[run]; i++) {
        double wave = p[i] * cos + q[i] * sin, slope = q[i] * cos - p[i] * sin;
        data[0][i] = w[i] + wave;
        data[1][i] = u * slope;
        data[2][i] = v * slope;
        data[3][i] = -u * u * wave / 2;
        data[4][i] = -u * v * wave;
        data[5][i] = -v * v * wave / 2;
      }
    }
    return data;
  }

  @Override
  public double leastVariance() {
    return 0;
  }

  @Override
  public double noiseFloor() {
    return 1e-13;
  }

  @Override
  public boolean knowsSquare() {
    return true;
  }

  @Override
  public Workspace workspace() {
    return new Products();
  }

  private final class Products extends Workspace {
    private final WaveTransform.Products scratch = transform.products();
    private final double[] cos = new double[2 * waves];
    private final double[] sin = new double[2 * waves];
    private final double[] squaresCos = new double[2 * waves];
    private final double[] squaresSin = new double[2 * waves];

    @Override
    public void apply(double[] x, double[] out) {
      double total = scratch.analyse(x, false, waves, cos, sin);
      for (int run = 0, i = 0; run < runEnds.length; run++) {
        double c = cos[runWaves[run]], s = sin[runWaves[run]];
        for (; i < runEnds[run]; i++) {
          out[i] = w[i] * total + p[i] * c + q[i] * s;
        }
      }
    }

    @Override
    public void adjoint(double[] y, double[] out) {
      Arrays.fill(cos, 0);
      Arrays.fill(sin, 0);
      double constant = 0;
      for (int run = 0, i = 0; run < runEnds.length; run++) {
        double c = 0, s = 0;
        for (; i < runEnds[run]; i++) {
          constant += y[i] * w[i];
          c += y[i] * p[i];
          s += y[i] * q[i];
        }
        cos[runWaves[run]] += c;
        sin[runWaves[run]] += s;
      }
      scratch.synthesise(constant, waves, cos, sin, out);
    }

    @Override
    public void adjointSquared(double[] v, double[] out) {
      scratch.synthesise(squareRows(v), 2 * waves, cos, sin, out);
    }

    @Override
    public double weighSquares(double[] x, double[] v) {
      double sum = squareRows(v) * scratch.analyse(x, true, 2 * waves, squaresCos, squaresSin);
      for (int wave = 0; wave < 2 * waves; wave++) {
        sum += cos[wave] * squaresCos[wave] + sin[wave] * squaresSin[wave];
      }
      return sum;
    }

    /** Fills the coefficients of (H∘H)ᵀv, and returns its constant. */
    private double squareRows(double[] v) {
      Arrays.fill(cos, 0);
      Arrays.fill(sin, 0);
      double constant = 0;
      for (int run = 0, i = 0; run < runEnds.length; run++) {
        double ww = 0, wp = 0, wq = 0, pp = 0, pq = 0, qq = 0;
        for (; i < runEnds[run]; i++) {
          double vw = v[i] * w[i], vp = v[i] * p[i];
          ww += vw * w[i];
          wp += vw * p[i];
          wq += vw * q[i];
          pp += vp * p[i];
          pq += vp * q[i];
          qq += v[i] * q[i] * q[i];
        }
        int wave = runWaves[run];
        constant += ww + (pp + qq) / 2;
        cos[wave] += 2 * wp;
        sin[wave] += 2 * wq;
        cos[waves + wave] += (pp - qq) / 2;
        sin[waves + wave] += pq;
      }
      return constant;
    }
  }
}
