package org.cbr4j.io.fits;

import java.util.List;
import java.util.regex.Pattern;
import org.cbr4j.image.pixels.HeaderCards;
import org.cbr4j.internal.Lists;

/** The extensions on which a WCS may depend: Hubble's tables of distortion, and tabulated axes. */
final class LookupTables {
  private static final Pattern DISTORTION =
      Pattern.compile(
          "(C[PQ](DIS|ERR)|D[PQ])\\d[A-Z]?|D2IM(DIS|ERR)?\\d?|D2IMEXT|NPOLEXT|AXISCORR");

  private LookupTables() {}

  /** Returns the extensions that these cards refer to, verbatim. */
  static List<String> of(FitsFile file, List<String> cards) {
    return file.units().stream()
        .skip(1)
        .filter(unit -> cards.stream().anyMatch(card -> refersTo(card, unit.name())))
        .map(FitsFile.Unit::stored)
        .toList();
  }

  private static boolean refersTo(String card, String extension) {
    return switch (extension) {
      case "WCSDVARR", "D2IMARR" -> DISTORTION.matcher(CarriedCards.key(card)).matches();
      default ->
          card.startsWith("PS")
              && card.matches("(?i)PS\\d_0[A-Z]? *= *'" + Pattern.quote(extension) + " *'.*");
    };
  }

  /**
   * Drops the cards of tabulated distortion, since no program can read such a WCS without its
   * tables.
   */
  static List<String> withoutDistortion(List<String> cards) {
    return HeaderCards.hasTabulatedDistortion(cards)
        ? Lists.filter(cards, card -> !DISTORTION.matcher(CarriedCards.key(card)).matches())
        : cards;
  }
}
