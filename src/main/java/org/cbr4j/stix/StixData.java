package org.cbr4j.stix;

import static org.cbr4j.internal.Checks.bad;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cbr4j.flare.Bin;
import org.cbr4j.flare.Measurements;
import org.cbr4j.flare.Selection;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Point;
import org.cbr4j.image.TimeRange;
import org.cbr4j.image.pixels.CubeTables;
import org.cbr4j.image.pixels.Sun;
import org.cbr4j.internal.Lazy;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Wording;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Noise;
import org.jspecify.annotations.Nullable;

/**
 * Pixel data with their background and pointing, as rows of the plane-wave operator.
 *
 * @param fileShadow the shadow over the whole file, for images with too few counts to show their
 *     own
 * @param choiceWarnings warnings about what was chosen for the user
 * @param keepsQuietGrids whether fine grids that show only noise are imaged too
 * @param brightest the thermal counts of the file's brightest minute, if it can be imaged
 */
record StixData(
    PixelData pixels,
    Function<TimeRange, Pointing> pointing,
    Background background,
    @Nullable PixelRows askedRows,
    Shadow fileShadow,
    List<Finding> choiceWarnings,
    boolean keepsQuietGrids,
    Lazy<Optional<List<ColumnCounts>>> brightest)
    implements Measurements {
  /** The instrument team stops at r/E = 0.001 on rates, and r/E grows with the exposure. */
  private static final double TEAM_TAU = 0.001;

  StixData(PixelData pixels, Function<TimeRange, Pointing> pointing) {
    this(
        pixels,
        pointing,
        defaultBackground(pixels),
        null,
        shadowOfFile(pixels),
        List.of(),
        false,
        new Lazy<>(() -> new StixData(pixels, pointing).brightestColumns()));
  }

  private Optional<List<ColumnCounts>> brightestColumns() {
    Selection peak = Defaults.peak(this, Defaults.thermal(this));
    return fault(peak).isPresent() ? Optional.empty() : Optional.of(columns(peak));
  }

  static Background defaultBackground(PixelData pixels) {
    return pixels.simulated() ? Background.NONE : Background.TYPICAL;
  }

  /** Measures the shadow in the channels in which a flare stands highest over the background. */
  private static Shadow shadowOfFile(PixelData pixels) {
    PixelData.State state = pixels.frames().get(pixels.frames().size() / 2).state();
    int[] alike =
        IntStream.range(0, pixels.frames().size())
            .filter(
                f ->
                    pixels.frames().get(f).state().equals(state)
                        && pixels.fault(new int[] {f}).isEmpty())
            .toArray();
    List<EnergyBand> soft =
        pixels.channels().stream().filter(channel -> channel.low() >= 6).limit(6).toList();
    return alike.length == 0 || soft.isEmpty()
        ? new Shadow(Double.NaN, Double.NaN)
        : Shadow.of(pixels, defaultBackground(pixels), alike, soft);
  }

  StixData with(Function<TimeRange, Pointing> other) {
    return new StixData(
        pixels,
        other,
        background,
        askedRows,
        fileShadow,
        choiceWarnings,
        keepsQuietGrids,
        brightest);
  }

  StixData with(Background other) {
    return new StixData(
        pixels, pointing, other, askedRows, fileShadow, choiceWarnings, keepsQuietGrids, brightest);
  }

  StixData with(PixelRows rows) {
    return new StixData(
        pixels, pointing, background, rows, fileShadow, choiceWarnings, keepsQuietGrids, brightest);
  }

  StixData withWarnings(List<Finding> more) {
    return new StixData(
        pixels,
        pointing,
        background,
        askedRows,
        fileShadow,
        Lists.join(choiceWarnings, more),
        keepsQuietGrids,
        brightest);
  }

  StixData keepingQuietGrids() {
    return new StixData(
        pixels, pointing, background, askedRows, fileShadow, choiceWarnings, true, brightest);
  }

  @Override
  public String instrument() {
    return "STIX";
  }

  @Override
  public String kind() {
    return "pixel data";
  }

  @Override
  public Noise noise() {
    return Noise.POISSON;
  }

  @Override
  public boolean simulated() {
    return pixels.simulated();
  }

  @Override
  public Point origin() {
    return new Point(0, 0);
  }

  @Override
  public List<Integer> detectors() {
    return Subcollimator.ALL.stream().map(Subcollimator::group).distinct().toList();
  }

  @Override
  public List<TimeRange> times() {
    return pixels.times();
  }

  @Override
  public List<EnergyBand> energies() {
    return pixels.channels();
  }

  @Override
  public boolean hasChannels() {
    return true;
  }

  @Override
  public double response() {
    return 1;
  }

  @Override
  public String unit() {
    return "ct / (cm2 s keV arcsec2)";
  }

  @Override
  public Metadata metadata() {
    return Measurements.super.metadata().observer(pixels.observer());
  }

  PixelData.Frame frame(int index) {
    return pixels.frames().get(index);
  }

  int[] frames(Selection chosen) {
    Set<TimeRange> times = new HashSet<>(chosen.times());
    return IntStream.range(0, pixels.frames().size())
        .filter(f -> times.contains(frame(f).time()))
        .toArray();
  }

  /** Returns why the chosen time bins cannot make one image, if they cannot. */
  Optional<String> fault(Selection chosen) {
    return pixels.fault(frames(chosen));
  }

  PixelRows defaultRows() {
    return askedRows == null ? fileShadow.lit() : askedRows;
  }

  /** The selection must be one image with no {@link #fault}, here and in the methods below. */
  Shadow shadow(Selection chosen) {
    Shadow own = Shadow.of(pixels, background, frames(chosen), chosen.energies());
    return own.isConclusive() || frame(frames(chosen)[0]).state().lacksARow() ? own : fileShadow;
  }

  PixelRows rowsFor(Selection chosen) {
    return askedRows == null ? shadow(chosen).lit() : askedRows;
  }

  /** Returns the columns of every detector, whether it is chosen or not. */
  private List<ColumnCounts> columns(Selection chosen) {
    List<ColumnCounts> all =
        ColumnCounts.of(pixels, background, rowsFor(chosen), frames(chosen), chosen.energies());
    if (all.isEmpty()) {
      throw bad(
          "the %s row of pixels is off in %s: choose the other ({rows(..)})",
          rowsFor(chosen).name().toLowerCase(Locale.ROOT), chosen.span());
    }
    return all;
  }

  private static List<ColumnCounts> used(List<ColumnCounts> all, Selection chosen) {
    return Lists.filter(all, column -> chosen.detectors().contains(column.grids().group()));
  }

  /** Faint footpoints show in no one fine grid, but do in all together. */
  private int finest(Selection chosen, List<ColumnCounts> used, Supplier<FlareLocator> location) {
    int finest = keepsQuietGrids ? 0 : FlareLocator.finestWithSignal(used);
    return finest > used.get(0).grids().group() && !location.get().isCompact(chosen.band())
        ? finest
        : 0;
  }

  /** A faint source is sought beside its thermal one, and that beside the file's brightest. */
  FlareLocator locate(Selection chosen) {
    Pointing direction = pointing.apply(chosen.span());
    FlareLocator own = locate(columns(chosen), direction);
    if (own.isConfirmed()) {
      return own;
    }
    // A background file need not have the thermal band, and hardly matters in it.
    return thermal(chosen)
        .map(with(defaultBackground(pixels))::locate)
        .or(
            () ->
                brightest
                    .get()
                    .map(peak -> locate(peak, direction))
                    .filter(FlareLocator::isConfirmed))
        .map(own::guidedBy)
        .orElse(own);
  }

  /** Selects the same time in the thermal band, if the chosen band lies above that. */
  Optional<Selection> thermal(Selection chosen) {
    return Optional.of(chosen)
        .filter(hard -> hard.band().low() >= Defaults.THERMAL_BAND.high())
        .map(hard -> Defaults.nearestBand(this, hard, Defaults.THERMAL_BAND))
        .filter(soft -> soft.band().high() <= chosen.band().low());
  }

  FlareLocator locate(List<ColumnCounts> columns, Pointing direction) {
    return FlareLocator.of(columns, direction, new Sun(pixels.observer().distance(), 0, 0));
  }

  @Override
  public Metadata metadata(Selection chosen) {
    if (fault(chosen).isPresent()) {
      return Measurements.super.metadata(chosen);
    }
    List<ColumnCounts> used = used(columns(chosen), chosen);
    double counts = ColumnCounts.sum(used, ColumnCounts::counts),
        backgroundCounts = ColumnCounts.sum(used, ColumnCounts::background);
    List<String> notes =
        new ArrayList<>(List.of(background.describe(counts > 0 ? backgroundCounts / counts : 0)));
    notes.add(pointing.apply(chosen.span()).describe());
    int finest = finest(chosen, used, () -> locate(chosen));
    if (finest > used.get(0).grids().group()) {
      notes.add(
          Wording.of(
              "%s label %d show only noise, so they were left out of the image; to keep them, name the detectors ({detectors(..)})",
              CubeTables.QUIET_GRIDS, finest));
    }
    PixelRows rows = rowsFor(chosen);
    if (rows != PixelRows.BOTH) {
      notes.add(
          askedRows == null
              ? "The " + shadow(chosen) + ", so only the lit row is imaged"
              : "Only the " + rows.name().toLowerCase(Locale.ROOT) + " row of pixels is imaged");
    }
    if (frame(frames(chosen)[0]).isAttenuated()) {
      notes.add("The attenuator was in, and the counts are not corrected for it");
    }
    double added = leastVariance(chosen) - 1;
    if (added > 0.1) {
      notes.add(
          Text.format(
              "The counts were compressed on board, which adds %.0f%% to their variance",
              100 * added));
    }
    return Measurements.super
        .metadata(chosen)
        .origin(new Metadata.Origin(pixels.name(), counts, backgroundCounts, notes));
  }

  @Override
  public boolean hasStrayCounts() {
    return true;
  }

  @Override
  public double leastVariance(Selection chosen) {
    return 1 + pixels.roundingShare(frames(chosen), pixels.channelsOf(chosen.energies()));
  }

  @Override
  public Rows rows(Selection chosen, Grid grid) {
    Optional<String> fault = fault(chosen);
    if (fault.isPresent()) {
      return Rows.none(fault.get());
    }
    List<ColumnCounts> used = used(columns(chosen), chosen);
    if (used.stream().allMatch(column -> column.counts() == 0)) {
      return Rows.none("empty: it has no counts in detectors " + chosen.detectors());
    }
    Pointing direction = pointing.apply(chosen.span());
    Point center = new Point(grid.centerX(), grid.centerY());
    FlareLocator location = locate(chosen);
    Optional<OtherFlare> other =
        location.isFlare()
            ? OtherFlare.beyond(
                grid,
                location.place(),
                columns(chosen),
                direction,
                new Sun(pixels.observer().distance(), 0, 0))
            : Optional.empty();
    List<Bin> bins =
        Lists.map(
            used,
            column ->
                other
                    .map(flare -> flare.asBackground(column))
                    .orElse(column)
                    .row(direction, center));
    List<Finding> warnings =
        new ArrayList<>(
            other
                .map(flare -> List.of(flare.finding()))
                .orElseGet(() -> StixWarnings.ofFlare(location, grid)));
    warnings.addAll(direction.warnings());
    StixWarnings.ofBackground(this, chosen, used, location.isFlare()).ifPresent(warnings::add);
    warnings.addAll(StixWarnings.ofInstrument(this, chosen));
    warnings.addAll(choiceWarnings);
    double tau = TEAM_TAU * ColumnCounts.sum(used, ColumnCounts::exposure) / used.size();
    int finest = finest(chosen, used, () -> location);
    List<Bin> imaged = Lists.filter(bins, bin -> bin.detector() >= finest);
    return new Rows(imaged, Bin.counts(imaged), warnings, List.of(), tau, bins, direction.error());
  }
}
