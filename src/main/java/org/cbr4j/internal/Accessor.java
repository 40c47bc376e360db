package org.cbr4j.internal;

import java.lang.invoke.MethodHandles;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets the library's other packages reach what a type of the API keeps from users, as the JDK's
 * SharedSecrets does. The type defines the function as it is initialised.
 */
public final class Accessor<A, B> {
  private final Class<?> owner;
  private @Nullable Function<A, B> function;

  public Accessor(Class<?> owner) {
    this.owner = owner;
  }

  public void define(Function<A, B> definition) {
    function = definition;
  }

  public B apply(A argument) {
    if (function == null) {
      try {
        MethodHandles.lookup().ensureInitialized(owner);
      } catch (IllegalAccessException e) {
        throw new LinkageError(owner + " is not public", e);
      }
    }
    return Objects.requireNonNull(function).apply(argument);
  }
}
