package org.cbr4j;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Imaging;
import org.cbr4j.operator.Boundary;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.operator.Precision;
import org.cbr4j.operator.Workspace;
import org.cbr4j.solve.Problem;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Whatever takes a Java array of numbers also takes an ND4J one, and whatever takes a path also
 * takes its name.
 */
class RegularApiTest {
  private static final List<Method> API =
      new ClassFileImporter()
              .withImportOption(new ImportOption.DoNotIncludeTests())
              .importPackages("org.cbr4j")
              .stream()
              .filter(
                  type ->
                      type.getModifiers().contains(JavaModifier.PUBLIC)
                          && !type.getPackageName().matches(".*\\.(internal|cli)\\b.*"))
              .flatMap(type -> Stream.of(type.reflect().getDeclaredMethods()))
              .filter(method -> Modifier.isPublic(method.getModifiers()) && !method.isSynthetic())
              .toList();

  private static List<Class<?>> parameters(Method method) {
    return List.of(method.getParameterTypes());
  }

  private static Stream<Method> overloads(Method method) {
    return Stream.of(method.getDeclaringClass().getMethods())
        .filter(other -> other.getName().equals(method.getName()));
  }

  private static List<Class<?>> swapped(Method method, Class<?> from, Class<?> to) {
    return parameters(method).stream().<Class<?>>map(type -> type == from ? to : type).toList();
  }

  @Test
  void everyPathMayBeAString() {
    assertEquals(
        List.of(),
        API.stream()
            .filter(
                method ->
                    overloads(method)
                        .noneMatch(
                            other ->
                                parameters(other)
                                    .equals(swapped(method, Path.class, String.class))))
            .toList());
  }

  @Test
  void everyArrayMayBeAnNd4jArray() {
    assertEquals(
        List.of(),
        API.stream()
            // A few numbers in a row are no array, and users write these two, but do not call them.
            .filter(
                method ->
                    !(method.isVarArgs()
                        && parameters(method).indexOf(double[].class)
                            == method.getParameterCount() - 1))
            .filter(
                method ->
                    method.getDeclaringClass() != Workspace.class
                        && !method.getName().equals("warnings"))
            .filter(
                method ->
                    overloads(method)
                        .noneMatch(
                            other ->
                                bare(parameters(other))
                                        .containsAll(
                                            bare(swapped(method, double[].class, INDArray.class)))
                                    && !parameters(other).contains(double[].class)))
            .toList());
  }

  /** An ND4J array carries its own shape. */
  private static List<Class<?>> bare(List<Class<?>> types) {
    return types.stream().filter(type -> type != int[].class).toList();
  }

  @Test
  void theNd4jFormsReadAViewAsItIsSeenAndRefuseSwappedSides() {
    INDArray turned = Nd4j.createFromArray(new double[][] {{1, 4}, {2, 5}, {3, 6}}).transpose();
    double[] flat = {1, 2, 3, 4, 5, 6};
    assertEquals(Image.of(flat, Grid.ofPixels(3, 2)), Image.of(turned, Grid.ofPixels(3, 2)));
    assertEquals(Image.of(flat, 2, 3), Image.of(turned.ravel(), 2, 3));
    assertRefused(() -> Image.of(turned, Grid.ofPixels(2, 3)), "shape");

    Operator blur =
        Operators.convolution(
            Nd4j.createFromArray(new double[][] {{0, 1}}),
            new int[] {0, 0},
            new int[] {2, 3},
            Boundary.ZERO,
            Precision.FLOAT64);
    assertArrayEquals(new double[] {0, 1, 2, 0, 4, 5}, blur.apply(flat), 1e-12);
    Problem problem = Problem.gaussian(blur, turned);
    assertEquals(21, problem.total());
    assertEquals(6, problem.bad(turned.gt(3)).total());
    assertEquals(Image.of(flat, 2, 3).values(), Imaging.of(problem).image(turned).values());
  }
}
