package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import nom.tam.fits.BasicHDU;
import nom.tam.fits.Header;
import org.cbr4j.flare.Bin;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsTable;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.finding.Kind;

/**
 * The FITS layout of SolarSoft's calibrated event lists. For a row of detector d, which is its
 * table's X_POS + 1, and a pixel X arcseconds west and Y north of USED_XYOFFSET:
 *
 * <pre>
 * a = ROLL_ANGLE + orientation[d] − π/2
 * H = w·(1 + MODAMP·cos(2π/pitch[d]·(X cos a − Y sin a) + PHASE_MAP_CTR))
 * w = LIVETIME·GRIDTRAN·FLUX_VAR·CBE_DET_EFF$$REL[d]·TIME_BIN_DEF[d]·TIME_BIN_MIN / 2²⁰
 * </pre>
 *
 * <p>COUNT has the mean Hx + BACKGROUND, and a row with GAP set is dropped. The sample has neither,
 * so their meaning is inferred.
 */
final class EventListFile {
  /** Time bins are counted in binary microseconds. */
  private static final double TICKS_PER_SECOND = 1 << 20;

  private final FitsFile file;
  private final List<Bin> bins = new ArrayList<>();

  private EventListFile(FitsFile file) {
    this.file = file;
  }

  static List<FitsFile.Unit> tables(FitsFile file) {
    return Lists.filter(
        file.units(),
        unit -> unit.has("PHASE_MAP_CTR") || (unit.has("ROLL_ANGLE") && unit.has("MODAMP")));
  }

  static EventList read(FitsFile file) {
    return new EventListFile(file).read();
  }

  private EventList read() {
    double[] mask = parameter("DET_INDEX_MASK", Collimators.COUNT);
    double[] efficiency = parameter("CBE_DET_EFF$$REL", Collimators.COUNT);
    double[] ticks = parameter("TIME_BIN_DEF", Collimators.COUNT);
    double tick = parameter("TIME_BIN_MIN", 1)[0] / TICKS_PER_SECOND;
    Rhessi.checkRows(file, tables(file));
    Set<Integer> found = new TreeSet<>();
    for (FitsFile.Unit unit : tables(file)) {
      int position = unit.header().getIntValue("X_POS", -1);
      if (position < 0
          || position >= Collimators.COUNT
          || mask[position] == 0
          || !found.add(position + 1)) {
        throw bad(
            "%s has a table with %s, but DET_INDEX_MASK selects the detectors %s, once each: cannot tell which detector it holds",
            file.path(),
            position < 0
                ? "no X_POS"
                : "X_POS = " + position + " (detector " + (position + 1) + ")",
            selected(mask));
      }
      add(
          unit.table(),
          position + 1,
          Checks.positive(
              "detector " + (position + 1) + "'s CBE_DET_EFF$$REL x TIME_BIN_DEF x TIME_BIN_MIN",
              efficiency[position] * ticks[position] * tick));
    }
    if (bins.isEmpty()) {
      throw bad("%s has no row with any livetime", file.path());
    }
    List<Integer> missing = Lists.filter(selected(mask), detector -> !found.contains(detector));
    List<Finding> warnings =
        missing.isEmpty()
            ? List.of()
            : List.of(
                Kind.MISSING_DETECTORS.finding(
                    "DET_INDEX_MASK selects the detectors %s, but the file has no table for them: it may be truncated",
                    missing));
    double[] center = parameter("USED_XYOFFSET", 2);
    Header header = file.primary();
    return new EventList(
        List.copyOf(bins),
        new Point(center[0], center[1]),
        new TimeRange(date("DATE_OBS"), date("DATE_END")),
        new EnergyBand(
            header.getDoubleValue("ENERGY_L", Double.NaN),
            header.getDoubleValue("ENERGY_H", Double.NaN)),
        Collimators.AREA * Checks.positive("CBE_DET_EFF$$AVG", parameter("CBE_DET_EFF$$AVG", 1)[0]),
        Rhessi.unit(header),
        Rhessi.isSimulated(header),
        warnings);
  }

  private Instant date(String key) {
    String text =
        file.primary()
            .getStringValue(key, file.primary().getStringValue(key.replace('_', '-'), ""));
    if (text.isEmpty()) {
      throw bad("%s lacks the keyword %s", file.path(), key);
    }
    return Times.parse(text, null);
  }

  private static List<Integer> selected(double[] mask) {
    return IntStream.rangeClosed(1, Collimators.COUNT)
        .filter(d -> mask[d - 1] != 0)
        .boxed()
        .toList();
  }

