package org.cbr4j.notebook;

import static org.cbr4j.internal.Checks.bad;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.DocTrees;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.cbr4j.internal.Lists;

/** A type's signatures and descriptions, read by the JDK from the sources that our jar carries. */
final class Reference {
  /** A type or a member, with the sentences of its description. */
  record Entry(String name, String signature, List<String> sentences) {
    /** Returns the first sentence, and any other that passes a test. */
    String summary(Predicate<String> test) {
      return String.join(
          " ", Lists.filter(sentences, each -> each.equals(sentences.get(0)) || test.test(each)));
    }

    String asMember(Predicate<String> test) {
      return "  " + signature + (sentences.isEmpty() ? "" : "\n      " + summary(test)) + "\n";
    }
  }

  private final Class<?> type;
  private final DocTrees docs;

  /** The first entry is the type itself, and its members follow. */
  final List<Entry> entries = new ArrayList<>();

  private String example = "";

  private Reference(Class<?> type, DocTrees docs) {
    this.type = type;
    this.docs = docs;
  }

  static String of(Class<?> type) {
    return read(type)
        .orElseThrow(
            () ->
                bad(
                    "%s is not part of cbr4j's API. Try help(Solver.class), or ./cbr docs",
                    type.getName()))
        .page();
  }

  /** Returns nothing for a type that is not ours, or is public only for our own use. */
  static Optional<Reference> read(Class<?> type) {
    Class<?> top = type.getNestHost();
    try (InputStream in =
        Reference.class.getResourceAsStream(
            "/META-INF/cbr4j/" + top.getName().replace('.', '/') + ".java")) {
      if (in == null) {
        return Optional.empty();
      }
      String source = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      JavaFileObject file =
          new SimpleJavaFileObject(
              URI.create("string:///" + top.getSimpleName() + ".java"),
              JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean lenient) {
              return source;
            }
          };
      JavacTask task =
          (JavacTask)
              ToolProvider.getSystemJavaCompiler()
                  .getTask(null, null, problem -> {}, List.of("-proc:none"), null, List.of(file));
      Reference reference = new Reference(type, DocTrees.instance(task));
      for (CompilationUnitTree unit : task.parse()) {
        unit.getTypeDecls().forEach(tree -> reference.find(TreePath.getPath(unit, tree)));
      }
      return Optional.of(reference).filter(found -> !found.entries.isEmpty());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void find(TreePath path) {
    if (!(path.getLeaf() instanceof ClassTree tree) || isHidden(path)) {
      return;
    }
    if (!tree.getSimpleName().contentEquals(type.getSimpleName())) {
      tree.getMembers().forEach(member -> find(new TreePath(path, member)));
      return;
    }
    String components =
        !type.isRecord()
            ? ""
            : Arrays.stream(type.getRecordComponents())
                .map(part -> part.getType().getSimpleName() + " " + part.getName())
                .collect(Collectors.joining(", ", "(", ")"));
    Matcher code = Pattern.compile("(?s)<pre>\\{@code\n(.*?) *}</pre>").matcher(comment(path));
    example = code.find() ? code.group(1).indent(3) + "\n" : "";
    entries.add(
        new Entry(
            type.getSimpleName(), type.getSimpleName() + components, sentences(comment(path))));
    if (type.isRecord()) {
      Arrays.stream(type.getRecordComponents()).forEach(part -> entries.add(component(part, path)));
    }
    for (Tree member : tree.getMembers()) {
      TreePath at = new TreePath(path, member);
      String signature = signature(member, type).replaceAll("@\\w+ ?", "");
      List<String> sentences = sentences(comment(at));
      if (!signature.isEmpty()
          && !isHidden(at)
          && (!sentences.isEmpty() || (type.isEnum() && member instanceof VariableTree))) {
        entries.add(
            new Entry(
                signature.replaceFirst("\\(.*", "").replaceFirst(".* ", ""), signature, sentences));
      }
    }
  }

  /** Returns the type's name and first sentence. */
  String headline() {
    return type.getSimpleName() + ": " + entries.get(0).summary(other -> false) + "\n";
  }

  String page() {
    StringBuilder text =
        new StringBuilder(
            entries.get(0).signature
                + ": "
                + entries.get(0).summary(other -> false)
                + "\n\n"
                + example);
    entries.stream().skip(1).forEach(entry -> text.append(entry.asMember(other -> false)));
    Arrays.stream(type.getMethods())
        .map(Method::getDeclaringClass)
        .map(
            parent ->
                parent.getName().startsWith("org.cbr4j.flare.")
                    ? parent.getInterfaces()[0]
                    : parent)
        .filter(parent -> parent != type && parent.getName().startsWith("org.cbr4j."))
        .map(Class::getSimpleName)
        .distinct()
        .sorted()
        .forEach(
            parent ->
                text.append("\nIt has more from " + parent + ": help(" + parent + ".class)\n"));
    return text.toString();
  }

  /** Returns "" for a member that is neither public nor meant for subclasses. */
  private static String signature(Tree member, Class<?> type) {
    if (member instanceof VariableTree field
        && field.getModifiers().getFlags().contains(Modifier.PUBLIC)) {
      return field.getName().toString();
    }
    if (!(member instanceof MethodTree method)) {
      return "";
    }
    var flags = method.getModifiers().getFlags();
    boolean forSubclasses =
        flags.contains(Modifier.PROTECTED)
            && java.lang.reflect.Modifier.isAbstract(type.getModifiers());
    if (!flags.contains(Modifier.PUBLIC)
        && !forSubclasses
        && !(type.isInterface() && !flags.contains(Modifier.PRIVATE))) {
      return "";
    }
    return (forSubclasses ? "protected " : "")
        + (flags.contains(Modifier.STATIC) ? "static " : "")
        + (method.getReturnType() == null
            ? "new " + type.getSimpleName()
            : method.getReturnType() + " " + method.getName())
        + method.getParameters().stream()
            .map(Object::toString)
            .collect(Collectors.joining(", ", "(", ")"))
            .replaceAll("\\s+", " ");
  }

  private boolean isHidden(TreePath path) {
    return comment(path).contains("@hidden");
  }

  private String comment(TreePath path) {
    return Objects.requireNonNullElse(docs.getDocComment(path), "");
  }

  private Entry component(RecordComponent part, TreePath record) {
    Matcher param =
        Pattern.compile("(?s)@param " + part.getName() + " (.*)").matcher(comment(record));
    return new Entry(
        part.getName(),
        part.getType().getSimpleName() + " " + part.getName() + "()",
        sentences(param.find() ? param.group(1) : ""));
  }

  private static List<String> sentences(String comment) {
    String plain =
        comment
            .replaceAll("(?s)<pre>.*?</pre>|<p>|\n\\s*@\\w+ .*", "")
            .replaceAll("\\s+", " ")
            .replaceAll("\\{@link(?:plain)? [^ }(]+(?:\\([^)]*\\))? ([^}]+)}", "$1")
            .replaceAll("\\{@\\w+ #?([^}]+)}", "$1")
            .replaceAll("(?:org\\.cbr4j\\.\\w+\\.)?(\\w+)#(?=\\w)", "$1.")
            .strip();
    return plain.isEmpty() ? List.of() : List.of(plain.split("(?<=\\.) (?=[A-Z])"));
  }
}
