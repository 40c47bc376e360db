package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.cbr4j.io.DataFile;
import org.cbr4j.operator.Operator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NamedRowsTest extends CommandLineFixture {
  private Path h;

  /** With x = (30, 20), the rows a to d give 30, 50, 40 and 80. */
  @BeforeEach
  void matrix() throws IOException {
    h = file("h.csv", "gene,p,q\na,1,0\nb,1,1\nc,0,2\nd,2,1\n");
  }

  private double[] solution(String data, Object... more) throws IOException {
    succeed(
        Stream.concat(
                Stream.of(
                    "solve",
                    "--matrix",
                    h,
                    "--data",
                    data,
                    "--rule",
                    "none",
                    "--max-iterations",
                    2000),
                Stream.of(more))
            .toArray());
    return DataFile.at(folder.resolve("out/solution.csv")).array().ravel().toDoubleVector();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "d,80;c,40;b,50;a,30",
        "x,7;c,40;a,30;y,9;y,1;d,80;b,50",
        "d,80;x,3;a,30;b,50",
        "a,30;2-Sep,50;c,40;d,80"
      })
  void dataGoByTheirNames(String rows) throws IOException {
    assertArrayEquals(
        new double[] {30, 20}, solution("" + file("y.csv", rows.replace(';', '\n'))), 1e-6);
  }

  @Test
  void soDoManySetsAndTheFilesBesideTheData() throws IOException {
    Path y = file("y.csv", "gene,s,t\nd,84,164\nx,1,1\nb,52,102\na,31,61\n");
    Path background = file("b.csv", "b,2\nd,4\na,1\n"), sigma = file("s.csv", "a,1\nd,3\nb,2\n");
    assertArrayEquals(
        new double[] {30, 60, 20, 40},
        solution(
            y + "[2:]",
            "--background",
            background,
            "--sigma",
            sigma,
            "--mask",
            file("m.csv", "a,1\nb,1\nd,1\n")),
        1e-6);
    assertTrue(out.toString().contains("Matched 3 of the 4 rows"), out.toString());
    assertArrayEquals(
        new double[] {1, 2, Double.NaN, 4},
        DataFile.at(background).vector(DataFile.at(h).matrix()));
  }

  @Test
  void whatCannotBeMatchedIsRefused() throws IOException {
    refuse(
        "two called 'a'",
        "solve",
        "--matrix",
        h,
        "--data",
        file("y.csv", "b,1\na,2\na,3\nc,4\nd,5"));
    refuse("only 0 of H's 4", "solve", "--matrix", h, "--data", file("y.csv", "A,1\nB,2\nC,3"));
    refuse("only 1 of H's 4", "solve", "--matrix", h, "--data", file("y.csv", "b,1\nx,2\ny,3"));
    refuse(
        "name its rows",
        "solve",
        "--matrix",
        h,
        "--data",
        file("y.csv", "b,1\na,2\nc,4\nd,5"),
        "--sigma",
        file("s.csv", "1\n2\n3\n4"));
  }

  @Test
  void theNamesMayFollowAColumnOfNumbers() throws IOException {
    Operator chosen = DataFile.at(file("ids.csv", "id,gene,p\n51,a,1\n7,b,2\n") + "[3:]").matrix();
    assertArrayEquals(new double[] {5, 9}, DataFile.at(file("y.csv", "b,9\na,5")).vector(chosen));
  }
}
