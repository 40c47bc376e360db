package org.cbr4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class EveryKindTest {
  /** A call and the rest of its statement. */
  private static final Pattern ASSERTION = Pattern.compile("\\bassert(Found|Kinds)\\([^;]*");

  @Test
  void everyKindOfWarningHasATestInWhichItFires() throws IOException {
    StringBuilder calls = new StringBuilder();
    try (Stream<Path> files = Files.walk(Path.of("src/test/java"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        ASSERTION
            .matcher(Files.readString(file))
            .results()
            .forEach(call -> calls.append(call.group()).append(' '));
      }
    }
    assertEquals(
        List.of(),
        Stream.of(Kind.values()).filter(kind -> !isNamed(kind, calls)).toList(),
        "no assertFound or assertKinds names these kinds");
  }

  /** As a constant of Kind or a static import, and not as another enum's namesake. */
  private static boolean isNamed(Kind kind, CharSequence calls) {
    return Pattern.compile("[\\s(](Kind\\.)?" + kind.name() + "\\b").matcher(calls).find();
  }
}
