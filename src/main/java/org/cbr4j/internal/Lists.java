package org.cbr4j.internal;

import java.util.List;
import java.util.stream.Stream;

/** Immutable lists that are made from others. */
public final class Lists {
  private Lists() {}

  public static <T> List<T> plus(List<T> list, T more) {
    return join(list, List.of(more));
  }

  public static <T> List<T> join(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }
}
