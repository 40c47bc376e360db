package org.cbr4j.io.fits;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Axes;
import org.cbr4j.image.EnergyBand;
import org.cbr4j.image.Metadata;
import org.cbr4j.image.Observer;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.TimeRange;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Times;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;

/** An image's metadata as FITS keywords, which serve both as header cards and as table columns. */
final class MetadataKeys {
  static final List<String> TEXTS =
      List.of(
          "TITLE",
          "BUNIT",
          "CBRFRAME",
          "DATE-OBS",
          "DATE-END",
          "ALGORITH",
          "RULE",
          "STOPREAS",
          "WARNINGS",
          "CBROBSVR",
          "CBRAXES",
          "CBRVUNIT",
          "CBRINPUT",
          "CBRNOTES");
  static final List<String> NUMBERS =
      List.of(
          "SIMULATE",
          "ENERGY_L",
          "ENERGY_H",
          "TAU",
          "NITER",
          "CBROBLON",
          "CBROBLAT",
          "CBROBDIS",
          "CBRVOXX",
          "CBRVOXY",
          "CBRVOXZ",
          "CBRTSTEP",
          "CBRCOUNT",
          "CBRBACKG");
  static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final Pattern ESCAPE = Pattern.compile("%([0-9A-F]{4})");

  private MetadataKeys() {}

  /** Returns the keywords that have a value, which is a String or a Number. */
  static Map<String, Object> of(Metadata metadata) {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("TITLE", escape(metadata.title()));
    // Other programs read the unit, so it is escaped only if it would not read back the same.
    boolean plain =
        metadata.unit().matches("[!-~]([ -~]{0,30}[!-~])?")
            && !metadata.unit().endsWith("&")
            && !ESCAPE.matcher(metadata.unit()).find();
    keys.put("BUNIT", plain ? metadata.unit() : escape(metadata.unit()));
    keys.put("CBRFRAME", metadata.frame().name());
    keys.put("SIMULATE", metadata.simulated() ? 1 : 0);
    metadata
        .time()
        .ifPresent(
            time -> {
              keys.put("DATE-OBS", DATE.format(time.start()));
              keys.put("DATE-END", DATE.format(time.end()));
            });
    metadata
        .energy()
        .ifPresent(
            band -> {
              keys.put("ENERGY_L", band.low());
              keys.put("ENERGY_H", band.high());
            });
    metadata
        .provenance()
        .ifPresent(
            run -> {
              keys.put("ALGORITH", escape(run.method()));
              keys.put("RULE", escape(run.rule()));
              keys.put("TAU", run.tau());
              keys.put("NITER", run.iterations());
              keys.put("STOPREAS", run.stopReason().name());
            });
    metadata
        .observer()
        .ifPresent(
            observer -> {
              keys.put("CBROBSVR", escape(observer.telescope()));
              keys.put("CBROBLON", observer.longitude());
              keys.put("CBROBLAT", observer.latitude());
              keys.put("CBROBDIS", observer.distance());
            });
    metadata
        .origin()
        .ifPresent(
            origin -> {
              keys.put("CBRINPUT", escape(origin.file()));
              keys.put("CBRCOUNT", origin.counts());
              keys.put("CBRBACKG", origin.background());
              keys.put("CBRNOTES", joinLines(origin.notes()));
            });
    Axes axes = metadata.axes();
    keys.put("CBRAXES", axes.order());
    keys.put("CBRVOXX", axes.width());
    keys.put("CBRVOXY", axes.height());
    keys.put("CBRVOXZ", axes.depth());
    keys.put("CBRVUNIT", escape(axes.unit()));
    keys.put("CBRTSTEP", axes.seconds());
    keys.put("WARNINGS", joinLines(metadata.warnings()));
    keys.values().removeIf(value -> value.equals("") || value.equals(Double.NaN));
    return keys;
  }

  /** Missing keywords must be given as "" and NaN. */
  static Metadata read(UnaryOperator<String> text, ToDoubleFunction<String> number) {
    Metadata metadata =
        Metadata.NONE
            .title(unescape(text.apply("TITLE")))
            .unit(unescape(text.apply("BUNIT")))
            .frame(Metadata.Frame.valueOf(text.apply("CBRFRAME")))
            .simulated(number.applyAsDouble("SIMULATE") == 1)
            .findings(
                Lists.map(
                    splitLines(text.apply("WARNINGS")), words -> Kind.OTHER.finding("%s", words)));
    if (!Double.isNaN(number.applyAsDouble("CBRCOUNT"))) {
      metadata =
          metadata.origin(
              new Metadata.Origin(
                  unescape(text.apply("CBRINPUT")),
                  number.applyAsDouble("CBRCOUNT"),
                  number.applyAsDouble("CBRBACKG"),
                  splitLines(text.apply("CBRNOTES"))));
    }
    if (!text.apply("STOPREAS").isEmpty()) {
      metadata =
          metadata.provenance(
              new Provenance(
                  unescape(text.apply("ALGORITH")),
                  unescape(text.apply("RULE")),
                  number.applyAsDouble("TAU"),
                  (int) number.applyAsDouble("NITER"),
                  StopReason.valueOf(text.apply("STOPREAS"))));
    }
    if (!text.apply("CBROBSVR").isEmpty()) {
      metadata =
          metadata.observer(
              new Observer(
                  unescape(text.apply("CBROBSVR")),
                  number.applyAsDouble("CBROBLON"),
                  number.applyAsDouble("CBROBLAT"),
                  number.applyAsDouble("CBROBDIS")));
    }
    return metadata
        .axes(axes(text, number))
        .time(time(text.apply("DATE-OBS"), text.apply("DATE-END")))
        .energy(energy(number));
  }

  private static String joinLines(List<String> lines) {
    return lines.stream().map(MetadataKeys::escape).collect(Collectors.joining("|"));
  }

  private static List<String> splitLines(String text) {
    return Stream.of(text.split("\\|", -1))
        .filter(line -> !line.isEmpty())
        .map(MetadataKeys::unescape)
        .toList();
  }

  static Axes axes(UnaryOperator<String> text, ToDoubleFunction<String> number) {
    return Axes.NONE
        .order(text.apply("CBRAXES"))
        .voxel(
            number.applyAsDouble("CBRVOXX"),
            number.applyAsDouble("CBRVOXY"),
            number.applyAsDouble("CBRVOXZ"),
            unescape(text.apply("CBRVUNIT")))
        .seconds(number.applyAsDouble("CBRTSTEP"));
  }

  /**
   * Returns null unless the start is a full date and time, which other programs' headers often
   * lack.
   */
  static @Nullable TimeRange time(String start, String end) {
    try {
      Instant from = Times.parse(start, null);
      return new TimeRange(from, end.isEmpty() ? from : Times.parse(end, from));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  static @Nullable EnergyBand energy(ToDoubleFunction<String> number) {
    double low = number.applyAsDouble("ENERGY_L"), high = number.applyAsDouble("ENERGY_H");
    return low >= 0 && high >= low ? new EnergyBand(low, high) : null;
  }

  /** FITS holds printable ASCII alone, drops outer spaces, and gives ' and &amp; a meaning. */
  static String escape(String text) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean plain =
          c >= ' '
              && c <= '~'
              && "%|&'".indexOf(c) < 0
              && !(c == ' ' && (i == 0 || i == text.length() - 1));
      out.append(plain ? String.valueOf(c) : Text.format("%%%04X", (int) c));
    }
    return out.toString();
  }

  private static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            code ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
  }
}
