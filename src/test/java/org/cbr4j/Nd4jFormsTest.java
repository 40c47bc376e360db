package org.cbr4j;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class Nd4jFormsTest {
  @Test
  void theNd4jFormsReadAViewAsItIsSeenAndRefuseSwappedSides() {
    INDArray turned = Nd4j.createFromArray(new double[][] {{1, 4}, {2, 5}, {3, 6}}).transpose();
    double[] flat = {1, 2, 3, 4, 5, 6};
    assertEquals(Image.of(flat, 2, 3), Image.of(turned));

    Operator blur =
        Operators.convolution(
            Nd4j.createFromArray(new double[][] {{0, 0, 1}}), Boundary.ZERO, 2, 3);
    assertArrayEquals(new double[] {0, 1, 2, 0, 4, 5}, blur.apply(flat), 1e-12);
    assertRefused(() -> blur.apply(turned.transpose()), "shape");
    Problem problem = Problem.gaussian(blur, turned);
    assertEquals(21, problem.total());
    assertEquals(6, problem.bad(turned.gt(3)).total());
    assertEquals(Image.of(flat, 2, 3).values(), Imaging.of(problem).image(turned).values());
  }
}
