package org.cbr4j.rhessi;

import static org.cbr4j.internal.Checks.bad;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.Measurements;
import org.cbr4j.flare.ModulationOperator;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Image;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Settings;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.finding.Kind;

/**
 * An ideal RHESSI: equal livetime in every bin of a detector, equal exposure for every detector, a
 * modulation amplitude of 0.75, and no background. It is immutable. Its observations are on the
 * scene's grid, and a perfect solution of their counts would be the scene's own values, unless it
 * has {@link #modelErrors}.
 */
public final class Simulator implements Cloneable {
  private static final double AMPLITUDE = 0.75;

  /** SolarSoft's phase stacker chose these for the flare of 20 February 2002. */
  private static final int[] DEFAULT_ROLL_BINS = {64, 64, 32, 32, 16, 12, 8, 6, 4};

  /** A scene with no date gets one on the day of the flare that the paper's scene mimics. */
  private static final TimeRange NOMINAL_TIME =
      new TimeRange(Instant.parse("2002-07-23T00:30:00Z"), Instant.parse("2002-07-23T00:31:00Z"));

  private static final EnergyBand NOMINAL_BAND = new EnergyBand(25, 50);

  private final Image scene;
  private List<Integer> detectors = Collimators.range(3, 8);
  private int[] rollBins = {};
  private int phaseBins = 12;
  private double counts = 1e5;
  private double gainError;
  private double harmonic;
  private double phaseError;

  Simulator(Image scene) {
    this.scene = scene;
    if (scene.shape().length != 2) {
      throw bad("a scene must have two dimensions, but its shape is %s", Text.shape(scene.shape()));
    }
    if (!Double.isFinite(Vectors.sum(scene.toArray()))) {
      Checks.nonNegative("scene", Vectors.map(scene.toArray(), Math::abs));
    }
    Checks.positive("the scene's brightest value", Vectors.max(scene.toArray()));
  }

  private Simulator with(Consumer<Simulator> change) {
    return Settings.copy(this::clone, change);
  }

  /** Uses the detectors from {@code first} to {@code last}. The default is 3 to 8. */
  public Simulator detectors(int first, int last) {
    return detectors(Collimators.range(first, last));
  }

  /** Uses any set of detectors, numbered from 1. */
  public Simulator detectors(List<Integer> chosen) {
    return with(s -> s.detectors = Collimators.checked(chosen));
  }

  /**
   * Sets the number of roll bins, for all detectors or for each. The defaults for detectors 1 to 9
   * are 64, 64, 32, 32, 16, 12, 8, 6 and 4.
   */
  public Simulator rollBins(int... bins) {
    Arrays.stream(bins)
        .forEach(count -> Checks.between("the number of roll bins", count, 1, Rhessi.MOST_ROWS));
    return with(s -> s.rollBins = bins.clone());
  }

  /** Sets the number of phase bins in each roll bin. The default is 12. */
  public Simulator phaseBins(int bins) {
    return with(s -> s.phaseBins = Checks.between("the number of phase bins", bins, 1, 1000));
  }

  /** Sets the expected total of the counts. The default is 10⁵. */
  public Simulator counts(double total) {
    return with(s -> s.counts = Checks.positive("the total counts", total));
  }

  /**
   * Makes the data with another instrument than the H that they come with, so that no image fits
   * them exactly. The random errors are drawn afresh for each seed.
   *
   * @param gains the standard deviation of each detector's relative gain, such as 0.05
   * @param secondHarmonic the amplitude of a modulation at twice the frequency, which visibilities
   *     do not see
   * @param phases the standard deviation of each roll bin's phase, in radians
   * @throws IllegalArgumentException if one is negative, the gains' is over 1, or the harmonic is
   *     over the first one's 0.75
   */
  public Simulator modelErrors(double gains, double secondHarmonic, double phases) {
    if (!(gains >= 0 && gains <= 1 && secondHarmonic >= 0 && secondHarmonic <= AMPLITUDE)) {
      throw bad(
          "the gains' error must be from 0 to 1 and the second harmonic from 0 to 0.75, but they are %s and %s",
          Text.number(gains), Text.number(secondHarmonic));
    }
    Checks.nonNegative("the phases' error", phases);
    return with(
        s -> {
          s.gainError = gains;
          s.harmonic = secondHarmonic;
          s.phaseError = phases;
        });
  }

