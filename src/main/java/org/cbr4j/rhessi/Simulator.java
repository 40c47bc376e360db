package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;
import static org.cbr4j.solve.internal.Findings.finding;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.cbr4j.flare.internal.Bin;
import org.cbr4j.flare.internal.Measurements;
import org.cbr4j.flare.internal.ModulationOperator;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/**
 * An ideal RHESSI: equal livetime in every bin of a detector, equal exposure for every detector, a
 * modulation amplitude of 0.75, and no background. It is immutable. Its observations are on the
 * scene's grid, and a perfect solution of their counts would be the scene's own values.
 */
public final class Simulator {
  private static final double AMPLITUDE = 0.75;

  /** As SolarSoft's phase stacker chose them for the flare of 20 February 2002. */
  private static final int[] USUAL_ROLL_BINS = {64, 64, 32, 32, 16, 12, 8, 6, 4};

  /** A scene with no date gets one on the day of the flare that the paper's scene mimics. */
  private static final TimeRange NOMINAL_TIME =
      new TimeRange(Instant.parse("2002-07-23T00:30:00Z"), Instant.parse("2002-07-23T00:31:00Z"));

  private static final EnergyBand NOMINAL_BAND = new EnergyBand(25, 50);

  private final Image scene;
  private final List<Integer> detectors;
  private final int[] rollBins;
  private final int phaseBins;
  private final double counts;

  Simulator(Image scene) {
    this(scene, Collimators.range(3, 8), new int[0], 12, 1e5);
    if (scene.shape().length != 2) {
      throw bad("a scene must have two dimensions, but its shape is %s", Text.shape(scene.shape()));
    }
    if (!Double.isFinite(Vectors.sum(scene.toArray()))) {
      Checks.nonNegative("scene", Vectors.map(scene.toArray(), Math::abs));
    }
    Checks.positive("the scene's brightest value", Vectors.max(scene.toArray()));
  }

  private Simulator(
      Image scene, List<Integer> detectors, int[] rollBins, int phaseBins, double counts) {
    this.scene = scene;
    this.detectors = detectors;
    this.rollBins = rollBins;
    this.phaseBins = phaseBins;
    this.counts = counts;
  }

  /** The detectors from {@code first} to {@code last}; 3 to 8 unless set. */
  public Simulator detectors(int first, int last) {
    return detectors(Collimators.range(first, last));
  }

  /** Any set of detectors, numbered from 1. */
  public Simulator detectors(List<Integer> chosen) {
    return new Simulator(scene, Collimators.checked(chosen), rollBins, phaseBins, counts);
  }

  /**
   * Roll bins: one number for all, or one a detector. Unless set, 64 64 32 32 16 12 8 6 4 for 1 to
   * 9.
   */
  public Simulator rollBins(int... bins) {
    Arrays.stream(bins)
        .forEach(count -> Checks.between("the number of roll bins", count, 1, Rhessi.MOST_ROWS));
    return new Simulator(scene, detectors, bins.clone(), phaseBins, counts);
  }

  /** Phase bins in each roll bin; 12 unless set. */
  public Simulator phaseBins(int bins) {
    return new Simulator(
        scene,
        detectors,
        rollBins,
        Checks.between("the number of phase bins", bins, 1, 1000),
        counts);
  }

  /** The expected total of the counts; 10⁵ unless set. */
  public Simulator counts(double total) {
    return new Simulator(
        scene, detectors, rollBins, phaseBins, Checks.positive("the total counts", total));
  }

  /** An event list with Poisson noise. */
  public Observation poisson(long seed) {
    Draws draws = new Draws(seed);
    return eventList(bin -> bin.measuring(draws.poisson(bin.datum()), Double.NaN));
  }

  /** The same bins with Gaussian noise of σ counts. */
  public Observation gaussian(double sigma, long seed) {
    Checks.positive("sigma", sigma);
    Draws draws = new Draws(seed);
    return eventList(bin -> bin.measuring(bin.datum() + sigma * draws.normal(), sigma));
  }

  /** An event list that holds the expected counts themselves. */
  public Observation noiseless() {
    return eventList(bin -> bin);
  }

