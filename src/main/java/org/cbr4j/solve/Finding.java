package org.cbr4j.solve;

/**
 * A warning with its kind, so that a program can test for it.
 *
 * @param kind a word that stays the same from release to release, such as "misfit" or "saturated".
 *     It is "other" for a warning that was given as bare text, or read back from a file
 * @param message the cause and its cure, in words that may change
 */
public record Finding(String kind, String message) {
  @Override
  public String toString() {
    return kind + ": " + message;
  }
}
