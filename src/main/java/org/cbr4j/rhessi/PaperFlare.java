package org.cbr4j.rhessi;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.StringJoiner;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.files.Places;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.Stop;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * The paper's two flares, with its interval, band, detectors (3 to 8) and grid (64 × 64 pixels of
 * 1.25″). Their data do not come with cbr4j.
 */
public enum PaperFlare {
  /** 8 September 2002, 01:38:44 to 01:39:35 UT, at 25 to 30 keV. */
  SEPTEMBER_2002("2002-09-08T01:38:44Z", "2002-09-08T01:39:35Z", 25, 30, 7.45e4, 3816, 498),
  /** 3 November 2003, 01:32:42 to 01:42:25 UT, at 12 to 25 keV. */
  NOVEMBER_2003("2003-11-03T01:32:42Z", "2003-11-03T01:42:25Z", 12, 25, 1.38e6, 3168, 822);

  private final Instant start;
  private final Instant end;
  private final double low;
  private final double high;
  private final double counts;
  private final int bins;
  private final int stop;

  PaperFlare(String start, String end, double low, double high, double counts, int bins, int stop) {
    this.start = Instant.parse(start);
    this.end = Instant.parse(end);
    this.low = low;
    this.high = high;
    this.counts = counts;
    this.bins = bins;
    this.stop = stop;
  }

  /** The paper's interval. */
  public TimeRange time() {
    return new TimeRange(start, end);
  }

  /** The paper's band. */
  public EnergyBand energy() {
    return new EnergyBand(low, high);
  }

  /**
   * The best data at hand: your event list in the folder that {@code CBR_DATA} names; or else
   * visibilities from that folder or the {@link Archive}; or else the {@link #standIn}. Files may
   * have any name. The observation's summary says which it is, and why.
   */
  public Observation load() {
    return FlareSearch.find(this, Places.fromEnvironment(), Archive.in(Places.fromEnvironment()));
  }

  /**
   * A simulation with the paper's N and total counts, about the flare's place in the archive's
   * list. Its scene and its roll bins are invented: it says nothing of the real flare.
   */
  public Observation standIn(long seed) {
    boolean september = this == SEPTEMBER_2002;
    Scene scene =
        september
            ? Scene.on(new Grid(64, 64, 1.25, -916, -202))
                .gaussian(28, 24, 2, 1)
                .gaussian(35, 40, 2.5, 0.6)
            : Scene.on(new Grid(64, 64, 1.25, 915, 133))
                .loop(24, 32, 12, -75, 75, 2.5, 1)
                .gaussian(37, 32, 4, 0.6);
    Image truth = scene.image().with(scene.image().metadata().time(time()).energy(energy()));
    int[] rollBins =
        september ? new int[] {64, 64, 64, 64, 38, 24} : new int[] {64, 64, 64, 36, 22, 14};
    return Rhessi.simulate(truth).rollBins(rollBins).counts(counts).poisson(seed);
  }

  /** The paper's data, method and stop, beside those of a result. */
  public Table compare(Observation used, Result result) {
    String source = (used.data.simulated() ? "SIMULATED " : "") + used.data.kind();
    String total =
        result.problem().noise() == Noise.POISSON
            ? Text.format("%.0f", result.problem().total())
            : "not counts";
    String stopped =
        result.iterations()
            + (result.stopReason() == StopReason.RULE_MET ? "" : " (the rule did not fire)");
    return TableStart.create(
        "The paper and this run",
        StringColumn.create(
            "item",
            "data",
            "interval",
            "band",
            "detectors",
            "N",
            "counts",
            "algorithm",
            "stop",
            "classical rules"),
        StringColumn.create(
            "paper",
            "calibrated event list",
            time().toString(),
            energy().toString(),
            Collimators.range(3, 8).toString(),
            "" + bins,
            Text.format("%.0f", counts),
            "EM + cbr",
            "" + stop,
            this == SEPTEMBER_2002 ? "only Pearson's fired, after 1000" : "none fired"),
        StringColumn.create(
            "here",
            source,
            used.time().toString(),
            used.energy().toString(),
            used.detectors().toString(),
            "" + result.problem().size(),
            total,
            result.method() + " + " + result.rule(),
            stopped,
            classical(result)));
  }

  private static String classical(Result result) {
    StringJoiner words = new StringJoiner("; ").setEmptyValue("not watched");
    for (StoppingRule rule : Stop.classical(result.problem().noise())) {
      OptionalInt stop = result.stops().get(rule.name());
      if (stop != null) {
        words.add(
            rule
                + (stop.isPresent()
                    ? " fired at " + stop.getAsInt()
                    : " did not fire in " + result.last().iterations()));
      }
    }
    return words.toString();
  }

  /** The SolarSoft commands that should export this flare's event list. They have not been run. */
  public String exportRecipe() {
    DateTimeFormatter idl =
        DateTimeFormatter.ofPattern("d-MMM-uuuu HH:mm:ss", Locale.ENGLISH).withZone(ZoneOffset.UTC);
    return Text.format(
        """
        o = hsi_calib_eventlist()
        o->set, im_time_interval=['%s', '%s'], im_energy_binning=[%s, %s]
        o->set, det_index_mask=[0,0,1,1,1,1,1,1,0], use_phz_stacker=1, use_flare_xyoffset=1
        o->set, cbe_filename='hsi_calib_ev_%s.fits'
        o->write
        """,
        idl.format(start),
        idl.format(end),
        Text.number(low),
        Text.number(high),
        name().toLowerCase(Locale.ROOT));
  }
}
