package org.cbr4j.plot.drawing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColourScaleTest {
  @ParameterizedTest
  @ValueSource(doubles = {-9999, 1e7, Double.POSITIVE_INFINITY})
  void oneWildPixelLeavesTheRestVisible(double wild) {
    double[] ramp = Vectors.of(512 * 512, i -> i % 256);
    ramp[5000] = wild;
    ColourScale scale = ColourScale.Style.DEFAULT.fit(List.of(Image.of(ramp, 512, 512)));
    assertTrue(scale.place(255) - scale.place(0) > 0.08, scale::toString);
    assertEquals(scale.rgb(Double.NaN), scale.rgb(Double.POSITIVE_INFINITY));
  }

  @Test
  void anImagesAxisHasAScale() {
    assertTrue(Ticks.atLeastTwo(-48, 48, 2).length > 1);
  }
}
