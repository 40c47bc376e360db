package org.cbr4j.notebook;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.internal.Text;

/** The API's types, for those who do not yet know which one they need. */
final class Catalogue {
  /** In the order in which data flow. */
  private static final List<String> PACKAGES =
      List.of("io", "rhessi", "stix", "image", "operator", "solve", "stop", "plot", "notebook");

  private Catalogue() {}

  /** The public types of the jar, or of the folder of classes. */
  static List<Class<?>> types() {
    try {
      Path home =
          Path.of(Catalogue.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      if (Files.isDirectory(home)) {
        return typesIn(home);
      }
      try (FileSystem jar = FileSystems.newFileSystem(home)) {
        return typesIn(jar.getPath("/"));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (URISyntaxException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static List<Class<?>> typesIn(Path root) throws IOException, ClassNotFoundException {
    List<Class<?>> types = new ArrayList<>();
    for (String name : PACKAGES) {
      try (Stream<Path> files = Files.list(root.resolve("org/cbr4j/" + name))) {
        for (String file :
            files
                .map(each -> "" + each.getFileName())
                .filter(each -> each.matches("\\w+\\.class"))
                .sorted()
                .toList()) {
          Class<?> type =
              Class.forName(
                  "org.cbr4j." + name + "." + file.replace(".class", ""),
                  false,
                  Catalogue.class.getClassLoader());
          if (Modifier.isPublic(type.getModifiers())) {
            types.add(type);
          }
        }
      }
    }
    return types;
  }

  /** None for a type that is public only for our own use. */
  private static Stream<String> page(Class<?> type) {
    try {
      return Stream.of(Reference.of(type));
    } catch (IllegalArgumentException e) {
      return Stream.empty();
    }
  }

  static String overview() {
    return types().stream()
        .flatMap(Catalogue::page)
        .map(
            page ->
                page.lines().findFirst().orElse("").replaceFirst("^(\\w+)\\(.*?\\):", "$1:") + "\n")
        .collect(
            Collectors.joining(
                "",
                "",
                "\nhelp(Image.class) lists a type's methods, and help(\"crop\") finds a method.\n"));
  }

  static String search(String word) {
    List<Class<?>> types = types();
    String wanted = word.strip().toLowerCase(Locale.ROOT);
    Pattern method =
        Pattern.compile(
            "(?im)^  (?=\\S)(?:[^(\\n]* )?\\w*" + Pattern.quote(wanted) + "\\w*\\(.*\\n.*\\n");
    return types.stream()
        .filter(type -> type.getSimpleName().equalsIgnoreCase(wanted))
        .flatMap(Catalogue::page)
        .findFirst()
        .or(
            () ->
                types.stream()
                    .filter(
                        type ->
                            Stream.of(type.getDeclaredMethods())
                                .anyMatch(
                                    each ->
                                        each.getName().toLowerCase(Locale.ROOT).contains(wanted)))
                    .flatMap(
                        type ->
                            page(type)
                                .map(
                                    page ->
                                        method
                                            .matcher(page)
                                            .results()
                                            .map(found -> found.group())
                                            .collect(Collectors.joining()))
                                .filter(found -> !found.isEmpty())
                                .map(found -> type.getSimpleName() + "\n" + found))
                    .reduce(String::concat))
        .orElse(
            "No type or method has a name like "
                + Text.quote(word)
                + ". help() lists the types.\n");
  }
}
