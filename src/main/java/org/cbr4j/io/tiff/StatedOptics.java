package org.cbr4j.io.tiff;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;

/** The microscope's settings that a file states, in OME's terms, collected as FITS cards. */
final class StatedOptics {
  private static final Map<String, Double> IMMERSIONS =
      Map.of("Air", 1.0, "Water", 1.333, "WaterDipping", 1.333, "Glycerol", 1.47, "Oil", 1.515);

  private final Map<String, Object> values = new LinkedHashMap<>();

  /** A later value replaces an earlier one, unless it is missing or impossible. */
  void put(String key, double value) {
    if (value > 0 && Double.isFinite(value)) {
      values.put(key, value);
    }
  }

  void immersion(String name) {
    put("IMMINDEX", IMMERSIONS.getOrDefault(name, Double.NaN));
  }

  /** Records the acquisition mode of a channel, counted from 1. */
  void mode(int channel, String name) {
    if (name.matches("\\w{1,60}")) {
      values.put("ACQMOD" + channel, "'" + name + "'");
    }
  }

  List<String> cards() {
    return Lists.map(
        values.entrySet(),
        each ->
            each.getValue() instanceof String text
                ? Text.format("%-8s= %s", each.getKey(), text)
                : HeaderCards.card(each.getKey(), each.getValue()));
  }
}
