package org.cbr4j.operator;

import static org.cbr4j.Fixtures.assertRefused;
import static org.cbr4j.Fixtures.flat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.Textbook;
import org.cbr4j.internal.Vectors;
import org.cbr4j.operator.traits.ColumnMajorRows;
import org.cbr4j.operator.traits.NamedColumns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

class OperatorsTest {
  private static final double[][] A = Fixtures.matrix(13, 7, 1);

  @ParameterizedTest
  @CsvSource({"1,1", "3,17", "22,9", "613,401", "1102,3901"})
  void dense(int rows, int columns) {
    double[][] h = Fixtures.matrix(rows, columns, 3);
    Contract.check(Operators.dense(h), h, 1e-13);
  }

  @Test
  void denseTakesAnyTypeOrderOrView() {
    double[][] h = {{1, 2, 3}, {4, 0, 6}};
    INDArray plain = Nd4j.createFromArray(h);
    INDArray inside =
        Nd4j.createFromArray(
                new double[][] {{9, 9, 9, 9, 9, 9}, {9, 1, 9, 2, 9, 3}, {9, 4, 9, 0, 9, 6}})
            .get(NDArrayIndex.interval(1, 3), NDArrayIndex.interval(1, 2, 6));
    Stream<INDArray> types =
        Stream.of(
                DataType.FLOAT,
                DataType.HALF,
                DataType.INT,
                DataType.LONG,
                DataType.UBYTE,
                DataType.UINT16)
            .map(plain::castTo);
    Stream.concat(types, Stream.of(plain.dup('f'), plain.transpose().dup('c').transpose(), inside))
        .forEach(array -> Contract.check(Operators.dense(array), h, 1e-14));
    assertArrayEquals(new double[] {14, 22}, flat(Operators.dense(plain).apply(inside.getRow(0))));
  }

  @Test
  void aLargeFortranArrayIsCopiedInBlocks() {
    double[][] h = Fixtures.matrix(701, 390, 4);
    INDArray array = Nd4j.createFromArray(h).dup('f');
    Operator operator = Operators.dense(array);
    array.assign(0);
    Contract.check(operator, h, 1e-13);
  }

  @ParameterizedTest
  @CsvSource({"9,14,60", "2500,70,230000"})
  void sparseAddsRepeatedEntries(int rows, int columns, int entries) {
    Random random = new Random(5);
    int[] i = random.ints(entries, 1, rows).toArray(),
        j = random.ints(entries, 0, columns - 1).toArray();
    double[] values = Fixtures.positives(entries, 6);
    double[][] h = new double[rows][columns];
    IntStream.range(0, entries).forEach(e -> h[i[e]][j[e]] += values[e]);
    Contract.check(Operators.sparse(rows, columns, i, j, values), h, 1e-13);
  }

  private static double[][] scaled(double[][] h, double[] scale) {
    return IntStream.range(0, h.length)
        .mapToObj(i -> Vectors.scaled(h[i], scale[i]))
        .toArray(double[][]::new);
  }

  @Test
  void scaledRows() {
    double[] scale = Fixtures.positives(13, 7);
    Contract.check(Operators.scaleRows(Operators.dense(A), scale), scaled(A, scale), 1e-13);
    Contract.check(Operators.scaleRows(functions(A), scale), scaled(A, scale), 1e-13);
  }

  @Test
  void rowsNumberedColumnByColumnAndNamedColumns() {
    double[][] h = Fixtures.matrix(6, 2, 9), reordered = {h[0], h[2], h[4], h[1], h[3], h[5]};
    Contract.check(new ColumnMajorRows(Operators.dense(h), new int[] {2, 3}), reordered, 1e-13);
    Contract.check(NamedColumns.of(Operators.dense(h), List.of("a", "b"), List.of()), h, 1e-13);
  }

  @Test
  void stack() {
    double[][] b = Fixtures.matrix(5, 7, 8);
    double[][] both = Stream.concat(Stream.of(A), Stream.of(b)).toArray(double[][]::new);
    Contract.check(Operators.stack(Operators.dense(A), Operators.dense(b)), both, 1e-13);
    assertFalse(Operators.stack(Operators.dense(A), functions(b)).knowsSquare());
    Contract.check(Operators.stack(Operators.dense(A), functions(b)), both, 1e-13);
  }

  @Test
  void composition() {
    double[][] b = Fixtures.matrix(7, 10, 9);
    Contract.check(
        Operators.compose(Operators.dense(A), Operators.dense(b)),
        Stream.of(A).map(new Textbook(b)::adjoint).toArray(double[][]::new),
        1e-13);
  }

  private static Operator functions(double[][] h) {
    return Operators.of(h.length, h[0].length, new Textbook(h)::apply, new Textbook(h)::adjoint);
  }

  @Test
  void usersFunctions() {
    Contract.check(functions(A), A, 1e-13);
    INDArray a = Nd4j.createFromArray(A);
    Contract.check(
        Operators.of(new int[] {13, 1}, new int[] {7, 1}, a::mmul, y -> a.transpose().mmul(y)),
        A,
        1e-13);
  }

  @Test
  void badOperatorsNameTheCause() {
    assertRefused(() -> Operators.dense(new double[][] {{1, 2}, {3, -4}}), "H[1][1]", "-4");
    assertRefused(() -> Operators.dense(new double[][] {{1, Double.NaN}}), "H[0][1]", "NaN");
    assertRefused(() -> Operators.dense(new double[][] {{1, 2}, {3}}), "row 1", "1 values", "2");
    assertRefused(() -> Operators.dense(new double[0][0]), "empty");
    assertRefused(() -> Operators.dense(Nd4j.ones(3)), "matrix", "[3]");
    assertRefused(() -> Operators.dense(100_000, 100_000, i -> new double[0]), "too large");
    assertRefused(
        () -> Operators.sparse(2, 2, new int[] {2}, new int[] {0}, new double[] {1}),
        "row index",
        "2");
    assertRefused(
        () -> Operators.stack(Operators.dense(A), Operators.dense(new double[2][3])), "7", "3");
    assertRefused(
        () -> Operators.compose(Operators.dense(A), Operators.dense(A)), "7 columns", "13 rows");
    assertRefused(
        () ->
            Operators.of(
                13, 7, new Textbook(A)::apply, new Textbook(Fixtures.matrix(13, 7, 2))::adjoint),
        "not the transpose");
    assertRefused(() -> Operators.of(2, 2, x -> new double[3], y -> y), "3 values", "2");
    assertRefused(() -> Operators.of(1, 1, x -> new double[] {Double.NaN}, y -> y), "NaN");
  }
}
