package org.cbr4j.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Formatting that does not depend on the user's locale. */
public final class Text {
  private static final String SIMULATED = " (simulated data)";

  private Text() {}

  public static String format(String format, @Nullable Object... arguments) {
    return String.format(Locale.ROOT, format, arguments);
  }

  /** Six significant digits, without trailing zeros. */
  public static String number(double value) {
    return number(value, 6);
  }

  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    double size = Math.abs(value);
    return size == 0 || (size >= 1e-4 && size < 1e9)
        ? rounded.toPlainString()
        : rounded.toString().replace('E', 'e');
  }

  public static String shape(int[] shape) {
    return Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
  }

  /** The name of a table or a picture, which says so if its data are simulated. */
  public static String marked(String name, boolean simulated) {
    return simulated ? name + SIMULATED : name;
  }

  /** A table has nothing but its name to carry that mark. */
  public static boolean isMarked(String name) {
    return name.contains(SIMULATED);
  }

  /** As the text of an HTML element or attribute. */
  public static String html(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  /** A user's text, made short and printable for a message. */
  public static String quote(String text) {
    String cut = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return "'" + cut.replaceAll("\\p{Cc}", "?") + "'";
  }

  /** A plain decimal number, which Java's own parser would also find in "1f" or "0x1p3". */
  public static double parse(String text, double otherwise) {
    return text.matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?")
        ? Double.parseDouble(text)
        : otherwise;
  }
}
