package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.cbr4j.internal.Times;

/** An interval of UT, to the millisecond. */
public record TimeRange(Instant start, Instant end) {
  /** Rounds both ends, and checks their order. */
  public TimeRange {
    start = start.plusNanos(500_000).truncatedTo(ChronoUnit.MILLIS);
    end = end.plusNanos(500_000).truncatedTo(ChronoUnit.MILLIS);
    if (end.isBefore(start)) {
      throw bad("the interval ends at %s, before it starts at %s", end, start);
    }
  }

  /** Its length in seconds. */
  public double seconds() {
    return Times.seconds(start, end);
  }

  /** The instant halfway from its start to its end. */
  public Instant middle() {
    return start.plus(Duration.between(start, end).dividedBy(2));
  }

  /** Whether the two have more than an instant in common. */
  public boolean overlaps(TimeRange other) {
    return start.isBefore(other.end) && other.start.isBefore(end);
  }

  @Override
  public String toString() {
    String from = start.toString().replace('T', ' ').replace("Z", "");
    String to = end.toString().replace('T', ' ').replace("Z", "");
    return start.equals(end)
        ? from + " UT"
        : from + " to " + (to.startsWith(from.substring(0, 11)) ? to.substring(11) : to) + " UT";
  }
}
