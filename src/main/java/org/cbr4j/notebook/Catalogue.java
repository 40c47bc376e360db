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
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.internal.Text;

/** The API's types, for those who do not yet know which one they need. */
final class Catalogue {
  /** The packages are listed in the order in which data flow. */
  private static final List<String> PACKAGES =
      List.of("io", "rhessi", "stix", "image", "operator", "solve", "stop", "plot", "notebook");

  private static final String START =
      """
      Start from one of these:

        Solver.em().stopWhen(Stop.cbr()).solve(Rhessi.sample())
        Deconvolution.ofFwhm(DataFile.at("photo.tif").image(), 3).solveAll(Solver.adaptive())
        Solver.em().stopWhen(Stop.cbr()).solve(Problem.poisson(DataFile.at("H.csv").matrix(), DataFile.at("y.csv").vector()))

      """;

  private Catalogue() {}

  /** Returns the public types in the jar, or in the folder of classes. */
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

  private static Stream<Reference> references(Stream<Class<?>> types) {
    return types.flatMap(type -> Reference.read(type).stream());
  }

  static String overview() {
    return references(types().stream())
        .map(Reference::headline)
        .collect(
            Collectors.joining(
                "",
                START,
                "\nhelp(Image.class) lists a type's methods, and help(\"crop\") searches names and descriptions.\n"));
  }

  static String search(String word) {
    String wanted = word.strip().replaceAll("(?i)color", "colour").replaceAll("(?i)gray", "grey");
    // A long word's ending varies, as in deconvolve and deconvolution.
    String stem =
        Pattern.quote(
            wanted.matches("\\p{L}{8,}")
                ? wanted.substring(0, Math.max(6, wanted.length() - 3))
                : wanted);
    Predicate<String> inName = Pattern.compile("(?iu)" + stem).asPredicate(),
        inText = Pattern.compile("(?iu)(?<!\\p{L})" + stem).asPredicate();
    return references(
            types().stream().filter(type -> type.getSimpleName().equalsIgnoreCase(wanted)))
        .map(Reference::page)
        .findFirst()
        .or(
            () ->
                references(types().stream())
                    // A type with the word in its own name, or a method's, comes first.
                    .sorted(
                        Comparator.comparing(
                            type ->
                                type.entries.stream()
                                    .noneMatch(entry -> inName.test(entry.name()))))
                    .map(type -> matches(type, inName, inText))
                    .filter(found -> !found.isEmpty())
                    .reduce(String::concat))
        .orElse(
            "No type or method is named or described by "
                + Text.quote(word)
                + ". help() lists the types.\n");
  }

  /** Lists each member that matches, with its first sentence and any other that holds the word. */
  private static String matches(
      Reference type, Predicate<String> inName, Predicate<String> inText) {
    StringBuilder members = new StringBuilder();
    Set<String> listed = new HashSet<>();
    for (Reference.Entry entry : type.entries.subList(1, type.entries.size())) {
      // If several overloads only mention the word, one of them is enough.
      if (inName.test(entry.name())
          || (entry.sentences().stream().anyMatch(inText) && listed.add(entry.name()))) {
        members.append(entry.asMember(inText));
      }
    }
    Reference.Entry typeEntry = type.entries.get(0);

    return members.isEmpty()
            && typeEntry.sentences().stream().noneMatch(inText)
            && !inName.test(typeEntry.name())
        ? ""
        : typeEntry.name() + ": " + typeEntry.summary(inText) + "\n" + members;
  }
}
