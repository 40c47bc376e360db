package org.cbr4j.internal;

import java.util.function.Consumer;

/**
 * The state behind an immutable object. It changes only between being copied and being handed on.
 */
public abstract class Settings<S extends Settings<S>> implements Cloneable {
  /** A copy with a change. No field can be forgotten, as it could in a copy by hand. */
  public final S with(Consumer<S> change) {
    return copy(this::clone, change);
  }

  /** The same for a public type, which must not show {@link #with}. Pass it {@code this::clone}. */
  @SuppressWarnings("unchecked")
  public static <T> T copy(Cloner original, Consumer<T> change) {
    try {
      T copy = (T) original.copy();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  /** An object's own {@code clone}. */
  public interface Cloner {
    Object copy() throws CloneNotSupportedException;
  }
}
