package org.cbr4j.internal;

import java.util.function.IntSupplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Words a message for its reader. A message marks each call that would cure it with braces, as in
 * {@code "give the gain ({gain(g)})"}. Java's users read the call, and a command's users its
 * option.
 */
public final class Wording {
  public static final Pattern CALL = Pattern.compile("\\{([A-Za-z][\\w.]*\\([^{}()]*\\))}");

  /** A process has one reader, and its messages are made on many threads. */
  private static volatile UnaryOperator<String> reader = call -> call;

  private Wording() {}

  /** Only the format is searched for calls, so a user's text among the arguments stays as it is. */
  public static String of(String format, @Nullable Object... arguments) {
    return Text.format(
        CALL.matcher(format)
            .replaceAll(call -> Matcher.quoteReplacement(reader.apply(call.group(1)))),
        arguments);
  }

  /** Runs a command, during which each call is named as {@code options} names it. */
  public static int during(UnaryOperator<String> options, IntSupplier command) {
    reader = options;
    try {
      return command.getAsInt();
    } finally {
      reader = call -> call;
    }
  }
}
