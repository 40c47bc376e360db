package org.cbr4j.internal.simd;

import static org.cbr4j.Fixtures.assertClose;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cbr4j.Fixtures;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Each vector loop against its plain twin. The operators' tests also run once without the module.
 */
class VectorLoopsTest {
  private static final int LENGTH = 67;

  @BeforeEach
  void needsVectors() {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Simd.ENABLED, "this processor has no suitable vectors");
  }

  /** Runs an action on equal arrays with either set of loops, and compares every array after it. */
  private static <T> void compare(T plain, T vector, BiConsumer<T, double[][]> action) {
    Supplier<double[][]> arrays =
        () ->
            IntStream.range(0, 12)
                .mapToObj(
                    seed -> {
                      double[] values = Fixtures.positives(LENGTH, seed);
                      values[3 + seed] = 0;
                      values[20] = 0;
                      return values;
                    })
                .toArray(double[][]::new);
    double[][] expected = arrays.get(), actual = arrays.get();
    action.accept(plain, expected);
    action.accept(vector, actual);
    for (int a = 0; a < expected.length; a++) {
      assertClose(expected[a], actual[a], 1e-14);
    }
  }

  @Test
  void steps() {
    List<BiConsumer<StepLoops, double[][]>> actions =
        List.of(
            (loops, a) -> loops.step(a[0], a[1], 1, a[2], 0.3, 2, 65),
            (loops, a) ->
                loops.stepChanges(
                    a[0], a[1], a[2], 1, Vectors.of(LENGTH, j -> 1 + a[3][j]), a[4], 2, 65),
            (loops, a) ->
                loops.ratioChanges(
                    a[0], a[1], Vectors.of(LENGTH, j -> 1 + a[2][j]), a[3], a[4], 2, 65),
            (loops, a) -> loops.divide(a[0], -2, Vectors.of(LENGTH, j -> 1 + a[1][j]), a[2], 2, 65),
            (loops, a) -> loops.add(a[0], 1, 35, 29),
            (loops, a) ->
                a[5][0] =
                    loops.standardise(
                        a[0], a[1], Vectors.of(LENGTH, j -> 1 + a[2][j]), a[3], -1, a[4], 2, 65),
            (loops, a) -> loops.extrapolate(a[0], a[1], 0.7, 0),
            (loops, a) -> a[5][0] = loops.squaredGap(a[0], 1, a[1], a[2], 2, 65),
            (loops, a) -> a[5][0] = loops.weightedSquares(a[0], a[1], 0),
            (loops, a) -> loops.ratios(a[0], a[1], -3, 1.5, a[2], 2, a[3], 1, a[5], 3, 62));
    actions.forEach(action -> compare(new StepLoops(), Simd.STEP, action));
  }

  @Test
  void bands() {
    List<BiConsumer<BandLoops, float[][]>> actions =
        List.of(
            (loops, a) -> loops.mix(a[0], 0, 2, 4, a[1], 3, 1, 62),
            (loops, a) -> loops.mixNine(a[0], 0, 3, 7, 5, 1, 2, a[1], 3, 1, 52),
            (loops, a) -> loops.between(a[0], 0, 2, 4, 5, 0.2f, 0.7f, a[1], 1, 62),
            (loops, a) ->
                loops.shrink(
                    a[0], a[1], a[2], 2, a[4], 1, -0.3f, 0.6f, a[5], 3, a[3], 1, a[6], 3, 0.25f, 1,
                    62),
            (loops, a) -> loops.square(a[0], a[1], 2, a[2], a[3], a[4], 3, 1, 62),
            (loops, a) -> a[2][0] = (float) loops.squaredProducts(a[0], a[1], 1, 62),
            (loops, a) -> loops.raise(a[0], 2, a[1], 0.3f, 1, 62),
            (loops, a) ->
                a[4][0] = loops.advance(a[5], a[0], a[1], a[2], 2, a[3], 0.9f, 0.3f, 1, 62));
    Supplier<float[][]> arrays =
        () ->
            IntStream.range(0, 7)
                .mapToObj(seed -> Fixtures.floats(Fixtures.positives(LENGTH, seed)))
                .toArray(float[][]::new);
    for (BiConsumer<BandLoops, float[][]> action : actions) {
      float[][] expected = arrays.get(), actual = arrays.get();
      action.accept(new BandLoops(), expected);
      action.accept(Simd.Bands.LOOPS, actual);
      for (int a = 0; a < expected.length; a++) {
        assertClose(Vectors.widened(expected[a]), Vectors.widened(actual[a]), 1e-6);
      }
    }
  }

  @Test
  void rows() {
    compare(new RowLoops(), Simd.ROW, (loops, a) -> a[5][0] = loops.dot(a[0], a[1], 0));
    compare(
        new RowLoops(),
        Simd.ROW,
        (loops, a) -> {
          double[] block = new double[3 + 4 * LENGTH];
          IntStream.range(0, 4 * LENGTH)
              .forEach(e -> block[3 + loops.place(e % 4, e / 4, LENGTH)] = a[e % 4][e / 4]);
          loops.dots(block, 3, a[4], a[5], 0);
          loops.add(block, 3, a[6], a[7], 0);
          loops.addSquares(block, 3, a[6], a[8], 0);
          loops.addAndSquare(block, 3, a[6], a[9], a[4], a[10], 0);
        });
  }

  /** Sides and counts on, under and over the edges of the tiles, with fewer waves than are held. */
  @ParameterizedTest
  @CsvSource({"16, 5, 1", "17, 6, 24", "23, 7, 25", "32, 12, 53", "33, 13, 48", "129, 129, 7"})
  void waves(int width, int height, int waves) {
    double[] kx = Fixtures.positives(waves + 3, 1), ky = Vectors.of(kx.length, w -> Math.sin(w));
    double[] image = Fixtures.positives(width * height, 2);
    List<List<double[]>> results = new ArrayList<>();
    for (WaveTransform transform :
        List.of(
            new PlainWaveTransform(width, height, kx, ky),
            new VectorWaveTransform(width, height, kx, ky))) {
      WaveTransform.Products products = transform.products();
      double[] cos = new double[waves], sin = cos.clone(), cos2 = cos.clone(), sin2 = cos.clone();
      double[] totals = {
        products.analyse(image, false, waves, cos, sin),
        products.analyse(image, true, waves, cos2, sin2)
      };
      double[] back = Vectors.filled(image.length, Double.NaN);
      products.synthesise(0.7, waves, kx, ky, back);
      results.add(List.of(totals, cos, sin, cos2, sin2, back));
    }
    for (int r = 0; r < results.get(0).size(); r++) {
      assertClose(results.get(0).get(r), results.get(1).get(r), 1e-12);
    }
  }
}
