package org.cbr4j.internal;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final Instant TIME = Instant.parse("2002-09-08T01:38:44Z");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2002-09-08T01:38:44",
        "2002-09-08t01:38:44.000z",
        "2002-09-08 01:38:44 UT",
        "2002/09/08 1:38:44",
        "8-Sep-2002 01:38:44",
        " 08-SEP-02 01:38:44 ",
        "8 September 2002, 01:38:44",
        "Sept 8, 2002 01:38:44",
        "2002-09-08T03:38:44+02:00",
        "01:38:44"
      })
  void readsTimesAsTyped(String text) {
    assertEquals(TIME, Times.parse(text, TIME.plusSeconds(600)));
  }

  @Test
  void aTimeOfDayMayLieAcrossMidnight() {
    assertEquals(Instant.parse("2002-09-07T23:59:00Z"), Times.parse("23:59", TIME));
  }

  @Test
  void refusesWhatIsUnclear() {
    assertRefused(() -> Times.parse("08/09/2002 01:38", TIME), "ambiguous");
    assertRefused(() -> Times.parse("2002-02-30 01:38", TIME), "cannot read", "2002-02-30");
    assertRefused(() -> Times.parse("25:00", TIME), "cannot read");
    assertRefused(() -> Times.parse("01:38", null), "needs a date");
  }
}
