package org.cbr4j.image;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Settings;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import org.jspecify.annotations.Nullable;

/** What an image shows and where it came from. It is immutable. */
public final class Metadata implements Cloneable {
  /** The metadata of an image of which nothing is known. */
  public static final Metadata NONE = new Metadata();

  static {
    MadePsf.OF.define(about -> Optional.ofNullable(about.made));
    MadePsf.MARK.define(mark -> about -> about.with(m -> m.made = mark));
  }

  private String title = "";
  private String unit = "";
  private Frame frame = Frame.PLAIN;
  private Axes axes = Axes.NONE;
  private boolean simulated;
  private @Nullable MadePsf made;
  private @Nullable TimeRange time;
  private @Nullable EnergyBand energy;
  private @Nullable Observer observer;
  private @Nullable Provenance provenance;
  private @Nullable Origin origin;
  private List<Finding> findings = List.of();
  private List<String> cards = List.of();
  private List<String> wcsTables = List.of();

  /** What the coordinates mean, and which way up the image is drawn. */
  public enum Frame {
    /** Any unit, with the first row at the bottom, as in FITS. */
    PLAIN,
    /** Pixels, with the first row at the top, as in PNG or a printed matrix. */
    TOP_DOWN,
    /** Helioprojective arcseconds as its observer sees them, with the first row southernmost. */
    SOLAR
  }

  /**
   * The data that a flare's image was made from.
   *
   * @param file the name of their file
   * @param background how many of the counts the background accounts for
   * @param notes what was assumed or left out
   */
  public record Origin(String file, double counts, double background, List<String> notes) {
    /** Copies the notes. */
    public Origin {
      notes = List.copyOf(notes);
    }
  }

  private Metadata() {}

  private Metadata with(Consumer<Metadata> change) {
    return Settings.copy(this::clone, change);
  }

  /** The heading of its picture; empty for a default one. */
  public String title() {
    return title;
  }

  /** With a heading. Unless that is empty, it takes the place of any card TITLE. */
  public Metadata title(String value) {
    return with(m -> m.title = value)
        .cards(Lists.filter(cards, card -> value.isEmpty() || !card.startsWith("TITLE ")));
  }

  /** The unit of the values, as in FITS's BUNIT; empty if unknown. */
  public String unit() {
    return unit;
  }

  /** With a unit. */
  public Metadata unit(String value) {
    return with(m -> m.unit = value);
  }

  /** What the coordinates mean. */
  public Frame frame() {
    return frame;
  }

  /** With another meaning for the coordinates. */
  public Metadata frame(Frame value) {
    return with(m -> m.frame = value);
  }

  /** What the dimensions mean, and the pixels' physical size. */
  public Axes axes() {
    return axes;
  }

  /** With other axes. */
  public Metadata axes(Axes value) {
    return with(m -> m.axes = value);
  }

  /** Whether it is a simulation, or was reconstructed from one. */
  public boolean simulated() {
    return simulated;
  }

  /** Marked as simulated, or not. */
  public Metadata simulated(boolean value) {
    return with(m -> m.simulated = value);
  }

  /** When it was observed. */
  public Optional<TimeRange> time() {
    return Optional.ofNullable(time);
  }

  /** With a time, or with none. */
  public Metadata time(@Nullable TimeRange value) {
    return with(m -> m.time = value);
  }

  /** At what energy it was observed. */
  public Optional<EnergyBand> energy() {
    return Optional.ofNullable(energy);
  }

  /** With an energy band, or with none. */
  public Metadata energy(@Nullable EnergyBand value) {
    return with(m -> m.energy = value);
  }

  /** From where the Sun was seen, if not from Earth. */
  public Optional<Observer> observer() {
    return Optional.ofNullable(observer);
  }

  /** With an observer, or with none for Earth. */
  public Metadata observer(@Nullable Observer value) {
    return with(m -> m.observer = value);
  }

  /** How it was reconstructed. */
  public Optional<Provenance> provenance() {
    return Optional.ofNullable(provenance);
  }

  /** With a provenance, or with none. */
  public Metadata provenance(@Nullable Provenance value) {
    return with(m -> m.provenance = value);
  }

  /** The data that it was made from, if they were STIX's. */
  public Optional<Origin> origin() {
    return Optional.ofNullable(origin);
  }

  /** With an origin, or with none. */
  public Metadata origin(@Nullable Origin value) {
    return with(m -> m.origin = value);
  }

  /** What a reader should know before trusting it. */
  public List<String> warnings() {
    return Findings.messages(findings);
  }

  /**
   * The warnings with their kinds. A file stores only the words, so one that is read back is of the
   * kind "other".
   */
  public List<Finding> findings() {
    return findings;
  }

  /** With these warnings and kinds. */
  public Metadata findings(List<Finding> value) {
    return with(m -> m.findings = List.copyOf(value));
  }

  /** The cards of another program's FITS header, WCS included, which are written back as read. */
  public List<String> cards() {
    return cards;
  }

  /** With these FITS cards. */
  public Metadata cards(List<String> value) {
    return with(m -> m.cards = List.copyOf(value));
  }

  /**
   * The FITS extensions with the look-up tables of its WCS, as stored: a character for each byte.
   */
  public List<String> wcsTables() {
    return wcsTables;
  }

  /**
   * With these extensions. Without any, the cards that refer to tables of distortion are not
   * written.
   */
  public Metadata wcsTables(List<String> value) {
    return with(m -> m.wcsTables = List.copyOf(value));
  }

  private List<Object> fields() {
    return List.of(
        title,
        unit,
        frame,
        axes,
        simulated,
        time(),
        energy(),
        observer(),
        provenance(),
        origin(),
        warnings(),
        cards,
        wcsTables);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Metadata that && fields().equals(that.fields());
  }

  @Override
  public int hashCode() {
    return fields().hashCode();
  }

  @Override
  public String toString() {
    return Stream.of(simulated ? "SIMULATED" : null, title, time, energy, provenance, unit)
        .filter(Objects::nonNull)
        .map(Object::toString)
        .filter(text -> !text.isEmpty())
        .collect(Collectors.joining("; "));
  }
}
