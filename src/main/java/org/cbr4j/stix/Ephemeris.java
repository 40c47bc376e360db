package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsTable;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Kind;

/** A day of the spacecraft's attitude, and of STIX's own aspect solution. */
final class Ephemeris {
  /** A row's time stamp is the end of its 64 s. */
  private static final Duration LAG = Duration.ofSeconds(32);

  /** No pointing is taken from a row further than this from an interval. */
  private static final double MOST_GAP_SECONDS = 300;

  /** An aspect solution further than this from the spacecraft's, in arcseconds, is wrong. */
  private static final double MOST_DISAGREEMENT = 240;

  /** A drift of this many arcseconds within an interval blurs the finest grids. */
  private static final double MOST_DRIFT = 15;

  /** A change of roll counts as drift at this distance in arcseconds, about the Sun's radius. */
  private static final double LIMB_ARCSEC = 1600;

  /** The correction is the median of so many rows, since those beside a slew are wild. */
  private static final int NEAREST = 15;

  /**
   * Errors along one axis, in arcseconds. From 9 to 14 November 2022, the correction was 39 in all.
   * It drifted by 5 in 8 hours, and changed by 11 and 17 across slews of 3 and 17 hours.
   */
  private static final double ATTITUDE_ERROR = 28, CORRECTED_ERROR = 6, ERROR_AN_HOUR = 0.6;

  private final Path path;
  private final List<Row> rows = new ArrayList<>();

  /** Angles are in degrees, and the aspect system's solution in arcseconds, or NaN. */
  private record Row(Instant time, double roll, double pitch, double yaw, double y, double z) {
    /** The constants here and below are the STIX team's offsets of the optical axis. */
    Point byAttitude() {
      double cos = Math.cos(Math.toRadians(roll)), sin = Math.sin(Math.toRadians(roll));
      double west = -3600 * yaw, north = 3600 * pitch;
      return new Point(26.1 + west * cos + north * sin, 58.2 - west * sin + north * cos);
    }

    /** By how much the aspect system corrects that. */
    Point correction() {
      return new Point(60 + y - byAttitude().x(), 8 - z - byAttitude().y());
    }

    boolean isSolved() {
      return correction().distanceTo(0, 0) < MOST_DISAGREEMENT;
    }
  }

  private record WeightedRow(Row row, double weight) {}

  Ephemeris(Path path) {
    this.path = path;
    FitsFile file = FitsFile.open(path, "a STIX ephemeris (solo_*-ephemeris_*.fits)");
    FitsTable table =
        file.table("time_utc", "roll_angle_rpy")
            .orElseThrow(
                () ->
                    bad(
                        "%s is %s, not an ephemeris (solo_*-ephemeris_*.fits)",
                        path, Products.describe(file)))
            .table();
    double[] angles = table.numbers("roll_angle_rpy", 3), good = table.numbersOr("sas_ok", 1);
    double[] y = table.numbersOr("y_srf", Double.NaN), z = table.numbersOr("z_srf", Double.NaN);
    for (int i = 0; i < table.rows(); i++) {
      if (Double.isFinite(angles[3 * i] + angles[3 * i + 1] + angles[3 * i + 2])) {
        rows.add(
            new Row(
                Times.parse(table.text("time_utc", i), null).minus(LAG),
                angles[3 * i],
                angles[3 * i + 1],
                angles[3 * i + 2],
                good[i] > 0 && Double.isFinite(y[i] + z[i]) ? y[i] : Double.NaN,
                z[i]));
      }
    }
    if (rows.isEmpty()) {
      throw bad("the ephemeris %s has no row with an attitude", path);
    }
    rows.sort(Comparator.comparing(Row::time));
  }

  boolean covers(TimeRange interval) {
    return !rowsFor(interval).isEmpty();
  }

