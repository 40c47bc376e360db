package org.cbr4j.solve;

import java.util.Arrays;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.stop.Stop;

/** Simulated counts of a bump of 100 on a floor of 5, blurred from 100 unknowns into 200 data. */
final class Bump {
  static final Operator H =
      Operators.dense(
          200, 100, i -> Vectors.of(100, j -> Math.exp(-Math.pow((i / 2.0 - j) / 3, 2) / 2)));
  static final double[] X =
      Vectors.of(100, j -> 5 + 100 * Math.exp(-Math.pow((j - 50) / 6.0, 2) / 2));
  static final double[] Y = Arrays.stream(H.apply(X)).map(new Draws(1)::poisson).toArray();
  static final Problem PROBLEM = Problem.poisson(H, Y);
  static final Solver CBR = Solver.em().stopWhen(Stop.cbr());

  private Bump() {}
}
