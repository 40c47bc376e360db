package org.cbr4j.io.fits;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import nom.tam.fits.Header;
import org.apache.commons.lang3.StringUtils;
import org.cbr4j.internal.Text;

/** The cards of an input's header that go into the output, verbatim. */
final class CarriedCards {
  private static final int CARD = 80;

  static final String RUN_KEYS = "SIMULATE|ALGORITH|RULE|TAU|NITER|STOPREAS|WARNINGS";

  /**
   * These cards describe the stored array or a run of ours, so they would be false of a new image.
   */
  private static final Pattern NOT_CARRIED =
      Pattern.compile(
          "SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|[PG]COUNT|BSCALE|BZERO|BLANK|BUNIT|CHECKSUM|DATASUM|DATAM(IN|AX)|EXTNAME|EXTVER|END|LONGSTRN|"
              + "TFIELDS|THEAP|T(TYPE|FORM)\\d+|Z(IMAGE|CMPTYPE|BITPIX|SIMPLE|TENSION|EXTEND|[PG]COUNT|QUANTIZ|DITHER0|BLANK|HECKSUM|DATASUM|(NAXIS|TILE|NAME|VAL)\\d*)|"
              + "CBR[A-Z]+|"
              + RUN_KEYS
              + "|");

  private CarriedCards() {}

  static String key(String card) {
    return card.substring(0, Math.min(8, card.length())).strip();
  }

  /** Two cards are the same if their keywords are, or for commentary, their whole text. */
  static String identity(String card) {
    return key(card).matches("COMMENT|HISTORY") ? card : card.split("=", 2)[0].strip();
  }

  static boolean isCarried(String card) {
    return !NOT_CARRIED.matcher(key(card)).matches();
  }

  /**
   * Returns a header's text with these cards appended verbatim. The library would reformat them.
   */
  static String append(Header generated, List<String> cards) {
    StringBuilder header = new StringBuilder();
    generated
        .iterator()
        .forEachRemaining(
            card -> header.append(card.getKey().equals("END") ? "" : card.toString()));
    for (String card : cards) {
      if (!isCarried(card)
          || IntStream.iterate(CARD, at -> at < card.length(), at -> at + CARD)
              .anyMatch(at -> !card.startsWith("CONTINUE", at))) {
        throw bad("%s is not a FITS card that can be carried over", Text.quote(card));
      }
      // FITS allows only ASCII, in which José is better written Jose than Jos?.
      header.append(StringUtils.stripAccents(card).replaceAll("[^ -~]", "?"));
      header.append(" ".repeat(Math.floorMod(-header.length(), CARD)));
    }
    header.append("END");
    header.append(" ".repeat(Math.floorMod(-header.length(), FitsFile.BLOCK)));
    return header.toString();
  }
}
