package org.cbr4j.notebook;

import static org.cbr4j.internal.Checks.bad;

import com.sun.source.doctree.DocCommentTree;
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
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * A type's signatures and first sentences, read by the JDK from the sources that our jar carries.
 */
final class Reference {
  private final StringBuilder text = new StringBuilder();
  private final DocTrees docs;

  private Reference(DocTrees docs) {
    this.docs = docs;
  }

  static String of(Class<?> type) {
    Class<?> top = type.getNestHost();
    try (InputStream in =
        Reference.class.getResourceAsStream(
            "/META-INF/cbr4j/" + top.getName().replace('.', '/') + ".java")) {
      if (in == null) {
        throw notOffered(type);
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
      Reference reference = new Reference(DocTrees.instance(task));
      for (CompilationUnitTree unit : task.parse()) {
        unit.getTypeDecls().forEach(tree -> reference.find(TreePath.getPath(unit, tree), type));
      }
      return reference.text.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static IllegalArgumentException notOffered(Class<?> type) {
    return bad(
        "%s is not part of cbr4j's API. Try help(Solver.class), or ./cbr docs", type.getName());
  }

  private void find(TreePath path, Class<?> type) {
    if (!(path.getLeaf() instanceof ClassTree tree)) {
      return;
    }
    if (!tree.getSimpleName().contentEquals(type.getSimpleName())) {
      tree.getMembers().forEach(member -> find(new TreePath(path, member), type));
      return;
    }
    if (isHidden(path)) {
      throw notOffered(type);
    }
    text.append(type.getSimpleName());
    if (type.isRecord()) {
      text.append(
          Arrays.stream(type.getRecordComponents())
              .map(part -> part.getType().getSimpleName() + " " + part.getName())
              .collect(Collectors.joining(", ", "(", ")")));
    }
    text.append(": ").append(sentence(path)).append("\n\n");
    for (Tree member : tree.getMembers()) {
      String signature = signature(member, type), sentence = sentence(new TreePath(path, member));
      if (!signature.isEmpty() && !sentence.isEmpty() && !isHidden(new TreePath(path, member))) {
        text.append("  ")
            .append(signature.replaceAll("@\\w+ ?", ""))
            .append("\n      ")
            .append(sentence)
            .append('\n');
      } else if (type.isEnum() && !signature.isEmpty() && member instanceof VariableTree) {
        text.append("  ").append(signature).append('\n');
      }
    }
    Arrays.stream(type.getMethods())
        .map(Method::getDeclaringClass)
        .map(parent -> parent.getName().contains(".internal.") ? parent.getInterfaces()[0] : parent)
        .filter(parent -> parent != type && parent.getName().startsWith("org.cbr4j."))
        .map(Class::getSimpleName)
        .distinct()
        .sorted()
        .forEach(
            parent ->
                text.append("\nIt has more from ")
                    .append(parent)
                    .append(": help(")
                    .append(parent)
                    .append(".class)\n"));
  }

  /** Empty for what is neither public nor meant for subclasses. */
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
    return String.valueOf(docs.getDocComment(path)).contains("@hidden");
  }

  private String sentence(TreePath path) {
    DocCommentTree comment = docs.getDocCommentTree(path);
    return comment == null
        ? ""
        : docs.getDocComment(path)
            .replaceAll("\\s+", " ")
            .replaceAll("\\{@link(?:plain)? [^ }(]+(?:\\([^)]*\\))? ([^}]+)}", "$1")
            .replaceAll("\\{@\\w+ #?([^}]+)}", "$1")
            .replaceFirst("(?<=\\.) (?=[A-Z<@]).*", "")
            .strip();
  }
}
