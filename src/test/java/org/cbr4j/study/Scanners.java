package org.cbr4j.study;

import java.nio.file.Path;
import java.util.List;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Point;
import org.cbr4j.internal.waves.Bin;
import org.cbr4j.internal.waves.ModulationOperator;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import tech.tablesaw.api.Table;

/** The study's operators that are neither RHESSI's nor a convolution, for 64 × 64 pixels. */
final class Scanners {
  private static final int SIDE = 64;
  private static final int ANGLES = 45;
  private static final int BINS = 92;

  /** Parallel beams. A pixel shares its counts between the two nearest bins of each angle. */
  static final Operator TOMOGRAPH = tomograph();

  private Scanners() {}

  private static Operator tomograph() {
    int entries = 2 * ANGLES * SIDE * SIDE;
    int[] rows = new int[entries], columns = new int[entries];
    double[] values = new double[entries];
    for (int e = 0; e < entries; e++) {
      int pixel = e / 2 % (SIDE * SIDE), angle = e / 2 / (SIDE * SIDE);
      double turn = Math.PI * angle / ANGLES;
      double at = x(pixel) * Math.cos(turn) + y(pixel) * Math.sin(turn) + (BINS - 1) / 2.0;
      rows[e] = angle * BINS + (int) at + e % 2;
      columns[e] = pixel;
      values[e] = (e % 2 == 0 ? 1 - at % 1 : at % 1) / ANGLES;
    }
    return Operators.sparse(ANGLES * BINS, SIDE * SIDE, rows, columns, values);
  }

  /** The 96 rows of the flare of 11 November 2022, on pixels of 2″. */
  static Operator stix() {
    Path data = Path.of(System.getenv().getOrDefault("CBR_DATA", "../shared/rhessi"));
    Table rows =
        Table.read().csv(data.resolve("../stix/reference/2022-11-11-thermal/rows.csv").toFile());
    List<Bin> bins =
        rows.stream()
            .map(
                row ->
                    new Bin(
                        row.getInt("detector"),
                        row.getDouble("kx"),
                        row.getDouble("ky"),
                        row.getDouble("phase"),
                        row.getDouble("weight"),
                        row.getDouble("amplitude"),
                        0,
                        0,
                        Double.NaN))
            .toList();
    return new ModulationOperator(bins, new Point(0, 0), new Grid(SIDE, SIDE, 2, 824, 144));
  }

  private static double x(int pixel) {
    return pixel % SIDE - (SIDE - 1) / 2.0;
  }

  private static double y(int pixel) {
    return Math.floorDiv(pixel, SIDE) - (SIDE - 1) / 2.0;
  }
}
