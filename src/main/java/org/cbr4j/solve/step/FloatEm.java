package org.cbr4j.solve.step;

import java.util.Arrays;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.BandLoops;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.internal.threads.Parallel;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.traits.Blur;
import org.cbr4j.operator.traits.FloatProducts;
import org.cbr4j.solve.problem.Screened;
import org.jspecify.annotations.Nullable;

/**
 * Plain EM on a float32 convolution, with its arrays in float32 too. Its step is {@code
 * solve.Em}'s, in half the memory. It belongs to one thread.
 */
public final class FloatEm implements Stepper {
  private static final BandLoops LOOPS = Simd.Bands.LOOPS;

  private final Screened problem;
  private final FloatProducts h;
  private final boolean hasBackground;
  private final boolean hasUnused;
  private final float floor;
  private final float least;
  private final float[] x;

  /** Hᵀ1 and Hᵀ(y/μ − 1), over the data in use. */
  private final float[] sensitivity;

  private final float[] backProjection;
  private final float[] mean;
  private final float[] scratch;
  private int k;

  /** Each is NaN until it is first asked for at this step. */
  private double residual;

  private double expectation;

  public static boolean suits(Screened problem) {
    return problem.isPoisson()
        && problem.operator instanceof Blur
        && problem.operator.precision() == Precision.FLOAT32
        && holds(Vectors.max(problem.data));
  }

  /** Beyond these peaks, values, their squares or their inverses would leave a float's range. */
  public static boolean holds(double peak) {
    return peak > 1e-10 && peak < 1e15;
  }

  /** Starts from the given x, or else from a flat image. */
  public FloatEm(Screened problem, double @Nullable [] given) {
    this.problem = problem;

    h = FloatProducts.of(problem.operator);
    hasBackground = problem.background.sum() != 0;
    hasUnused = problem.size() < problem.data.length;
    floor = (float) (Update.FLOAT32_FLOOR * Vectors.max(problem.data));
    x = new float[problem.operator.columns()];
    sensitivity = new float[x.length];
    backProjection = new float[x.length];
    mean = new float[problem.operator.rows()];
    scratch = new float[mean.length];
    Arrays.fill(scratch, 1);
    dropUnused(0, scratch.length);
    h.adjoint(scratch, sensitivity);
    Start start = new Start(problem, j -> sensitivity[j], given);
    least = (float) (Iteration.COARSE_NEGLIGIBLE * start.scale());
    Parallel.ranges(
        x.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            x[j] = (float) start.at(j);
          }
        });
    evaluate();
  }

  private void evaluate() {
    h.apply(x, mean);
    Parallel.ranges(mean.length, this::compare);
    h.adjoint(scratch, backProjection);
    residual = Double.NaN;
    expectation = Double.NaN;
  }

  /**
   * Each job has a loop of its own, since one that mixes the precisions is several times slower.
   */
  private void compare(int from, int to) {
    for (int i = from; hasBackground && i < to; i++) {
      mean[i] += (float) problem.background.at(i);
    }
    for (int i = from; i < to; i++) {
      scratch[i] = (float) problem.data[i];
    }
    LOOPS.misfit(scratch, mean, floor, scratch, from, to);
    dropUnused(from, to);
  }

  private void dropUnused(int from, int to) {
    for (int i = from; hasUnused && i < to; i++) {
      scratch[i] = problem.used.at(i) > 0 ? scratch[i] : 0;
    }
  }

  @Override
  public void step() {
    Parallel.ranges(
        x.length,
        (from, to) -> {
          for (int j = from; j < to; j++) {
            float next = x[j] + x[j] * (backProjection[j] / sensitivity[j]);
            x[j] = next > least && sensitivity[j] > 0 ? next : 0;
          }
        });
    k++;
    evaluate();
  }

  @Override
  public Screened problem() {
    return problem;
  }

  @Override
  public int k() {
    return k;
  }

  @Override
  public double[] x() {
    return Vectors.widened(x);
  }

  @Override
  public double[] mean() {
    return Vectors.widened(mean);
  }

  @Override
  public double residual() {
    if (Double.isNaN(residual)) {
      residual =
          Parallel.sum(x.length, (from, to) -> LOOPS.squaredProducts(x, backProjection, from, to));
    }
    return residual;
  }

  @Override
  public double expectation() {
    if (Double.isNaN(expectation)) {
      Parallel.ranges(
          mean.length,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              scratch[i] = 1 / mean[i];
            }
            dropUnused(from, to);
          });
      expectation = h.weighSquares(x, scratch);
    }
    return expectation;
  }

  @Override
  public double deviance() {
    return problem.sumOverUsed(i -> Update.countDeviance(problem.data[i], mean[i]));
  }

  @Override
  public double chiSquared() {
    return problem.sumOverUsed(i -> Math.pow(mean[i] - problem.data[i], 2) / mean[i]);
  }

  @Override
  public double squaredResidual() {
    return problem.sumOverUsed(i -> Math.pow(mean[i] - problem.data[i], 2));
  }

  @Override
  public boolean hasOverflowed() {
    return !Double.isFinite(residual());
  }
}
