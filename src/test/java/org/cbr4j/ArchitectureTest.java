package org.cbr4j;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.cbr4j");
  private static final List<String> LAYERS =
      Stream.of(
              "internal",
              "operator",
              "solve",
              "stop",
              "image",
              "io",
              "rhessi",
              "plot",
              "notebook",
              "cli")
          .map(name -> "org.cbr4j." + name + "..")
          .toList();

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    for (int i = 0; i + 1 < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(LAYERS.subList(i + 1, LAYERS.size()).toArray(String[]::new))
          .check(MAIN);
    }
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(MAIN);
  }

  @Test
  void noKernelIsADependency() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.dflib..", "io.github.spencerpark..")
        .check(MAIN);
  }

  @Test
  void theVectorApiStaysBehindItsSwitch() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..simd")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator..")
        .check(MAIN);
  }
}