  private double[] parameter(String name, int least) {
    double[] values =
        file.parameter(name)
            .orElseThrow(() -> bad("%s lacks %s in its parameter tables", file.path(), name));
    return values.length >= least
        ? values
        : Checks.length(name + " in " + file.path(), values, least);
  }

  private void add(FitsTable table, int detector, double exposure) {
    double[] roll = table.numbers("ROLL_ANGLE", 1),
        amplitude = table.numbers("MODAMP", 1),
        phase = table.numbers("PHASE_MAP_CTR", 1);
    double[] transmission = table.numbers("GRIDTRAN", 1),
        count = table.numbers("COUNT", 1),
        live = table.numbers("LIVETIME", 1);
    double[] variation = table.numbersOr("FLUX_VAR", 1),
        background = table.numbersOr("BACKGROUND", 0),
        gap = table.numbersOr("GAP", 0);
    for (int i = 0; i < roll.length; i++) {
      if (live[i] == 0 || gap[i] != 0) {
        continue;
      }
      try {
        double angle = Checks.finite("ROLL_ANGLE", roll[i]);
        double weight =
            exposure
                * Checks.nonNegative("LIVETIME", live[i])
                * Checks.nonNegative("GRIDTRAN", transmission[i])
                * Checks.nonNegative("FLUX_VAR", variation[i]);
        bins.add(
            new Bin(
                detector,
                Collimators.kx(detector, angle),
                Collimators.ky(detector, angle),
                Checks.finite("PHASE_MAP_CTR", phase[i]),
                weight,
                Checks.nonNegative("MODAMP", amplitude[i]),
                Checks.nonNegative("COUNT", count[i]),
                Checks.nonNegative("BACKGROUND", background[i]),
                Double.NaN));
      } catch (IllegalArgumentException e) {
        throw bad("%s, detector %d, row %d: %s", file.path(), detector, i + 1, e.getMessage());
      }
    }
  }

  /** Returns every HDU but the primary one. A row's whole weight is written as its livetime. */
  static List<BasicHDU<?>> extensions(EventList list, List<Bin> bins) {
    if (list.noise() != Noise.POISSON) {
      throw bad("an event list holds counts, so data with Gaussian noise cannot be written as one");
    }
    List<Integer> detectors = bins.stream().map(Bin::detector).distinct().toList();
    double[] ones = Vectors.filled(Collimators.COUNT, 1);
    double[] mask = Vectors.of(Collimators.COUNT, d -> detectors.contains(d + 1) ? 1 : 0);
    Map<String, Object> control = new TreeMap<>(), info = new TreeMap<>();
    control.put("DET_INDEX_MASK", new double[][] {mask});
    control.put("TIME_BIN_DEF", new double[][] {ones});
    control.put("TIME_BIN_MIN", new double[] {TICKS_PER_SECOND});
    info.put("USED_XYOFFSET", new double[][] {{list.origin().x(), list.origin().y()}});
    info.put("CBE_DET_EFF$$REL", new double[][] {ones});
    info.put("CBE_DET_EFF$$AVG", new double[] {list.response() / Collimators.AREA});
    List<BasicHDU<?>> units = new ArrayList<>();
    units.add(FitsTable.create("CONTROL PARAMETERS", control));
    units.add(FitsTable.create("INFO PARAMETERS", info));
    for (int detector : detectors) {
      List<Bin> own = Lists.filter(bins, bin -> bin.detector() == detector);
      Map<String, Object> columns = new TreeMap<>();
      columns.put(
          "ROLL_ANGLE", Vectors.of(own, bin -> Collimators.roll(detector, bin.kx(), bin.ky())));
      columns.put("MODAMP", Vectors.of(own, Bin::amplitude));
      columns.put("PHASE_MAP_CTR", Vectors.of(own, Bin::phase));
      columns.put("GRIDTRAN", Vectors.filled(own.size(), 1));
      columns.put("FLUX_VAR", Vectors.filled(own.size(), 1));
      columns.put("BACKGROUND", Vectors.of(own, Bin::background));
      columns.put("COUNT", Vectors.of(own, Bin::datum));
      columns.put("LIVETIME", Vectors.of(own, Bin::weight));
      BasicHDU<?> table = FitsTable.create("stacked_cbe", columns);
      table.addValue("X_POS", detector - 1, "detector, from 0");
      units.add(table);
    }
    return units;
  }
}
