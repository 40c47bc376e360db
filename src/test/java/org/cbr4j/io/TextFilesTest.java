package org.cbr4j.io;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cbr4j.image.Image;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.files.Output;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.traits.NamedColumns;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

class TextFilesTest {
  @TempDir Path folder;

  private DataFile file(String text) throws IOException {
    return DataFile.at(Files.writeString(folder.resolve("file.dat"), text));
  }

  private static void assertMatrix(DataFile file) {
    Operator h = file.matrix();
    assertArrayEquals(new int[] {2, 3}, new int[] {h.rows(), h.columns()});
    assertArrayEquals(new double[] {1.5, 2, 0}, h.adjoint(new double[] {1, 0}));
    assertArrayEquals(new double[] {4, 0.25, 1200}, h.adjoint(new double[] {0, 1}));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5,2,0\n4,0.25,1200",
        "1.5, 2, 0\r\n\r\n4, .25, 1.2e3\r\n,,\r\n",
        "1.5\t2\t0\r4\t0.25\t1200\r",
        "  1.5   2 0\n  4.0 \t 2.5D-1 1200  # last row\n",
        "1,5;2;0\n4;0,25;1200",
        "1,5;2;0\n4;0,25;1.200,0",
        "1,5 2 0\n4 0,25 1200",
        "\"1,5\",2,0\n4,\"0,25\",1200",
        "1.5,2,0\n4,0.25,\"1,200\"",
        "1,5;2;0\n4;0,25;1\u202f200",
        "a,b,c\n-,-,-\n1.5,2,0\n4,0.25,1200",
        "sep=;\n1.5;2;0;\n4;0.25;1200;",
        "1.5|2|0\n4|0.25|1200",
        ",1.5,2,0\n,4,0.25,1200",
        "[[1.5 2. 0.]\n [4. 0.25 1200.]]",
        "[[1.5, 2, 0],\n [4, 0.25, 1200]]",
        "[[ 1.5  2.  0. ]\n [ 4. 0.25 1200. ]]",
        "[[\"1.5\", \"2\", \"0\"],\n [\"4\", \"0.25\", \"1200\"]]",
        "\t1.5\t2\t0\n\t4\t0.25\t1200",
        "\"a b\" \"c\"  \"d\"\n 1.5 \"2\" 0\n 4 0.25 \"1200\"",
        "%MatrixMarket matrix array real general\n2 3\n1.5\n4\n2\n0.25\n0\n1200",
        "Response, run 7; 2024\n\na,b,c\n1.5,2,0\n4,0.25,1200",
        "# made by savetxt\n1.5 2 0\n% more\n4 0.25 1200",
        "Run 5\n1.5 2 0\n4 0.25 1200",
        ",0,1,2\n0,1.5,2,0\n1,4,0.25,1200",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,0\n\"2\",4,0.25,1200",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 2 0\n\"2\" 4 0.25 1200",
        "name,a,b,c\nfirst,1.5,2,0\nsecond,4,0.25,1200",
        "name,0.1,0.7,2.5\nfirst,1.5,2,0\nsecond,4,0.25,1200#ambiguous",
        "%%MatrixMarket matrix coordinate real general\n% note\n2 3 6\n1 1 1\n1 1 .5\n1 2 2\n2 1 4\n2 2 0.25\n2 3 1200\n",
        "%%MatrixMarket matrix array real general\n2 3\n1.5\n4\n2\n0.25\n0\n1200"
      })
  void matricesAsPeopleSaveThem(String text) throws IOException {
    DataFile file = file(text.replace("#ambiguous", ""));
    if (text.endsWith("#ambiguous")) {
      assertRefused(file::matrix, "line 1", "header");
    } else {
      assertMatrix(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "windows-1252"})
  void anyEncodingGivesTheNumbersAndUnicodeTheNames(String name) throws IOException {
    for (String mark : name.startsWith("UTF") ? List.of("", "\ufeff") : List.of("")) {
      Path path =
          Files.writeString(
              folder.resolve("é file.CSV"),
              mark + "Zähler,b,c\n1.5,2,0\n4,0.25,1200\n",
              Charset.forName(name));
      assertMatrix(DataFile.at(path));
      if (name.equals("UTF-8") || !mark.isEmpty()) {
        assertArrayEquals(new double[] {1.5, 4}, DataFile.at(path).column("ZÄHLER").vector());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1\u00a0200\n30\n40", "\u20135\n30\n40", "1\u2019200;3\n2\u2019100;4"})
  void aNumberThatIsNotUtf8IsNeverTakenForATitle(String text) throws IOException {
    Path path = Files.writeString(folder.resolve("a.csv"), text, Charset.forName("windows-1252"));
    assertRefused(DataFile.at(path)::array, "line 1", "UTF-8");
  }

  @Test
  void namesComeBackAsTheyWereWritten() {
    List<String> names =
        List.of(
            "a, \"b\"",
            "\"c\"",
            "5\" tube",
            "flux [mJy]",
            "x[1]",
            "one;two",
            "Fe Kα 鉄",
            "n # m, k");
    Path path = folder.resolve("names.csv");
    Output.write(path, Output.csv(names, 3, (row, column) -> row + column + 0.5));
    assertEquals(names, NamedColumns.namesOf(DataFile.at(path).matrix()));
  }

  @Test
  void aRowMayBeVeryLong() throws IOException {
    assertArrayEquals(Vectors.filled(100_000, 2.5), file("2.5,".repeat(100_000)).vector());
  }

  @Test
  void bzip2IsUnpacked() throws IOException {
    Path path = folder.resolve("h.csv.bz2");
    try (var out =
        new org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream(
            Files.newOutputStream(path))) {
      out.write("1.5,2,0\n4,0.25,1200".getBytes(StandardCharsets.UTF_8));
    }
    assertMatrix(DataFile.at(path));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "3\n1.5\n20\n",
        "3,1.5,20",
        "counts\n\uff13\n1.5\n20",
        "```\n3\n1.5\n20\n```",
        "note,n\n\"two\nlines\",3\nb,1.5\nc,20",
        "day;note;n\nMon;a;3\nTue;b;1,5\nWed;c;20",
        "5\" detector\n3\n1.5\n20",
        "3 1.5 20",
        "counts\n3\n\n1.5\n20",
        "My data, 2024\ncounts\n3\n1,5\n20",
        "3,\n1.5,\n20,",
        ",0\n0,3\n1,1.5\n2,20",
        "date,counts\n2024-01-01,3\n2024-01-02,1.5\n2024-01-03,20",
        "3;1,5;20"
      })
  void vectorsAsPeopleSaveThem(String text) throws IOException {
    assertArrayEquals(new double[] {3, 1.5, 20}, file(text).vector());
  }

  @Test
  void whatIsAmbiguousCanBeSettled() throws IOException {
    DataFile commas = file("0,12\n1,15\n2,9");
    assertRefused(commas::vector, "line 1", "'0,12'", "ambiguous");
    assertArrayEquals(new double[] {0.12, 1.15, 2.9}, commas.decimalMark(',').vector());
    assertArrayEquals(new double[] {12, 15, 9}, commas.column("2").vector());
    DataFile thousands = file("987\n1,234\n");
    assertRefused(thousands::vector, "'1,234'", "thousands");
    assertArrayEquals(new double[] {987, 1234}, thousands.decimalMark('.').vector());
    assertRefused(file("1.234;5\n7;8")::matrix, "'1.234'", "thousands");
    assertRefused(file("0,1,2\n0.5,1.0,2.0")::matrix, "pandas");
    assertRefused(file("time,counts\n1,5\n2,7")::vector, "'time', 'counts'", "column(..)");
  }

  @Test
  void slipsAreNeverSkipped() throws IOException {
    assertRefused(file("1,abc,3\n4,5,6\n7,8,9")::matrix, "line 1", "column 2", "'abc'");
    assertRefused(file("12x\n4\n5")::vector, "line 1", "'12x'");
    assertRefused(file("1\n10³\n3")::vector, "line 2");
    assertRefused(file("1\n2f\n3")::vector, "line 2", "'2f'");
    assertRefused(file("1,2,3\n4,5\n6,7,8")::matrix, "line 2");
    assertRefused(file("1,2,3\n4,,6")::matrix, "line 2", "column 2");
    assertRefused(file("1 2 3\n4 5")::array, "line 2", "2 values");
    assertRefused(file("bin,counts\na,1\nb,2\nTotal,3")::vector, "line 4", "summary");
    assertRefused(file("1,2.5\n".repeat(3000) + "1,2,3")::matrix, "line 3001");
    assertRefused(file("counts\nabout 31\n5")::vector, "line 2", "'about 31'");
    assertRefused(file("a,b,c\n1,2,\n3,4,")::matrix, "'c'", "no values");
    assertArrayEquals(
        new double[] {Double.NaN, 5, Double.NaN}, file("counts\n#DIV/0!\n5\n\"\"").vector());
    assertArrayEquals(new double[] {31, 5}, file("31,\n5,").vector());
    assertArrayEquals(
        new double[] {2, 4}, file(",Values\nbin,net\n1,2\n3,4").column("net").vector());
    assertArrayEquals(new double[] {Double.NaN, 5}, file("day,n\nMon,\nTue,5").vector());
    assertArrayEquals(new double[] {4, 5}, file("Title\n\"\"\nn\n4\n5").vector());
    assertRefused(file("only words")::vector, "no rows of numbers");
    assertRefused(file("")::vector, "empty");
    assertArrayEquals(
        new double[] {1, Double.NaN, Double.NaN, -4}, file("1\n#N/A\nnan\n\u22124").vector());
  }

  @Test
  void matrixMarketIsChecked() throws IOException {
    String banner = "%%MatrixMarket matrix coordinate ";
    assertArrayEquals(
        new double[] {11, 1},
        file(banner + "pattern symmetric\n2 2 2\n1 1\n2 1\n").matrix().apply(new double[] {1, 10}));
    assertRefused(file(banner + "real general\n2 2 3\n1 1 1\n")::matrix, "truncated");
    assertRefused(file(banner + "real general\n2 2 1\n1 1 1\n2 2 1\n")::matrix, "more entries");
    assertRefused(file(banner + "real general\n2 2 1\n0 1 1\n")::matrix, "row index", "0");
    assertRefused(
        file(banner + "real general\n2 9999999999 1\n1 1 1\n")::matrix, "limits", "9999999999");
    assertRefused(file(banner + "complex general\n1 1 1\n1 1 1 1\n")::matrix, "complex");
  }

  @Test
  void matrixMarketNeedsItsBannerOnlyIfItMayBeSymmetric() throws IOException {
    String diagonal =
        IntStream.rangeClosed(1, 12)
            .mapToObj(i -> i + " " + i + " 2\n")
            .collect(Collectors.joining());
    assertArrayEquals(
        Vectors.filled(12, 2), file("12 13 12\n" + diagonal).matrix().apply(Vectors.filled(13, 1)));
    assertRefused(file("12 12 12\n" + diagonal)::matrix, "Matrix Market", "symmetric");
    assertEquals(3, file("12 13 11\n" + diagonal).matrix().columns());
    assertEquals(3, file("2 2 2\n1 1 1\n1 2 1").matrix().columns());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "User: me\n>>>>>Begin Data<<<<<\n500 3\n501 1.5\n502 20\n>>>>>End Processed Data<<<<<",
        "nm,a,nm,b\n500,3,500,1\n501,1.5,501,1\n502,20,502,1\n\nscan_1,\n[Excitation (nm)] , 220",
        "500 3\n501 1.5\n502 20\n: 5",
        "0804016U1-\nAverage: 20 scans\nWave;T\n500;3\n501;1.5\n502;20",
        "PE FL\n-1\n495.0\n#DATA\n500\t3\n501\t1.5\n502\t20"
      })
  void aSpectrometersSettingsAreNoData(String text) throws IOException {
    Image spectrum = file(text).column("2").image();
    assertArrayEquals(new double[] {3, 1.5, 20}, spectrum.toArray());
    assertEquals(List.of(500.0, 501.0, 502.0), spectrum.metadata().axes().places());
    assertFalse(spectrum.metadata().axes().unit().contains("User"));
  }

  @Test
  void textAmongTheDataAndAnAxisBesideManySpectraAreRefused() throws IOException {
    assertRefused(file("1;2\nlamp failed\n3;4")::array, "line 2", "line 3");
    assertRefused(
        file(
                IntStream.range(0, 60)
                    .mapToObj(i -> (100 + i) + (" " + i * i % 7).repeat(40) + "\n")
                    .collect(Collectors.joining()))
            ::image,
        "looks like a spectrum");
  }

  @Test
  void tablesawColumns() {
    Table table =
        Table.create(
            IntColumn.create("a", 1, 2),
            DoubleColumn.create("b", 0.5, 4),
            StringColumn.create("c", "x", "y"),
            IntColumn.create("d", new int[] {7}).appendMissing());
    assertArrayEquals(
        new double[] {6, 42}, Columns.matrix(table, "a", "b").apply(new double[] {1, 10}));
    assertArrayEquals(new double[] {7, Double.NaN}, Columns.vector(table, "d"));
    assertRefused(() -> Columns.matrix(table), "'c'", "not numbers");
  }
}