  Pointing during(TimeRange interval) {
    List<WeightedRow> weighted = rowsFor(interval);
    if (weighted.isEmpty()) {
      throw bad(
          "the ephemeris %s has no pointing for %s; it covers %s. %s",
          path,
          interval,
          new TimeRange(rows.get(0).time, rows.get(rows.size() - 1).time),
          StixArchive.whereToGet(interval));
    }
    double firstRoll = weighted.get(0).row.roll;
    ToDoubleFunction<Row> turn = row -> Math.IEEEremainder(row.roll - firstRoll, 360);
    double roll = firstRoll + mean(weighted, turn);
    List<WeightedRow> solved = Lists.filter(weighted, each -> !Double.isNaN(each.row.y));
    Row usual =
        new Row(
            interval.middle(),
            roll,
            mean(weighted, Row::pitch),
            mean(weighted, Row::yaw),
            mean(solved, Row::y),
            mean(solved, Row::z));
    double drift =
        Math.max(
            3600 * Math.hypot(range(weighted, Row::yaw), range(weighted, Row::pitch)),
            LIMB_ARCSEC * Math.toRadians(range(weighted, turn)));
    List<Finding> warnings =
        drift > MOST_DRIFT
            ? List.of(
                Kind.POINTING.finding(
                    "the spacecraft turned by %.0f arcsec in this interval, which blurs or shifts the image. Choose a shorter or another time ({time(..)})",
                    drift))
            : List.of();
    return usual.isSolved()
        ? new Pointing(roll, 60 + usual.y, 8 - usual.z, 0, warnings)
        : withoutAspect(usual, warnings);
  }

  /** The aspect system's correction drifts slowly, so that of the nearest time stands in for it. */
  private Pointing withoutAspect(Row now, List<Finding> warnings) {
    ToDoubleFunction<Row> hours = row -> Math.abs(Times.seconds(row.time, now.time)) / 3600;
    List<Row> near =
        rows.stream()
            .filter(Row::isSolved)
            .sorted(Comparator.comparingDouble(hours))
            .limit(NEAREST)
            .toList();
    boolean isCorrected = near.size() == NEAREST;
    double error =
        isCorrected
            ? Math.hypot(CORRECTED_ERROR, ERROR_AN_HOUR * Vectors.median(near, hours))
            : ATTITUDE_ERROR;
    return new Pointing(
        now.roll,
        now.byAttitude().x()
            + (isCorrected ? Vectors.median(near, row -> row.correction().x()) : 0),
        now.byAttitude().y()
            + (isCorrected ? Vectors.median(near, row -> row.correction().y()) : 0),
        error,
        Lists.plus(
            warnings,
            Kind.POINTING.finding(
                "STIX's aspect system has no solution for this time, so the image was pointed by the spacecraft's attitude%s. Its place may be about %.0f arcsec out along each axis, which fitted sources have in their errors. Align it with another image of the flare",
                isCorrected
                    ? Text.format(
                        ", corrected as the aspect system did %s hour(s) away",
                        Text.number(Vectors.median(near, hours), 2))
                    : "",
                error)));
  }

  /**
   * Returns the rows inside the interval, or else its neighbours, weighted to interpolate to its
   * middle.
   */
  private List<WeightedRow> rowsFor(TimeRange interval) {
    List<WeightedRow> inside =
        rows.stream()
            .filter(
                row -> !row.time.isBefore(interval.start()) && !row.time.isAfter(interval.end()))
            .map(row -> new WeightedRow(row, 1))
            .toList();
    if (!inside.isEmpty()) {
      return inside;
    }
    int after = (int) rows.stream().filter(row -> row.time.isBefore(interval.middle())).count();
    List<WeightedRow> near = new ArrayList<>();
    for (Row row : rows.subList(Math.max(0, after - 1), Math.min(rows.size(), after + 1))) {
      double gap = Math.abs(Times.seconds(row.time, interval.middle()));
      if (gap - interval.seconds() / 2 < MOST_GAP_SECONDS) {
        near.add(new WeightedRow(row, 1 / (gap + 1e-9)));
      }
    }
    return near;
  }

  private static double mean(List<WeightedRow> weighted, ToDoubleFunction<Row> value) {
    return weighted.stream().mapToDouble(each -> each.weight * value.applyAsDouble(each.row)).sum()
        / weighted.stream().mapToDouble(WeightedRow::weight).sum();
  }

  private static double range(List<WeightedRow> weighted, ToDoubleFunction<Row> value) {
    var values = weighted.stream().map(WeightedRow::row).mapToDouble(value).summaryStatistics();
    return values.getMax() - values.getMin();
  }
}
