package org.cbr4j;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Problem;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class Nd4jFormsTest {
  @Test
  void theNd4jFormsReadAViewAsItIsSeenAndRefuseSwappedSides() {
    INDArray turned = Nd4j.createFromArray(new double[][] {{1, 4}, {2, 5}, {3, 6}}).transpose();
    double[] flat = {1, 2, 3, 4, 5, 6};
    assertEquals(Image.of(flat, Grid.ofPixels(3, 2)), Image.of(turned, Grid.ofPixels(3, 2)));
    assertEquals(Image.of(flat, 2, 3), Image.of(turned.ravel(), 2, 3));
    assertRefused(() -> Image.of(turned, Grid.ofPixels(2, 3)), "shape");

    Operator blur =
        Operators.convolution(
            Nd4j.createFromArray(new double[][] {{0, 1}}),
            new int[] {0, 0},
            new int[] {2, 3},
            Boundary.ZERO,
            Precision.FLOAT64);
    assertArrayEquals(new double[] {0, 1, 2, 0, 4, 5}, blur.apply(flat), 1e-12);
    Problem problem = Problem.gaussian(blur, turned);
    assertEquals(21, problem.total());
    assertEquals(6, problem.bad(turned.gt(3)).total());
    assertEquals(Image.of(flat, 2, 3).values(), Imaging.of(problem).image(turned).values());
  }
}
