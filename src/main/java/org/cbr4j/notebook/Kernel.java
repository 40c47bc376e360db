package org.cbr4j.notebook;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import jdk.jshell.JShell;
import org.jspecify.annotations.Nullable;

/**
 * The running kernel, reached by reflection. JJava and IJava have the same methods in different
 * packages, and a class that named either would fail to load everywhere else.
 */
final class Kernel {
  /** The class and static method that give the kernel, and the class whose statics display. */
  private record Flavour(String holder, String getter, String statics) {}

  private static final List<Flavour> FLAVOURS =
      List.of(
          new Flavour(
              "org.dflib.jjava.jupyter.kernel.BaseKernel",
              "notebookKernel",
              "org.dflib.jjava.jupyter.kernel.BaseNotebookStatics"),
          new Flavour(
              "org.dflib.jjava.JJava", "getKernelInstance", "org.dflib.jjava.runtime.Display"),
          new Flavour(
              "io.github.spencerpark.ijava.IJava",
              "getKernelInstance",
              "io.github.spencerpark.ijava.runtime.Display"));

  private final Object instance;
  private final Class<?> statics;

  private Kernel(Object instance, Class<?> statics) {
    this.instance = instance;
    this.statics = statics;
  }

  static Optional<Kernel> find() {
    return FLAVOURS.stream().flatMap(flavour -> find(flavour).stream()).findFirst();
  }

  private static Optional<Kernel> find(Flavour flavour) {
    try {
      Class<?> statics = Class.forName(flavour.statics());
      return Optional.ofNullable(
              Class.forName(flavour.holder()).getMethod(flavour.getter()).invoke(null))
          .map(instance -> new Kernel(instance, statics));
    } catch (ReflectiveOperationException e) {
      return Optional.empty();
    }
  }

  /** {@code render} gives a value's forms by MIME type. */
  void register(Class<?> type, Function<Object, Map<String, String>> render) {
    try {
      Object registration = call(call(instance, "getRenderer"), "createRegistration", type);
      call(
          registration,
          "preferring",
          (Object) new String[] {"image/png", "text/html", "text/plain"});
      Method register =
          Stream.of(registration.getClass().getMethods())
              .filter(method -> method.getName().equals("register"))
              .findFirst()
              .orElseThrow();
      Class<?> function = register.getParameterTypes()[0];
      register.invoke(
          registration,
          Proxy.newProxyInstance(
              function.getClassLoader(),
              new Class<?>[] {function},
              (proxy, method, arguments) -> {
                if (method.getDeclaringClass() == Object.class) {
                  return method.invoke(render, arguments);
                }
                Object container = call(arguments[1], "getOutputContainer");
                Method put = container.getClass().getMethod("putData", String.class, Object.class);
                for (Map.Entry<String, String> form : render.apply(arguments[0]).entrySet()) {
                  put.invoke(container, form.getKey(), form.getValue());
                }
                return null;
              }));
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  /** Returns the JShell that runs the cells. IJava exposes it only through its evaluator. */
  Optional<JShell> shell() {
    try {
      if (Stream.of(instance.getClass().getMethods())
          .anyMatch(method -> method.getName().equals("getJShell"))) {
        return Optional.of((JShell) call(instance, "getJShell"));
      }
      Field evaluator = instance.getClass().getDeclaredField("evaluator");
      evaluator.setAccessible(true);
      return Optional.of((JShell) call(evaluator.get(instance), "getShell"));
    } catch (ReflectiveOperationException e) {
      return Optional.empty();
    }
  }

  /** Shows a value, or replaces the display with this id, and returns the id. */
  String display(@Nullable String id, Object value) {
    try {
      if (id == null) {
        return (String) statics.getMethod("display", Object.class).invoke(null, value);
      }
      statics.getMethod("updateDisplay", String.class, Object.class).invoke(null, id, value);
      return id;
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private static Object call(Object target, String name, Object... arguments)
      throws ReflectiveOperationException {
    return target
        .getClass()
        .getMethod(name, Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new))
        .invoke(target, arguments);
  }

  private static IllegalStateException unsupported(ReflectiveOperationException cause) {
    return new IllegalStateException(
        "this kernel's display interface is not that of JJava 1.0 or IJava 1.3", cause);
  }
}