  /** Simulates an event list with Poisson noise. */
  public Observation poisson(long seed) {
    Draws draws = new Draws(seed);
    return eventList(seed, bin -> bin.measuring(draws.poisson(bin.datum()), Double.NaN));
  }

  /** Simulates an event list with Gaussian noise of σ counts. */
  public Observation gaussian(double sigma, long seed) {
    Checks.positive("sigma", sigma);
    Draws draws = new Draws(seed);
    return eventList(seed, bin -> bin.measuring(bin.datum() + sigma * draws.normal(), sigma));
  }

  /** Returns an event list of the expected counts. Any model errors are drawn with the seed 1. */
  public Observation noiseless() {
    return eventList(1, bin -> bin);
  }

  /**
   * Simulates one visibility per roll bin. Its real and imaginary parts each have an error of this
   * fraction of the total flux.
   */
  public Observation visibilities(double relativeSigma, long seed) {
    double flux = Vectors.sum(values()) * pixelArea();
    double sigma = Checks.positive("the relative sigma", relativeSigma) * flux;
    List<Bin> bins =
        Lists.map(bins(new double[] {0, -Math.PI / 2}, 1), bin -> bin.scaled(1 / bin.weight()));
    List<Bin> actual = miscalibrated(bins, 2, seed);
    double[] mean = Vectors.scaled(expected(actual), pixelArea());
    Draws draws = new Draws(seed);
    List<Visibility> rows = new ArrayList<>();
    for (int i = 0; i < bins.size(); i += 2) {
      Bin bin = bins.get(i);
      double measuredFlux = flux * actual.get(i).weight();
      rows.add(
          new Visibility(
              bin.detector(),
              bin.kx() / (2 * Math.PI),
              bin.ky() / (2 * Math.PI),
              mean[i] - measuredFlux + sigma * draws.normal(),
              mean[i + 1] - measuredFlux + sigma * draws.normal(),
              sigma,
              measuredFlux));
    }
    return observe(
        new Visibilities(
            Map.of(new Visibilities.Slot(time(), band()), rows),
            origin(),
            scene.metadata().unit(),
            true));
  }

  private Observation eventList(long seed, UnaryOperator<Bin> noise) {
    List<Bin> bins =
        bins(Vectors.of(phaseBins, phase -> 2 * Math.PI * (phase + 0.5) / phaseBins), AMPLITUDE);
    double[] mean = withHarmonic(miscalibrated(bins, phaseBins, seed));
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
                    Kind.NEGATIVE_SCENE.finding(
                        "%d negative pixels of the scene were taken as 0", negative))));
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
          rollBins.length == 0 ? DEFAULT_ROLL_BINS[detector - 1] : rollBins[d % rollBins.length];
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

  /** Returns the rows with the model errors applied. Those are drawn independently of the noise. */
  private List<Bin> miscalibrated(List<Bin> bins, int binsPerRoll, long seed) {
    Draws draws = new Draws(~seed);
    double[] gains =
        Vectors.of(Collimators.COUNT + 1, detector -> Math.exp(gainError * draws.normal()));
    double[] shifts = Vectors.of(bins.size() / binsPerRoll, roll -> phaseError * draws.normal());
    return Lists.of(
        bins.size(),
        i ->
            bins.get(i)
                .scaled(gains[bins.get(i).detector()])
                .wave(1, shifts[i / binsPerRoll], bins.get(i).amplitude()));
  }

  private double[] withHarmonic(List<Bin> bins) {
    double[] first = expected(bins);
    if (harmonic == 0) {
      return first;
    }
    // Both harmonics' rows hold the unmodulated light, which counts only once.
    double[] second = expected(Lists.map(bins, bin -> bin.wave(2, 0, harmonic)));
    double flux = Vectors.sum(values());
    return Vectors.of(first.length, i -> first[i] + second[i] - bins.get(i).weight() * flux);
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
