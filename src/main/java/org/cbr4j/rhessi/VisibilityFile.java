package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import nom.tam.fits.BasicHDU;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Times;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.fits.FitsFile;
import org.cbr4j.io.fits.FitsTable;

/** The FITS layout of SolarSoft's and the archive's visibility files. */
final class VisibilityFile {
  private VisibilityFile() {}

  static List<FitsFile.Unit> tables(FitsFile file) {
    return file.tables("OBSVIS");
  }

  static Visibilities read(FitsFile file) {
    Rhessi.checkRows(file, tables(file));
    Map<Visibilities.Slot, List<Visibility>> slots = new HashMap<>();
    Set<Visibilities.Slot> raw = new HashSet<>();
    Map<TimeRange, Integer> attenuators = new HashMap<>();
    Point origin = null;
    String unit = Rhessi.unit(file.primary());
    for (FitsFile.Unit each : tables(file)) {
      FitsTable table = each.table();
      double[] isc = table.numbers("ISC", 1),
          u = table.numbers("U", 1),
          v = table.numbers("V", 1),
          value = table.numbers("OBSVIS", 2);
      double[] sigma = table.numbers("SIGAMP", 1),
          flux = table.numbers("TOTFLUX", 1),
          center = table.numbers("XYOFFSET", 2);
      double[] seconds = table.numbers("TRANGE", 2), kev = table.numbers("ERANGE", 2);
      double[] factor = table.numbersOr("NORM_PH_FACTOR", 0),
          state = table.numbersOr("ATTEN_STATE", -1);
      for (int i = 0; i < table.rows(); i++) {
        double all =
            u[i] + v[i] + value[2 * i] + value[2 * i + 1] + center[2 * i] + center[2 * i + 1];
        boolean usable = sigma[i] > 0 && Double.isFinite(sigma[i] + flux[i] + all);
        // A wholly blank row names no interval.
        if (!usable
            && !(seconds[2 * i] > 0
                && seconds[2 * i + 1] >= seconds[2 * i]
                && kev[2 * i + 1] > kev[2 * i])) {
          continue;
        }
        try {
          EnergyBand band = new EnergyBand(kev[2 * i], kev[2 * i + 1]);
          Visibilities.Slot key =
              new Visibilities.Slot(
                  new TimeRange(
                      Times.fromRhessi(seconds[2 * i]), Times.fromRhessi(seconds[2 * i + 1])),
                  band);
          List<Visibility> slot = slots.computeIfAbsent(key, absent -> new ArrayList<>());
          if (!usable) {
            continue;
          }
          if (!(factor[i] > 0)) {
            raw.add(key);
          }
          if (state[i] >= 0) {
            attenuators.put(key.time(), (int) state[i]);
          }
          if (origin == null) {
            origin = new Point(center[2 * i], center[2 * i + 1]);
            unit = table.text("TYPE", i).matches("(?i)(photon)?") ? unit : "";
          }
          int detector = Checks.between("ISC", (long) isc[i], 0, Collimators.COUNT - 1) + 1;
          double width =
              table.text("UNITS", i).toLowerCase(Locale.ROOT).contains("kev")
                  ? band.high() - band.low()
                  : 1;
          slot.add(
              new Visibility(
                      detector, u[i], v[i], value[2 * i], value[2 * i + 1], sigma[i], flux[i])
                  .scaled(width)
                  .moved(origin.x() - center[2 * i], origin.y() - center[2 * i + 1]));
        } catch (IllegalArgumentException e) {
          throw bad("%s, row %d: %s", file.path(), i + 1, e.getMessage());
        }
      }
    }
    if (origin == null) {
      throw bad(
          "%s has no usable visibilities: every row is empty (SIGAMP <= 0) or NaN", file.path());
    }
    return new Visibilities(
        slots, raw, true, attenuators, origin, unit, Rhessi.isSimulated(file.primary()));
  }

  static BasicHDU<?> extension(Visibilities data, Selection chosen) {
    List<Visibility> rows = new ArrayList<>();
    IntStream.Builder states = IntStream.builder();
    List<double[]> seconds = new ArrayList<>(), kev = new ArrayList<>();
    for (TimeRange time : chosen.times()) {
      for (EnergyBand energy : chosen.energies()) {
        List<Visibility> slot = data.in(time, energy, chosen.detectors());
        for (Visibility each :
            slot.isEmpty() ? List.of(new Visibility(1, 0, 0, 0, 0, 0, 0)) : slot) {
          rows.add(each);
          states.add(data.attenuators().getOrDefault(time, -1));
          seconds.add(new double[] {Times.toRhessi(time.start()), Times.toRhessi(time.end())});
          kev.add(new double[] {energy.low(), energy.high()});
        }
      }
    }
    Map<String, Object> columns = new LinkedHashMap<>();
    columns.put("ISC", rows.stream().mapToInt(each -> each.detector() - 1).toArray());
    columns.put("ERANGE", kev.toArray(double[][]::new));
    columns.put("TRANGE", seconds.toArray(double[][]::new));
    columns.put("U", Vectors.of(rows, Visibility::u));
    columns.put("V", Vectors.of(rows, Visibility::v));
    columns.put(
        "OBSVIS",
        rows.stream()
            .map(each -> new nom.tam.util.ComplexValue(each.real(), each.imaginary()))
            .toArray(nom.tam.util.ComplexValue[]::new));
    columns.put("TOTFLUX", Vectors.of(rows, Visibility::flux));
    columns.put("SIGAMP", Vectors.of(rows, Visibility::sigma));
    columns.put(
        "XYOFFSET",
        rows.stream()
            .map(each -> new double[] {data.origin().x(), data.origin().y()})
            .toArray(double[][]::new));
    // The rows are written as they are imaged, so a reader must not scale them again.
    columns.put("NORM_PH_FACTOR", Vectors.filled(rows.size(), 1));
    if (!data.attenuators().isEmpty()) {
      columns.put("ATTEN_STATE", states.build().toArray());
    }
    return FitsTable.create("VISIBILITY", columns);
  }
}
