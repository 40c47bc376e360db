package org.cbr4j.internal;

import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Immutable lists that are made from others. */
public final class Lists {
  private Lists() {}

  public static <T, R> List<R> map(Collection<T> items, Function<? super T, ? extends R> function) {
    return items.stream().<R>map(function).toList();
  }

  public static <T> List<T> filter(Collection<T> items, Predicate<? super T> test) {
    return items.stream().filter(test).toList();
  }

  public static <T> List<T> of(int size, IntFunction<? extends T> item) {
    return IntStream.range(0, size).<T>mapToObj(item).toList();
  }

  public static <T> List<T> plus(List<T> list, T more) {
    return join(list, List.of(more));
  }

  public static <T> List<T> join(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }
}