  /** One visibility a roll bin, each part with an error of this fraction of the total flux. */
  public Observation visibilities(double relativeSigma, long seed) {
    double flux = Vectors.sum(values()) * pixelArea();
    double sigma = Checks.positive("the relative sigma", relativeSigma) * flux;
    List<Bin> bins =
        bins(new double[] {0, -Math.PI / 2}, 1).stream()
            .map(bin -> bin.scaled(1 / bin.weight()))
            .toList();
    double[] mean = Vectors.scaled(expected(bins), pixelArea());
    Draws draws = new Draws(seed);
    List<Visibility> rows = new ArrayList<>();
    for (int i = 0; i < bins.size(); i += 2) {
      Bin bin = bins.get(i);
      rows.add(
          new Visibility(
              bin.detector(),
              bin.kx() / (2 * Math.PI),
              bin.ky() / (2 * Math.PI),
              mean[i] - flux + sigma * draws.normal(),
              mean[i + 1] - flux + sigma * draws.normal(),
              sigma,
              flux));
    }
    return observe(
        new Visibilities(
            Map.of(new Visibilities.Slot(time(), band()), rows),
            origin(),
            scene.metadata().unit(),
            true));
  }

  private Observation eventList(UnaryOperator<Bin> noise) {
    List<Bin> bins =
        bins(Vectors.of(phaseBins, phase -> 2 * Math.PI * (phase + 0.5) / phaseBins), AMPLITUDE);
    double[] mean = expected(bins);
    double scale = counts / Vectors.sum(mean);
    List<Bin> measured =
        Lists.of(
            mean.length,
            i -> noise.apply(bins.get(i).scaled(scale).measuring(mean[i] * scale, Double.NaN)));
    long negative = Arrays.stream(scene.toArray()).filter(value -> value < 0).count();
    return observe(
        new EventList(
            measured,
            origin(),
            time(),
            band(),
            1 / pixelArea(),
            scene.metadata().unit(),
            true,
            negative == 0
                ? List.of()
                : List.of(
                    finding(
                        "negative-scene",
                        "%d negative pixels of the scene were taken as 0",
                        negative))));
  }

  private List<Bin> bins(double[] phases, double amplitude) {
    if (rollBins.length > 1 && rollBins.length != detectors.size()) {
      throw bad(
          "there are %d numbers of roll bins for %d detectors: give one, or one each",
          rollBins.length, detectors.size());
    }
    List<Bin> bins = new ArrayList<>();
    for (int d = 0; d < detectors.size(); d++) {
      int detector = detectors.get(d);
      int rolls =
          rollBins.length == 0 ? USUAL_ROLL_BINS[detector - 1] : rollBins[d % rollBins.length];
      Checks.between(
          "the number of bins", bins.size() + (long) rolls * phases.length, 1, Rhessi.MOST_ROWS);
      for (int roll = 0; roll < rolls; roll++) {
        double angle = 2 * Math.PI * (roll + 0.5) / rolls;
        for (double phase : phases) {
          bins.add(
              new Bin(
                  detector,
                  Collimators.kx(detector, angle),
                  Collimators.ky(detector, angle),
                  phase,
                  1.0 / rolls,
                  amplitude,
                  0,
                  0,
                  Double.NaN));
        }
      }
    }
    return bins;
  }

  private Observation observe(Measurements data) {
    return new Observation(data).detectors(detectors).grid(scene.grid());
  }

  private double[] expected(List<Bin> bins) {
    return new ModulationOperator(bins, origin(), scene.grid()).apply(values());
  }

  /** A cleaned map has negative residuals, which no source could emit. */
  private double[] values() {
    return Vectors.map(scene.toArray(), value -> Math.max(0, value));
  }

  private double pixelArea() {
    return Math.pow(scene.grid().pixelSize(), 2);
  }

  private Point origin() {
    return new Point(scene.grid().centerX(), scene.grid().centerY());
  }

  private TimeRange time() {
    return scene.metadata().time().orElse(NOMINAL_TIME);
  }

  private EnergyBand band() {
    return scene.metadata().energy().orElse(NOMINAL_BAND);
  }

  @Override
  public String toString() {
    return Text.format(
        "Simulator of %s counts through detectors %s, on %s",
        Text.number(counts), detectors, scene.grid());
  }
}
