package org.cbr4j.plot.drawing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.cbr4j.internal.Vectors;
import org.junit.jupiter.api.Test;

class ChartPainterTest {
  @Test
  void aLongLineKeepsItsSpikesAndItsGaps() {
    double[] x = Vectors.of(100_000, i -> -i),
        y = Vectors.of(x.length, i -> i / 1000 == 7 ? Double.NaN : Math.sin(i));
    y[51_234] = 9;
    y[51_235] = -9;
    ChartDrawing.Axis axis = new ChartDrawing.Axis("");
    double[][] line = {x, y}, kept = ChartPainter.envelope(line, axis);
    assertTrue(kept[0].length <= 5002);
    int top = Vectors.argmax(kept[1]);
    assertEquals(-51_234, kept[0][top]);
    assertEquals(-9, kept[1][top + 1]);
    assertTrue(Double.isNaN(Vectors.sum(kept[1])));
    assertSame(line, ChartPainter.envelope(line, axis.logarithmic()));
  }
}
