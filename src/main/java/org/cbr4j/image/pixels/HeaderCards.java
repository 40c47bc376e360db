package org.cbr4j.image.pixels;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import nom.tam.fits.HeaderCard;
import org.cbr4j.internal.Text;

/** The values of the FITS cards that an image carries. */
public final class HeaderCards {
  private static final Pattern PADDED = Pattern.compile("(PC|CD|PV)0*(\\d+)(?:_0*|00)(\\d+)");
  private final Map<String, String> values = new HashMap<>();

  public HeaderCards(List<String> cards) {
    for (String card : cards) {
      if (card.startsWith("=", 8)) {
        try {
          HeaderCard parsed = HeaderCard.create(card.substring(0, Math.min(80, card.length())));
          values.put(modern(parsed.getKey()), Objects.toString(parsed.getValue(), "").strip());
        } catch (IllegalArgumentException e) {
          // A card that breaks the standard is carried along, but says nothing to us.
        }
      }
    }
  }

  /** Early drafts of the WCS standard wrote PC1_1 as PC001001 or PC01_01, and PV2_1 as PROJP1. */
  private static String modern(String key) {
    Matcher padded = PADDED.matcher(key);
    return padded.matches() ? padded.replaceFirst("$1$2_$3") : key.replaceFirst("^PROJP", "PV2_");
  }

  /** The first such key whose value is a number other than 0. */
  public Optional<String> nonZero(String keyPattern) {
    return values.keySet().stream()
        .filter(key -> key.matches(keyPattern) && number(key, 0) != 0)
        .sorted()
        .findFirst();
  }

  public boolean hasAny(String keyPattern) {
    return values.keySet().stream().anyMatch(key -> key.matches(keyPattern));
  }

  /** Returns a card's value, or "" if there is no such card. */
  public String text(String key) {
    return values.getOrDefault(key, "");
  }

  public double number(String key, double otherwise) {
    return Text.parse(text(key).replaceAll("[Dd]", "E"), otherwise);
  }

  public static String card(String key, Object value) {
    return Text.format("%-8s= %20s", key, value);
  }

  /** Whether the WCS corrects distortion by tables, which lie in other extensions. */
  public static boolean hasTabulatedDistortion(List<String> cards) {
    return cards.stream().anyMatch(card -> card.matches("(?i)(C[PQ]DIS|D2IMDIS)\\d.*LOOKUP.*"));
  }
}
