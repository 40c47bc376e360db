package org.cbr4j.internal;

import java.util.function.Consumer;

/**
 * The state behind an immutable object. It changes only between being copied and being handed on.
 */
public abstract class Settings<S extends Settings<S>> implements Cloneable {
  /** A copy with a change. No field can be forgotten, as it could in a copy by hand. */
  @SuppressWarnings("unchecked")
  public final S with(Consumer<S> change) {
    try {
      S copy = (S) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
