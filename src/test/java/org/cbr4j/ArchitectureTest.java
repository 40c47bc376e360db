package org.cbr4j;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.conditions.ArchConditions;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cbr4j.solve.finding.Kind;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.cbr4j");
  private static final List<String> LAYERS =
      List.of(
          "internal",
          "operator",
          "solve",
          "stop",
          "image",
          "io",
          "flare",
          "rhessi",
          "stix",
          "plot",
          "notebook",
          "cli");

  private static DescribedPredicate<JavaClass> in(List<String> layers) {
    String pattern = "org\\.cbr4j\\.(" + String.join("|", layers) + ")(\\..+)?";
    return DescribedPredicate.describe(
        "in " + layers, type -> type.getPackageName().matches(pattern));
  }

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    for (int i = 0; i + 1 < LAYERS.size(); i++) {
      noClasses()
          .that(in(LAYERS.subList(i, i + 1)))
          .should()
          .dependOnClassesThat(in(LAYERS.subList(i + 1, LAYERS.size())))
          .check(MAIN);
    }
    classes().should(ArchConditions.be(in(LAYERS))).check(MAIN);
  }

  @Test
  void noFormatKnowsTheFileThatPicksIt() {
    noClasses()
        .that()
        .resideInAPackage("org.cbr4j.io.*")
        .and()
        .doNotHaveSimpleName("FileContents")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.cbr4j.io")
        .check(MAIN);
  }

  @Test
  void everyFolderHasItsJobInTheManual() throws java.io.IOException {
    String manual = Files.readString(Path.of("docs/development.md"));
    for (JavaClass type : MAIN) {
      String name = type.getPackageName().replace("org.cbr4j.", "");
      assertTrue(manual.contains("`" + name + "`"), name + " is not in the manual");
    }
  }

  @Test
  void theInstrumentsAreStrangers() {
    noClasses()
        .that(in(List.of("stix")))
        .should()
        .dependOnClassesThat(in(List.of("rhessi")))
        .check(MAIN);
    noClasses()
        .that(in(List.of("plot")))
        .should()
        .dependOnClassesThat(in(List.of("stix")))
        .check(MAIN);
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
        .resideOutsideOfPackages("..simd", "..fft")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("jdk.incubator..")
        .check(MAIN);
  }

  @Test
  void theManualsListsNameEveryTypeAndRealMethods() throws java.io.IOException {
    List<String> rows =
        Files.readAllLines(Path.of("docs/api.md")).stream()
            .filter(line -> line.startsWith("- `"))
            .toList();
    List<String> types =
        MAIN.stream()
            .filter(
                type ->
                    type.isTopLevelClass()
                        && type.getModifiers().contains(JavaModifier.PUBLIC)
                        && isApi(type))
            .map(JavaClass::getSimpleName)
            .sorted()
            .toList();
    assertEquals(types, rows.stream().map(row -> row.split("`", 3)[1]).sorted().toList());
    for (String row : rows) {
      List<String> names =
          Pattern.compile("`(\\w+)`").matcher(row).results().map(name -> name.group(1)).toList();
      Class<?> type =
          MAIN.stream()
              .filter(each -> each.isTopLevelClass() && each.getSimpleName().equals(names.get(0)))
              .findFirst()
              .orElseThrow()
              .reflect();
      for (String name : names.subList(1, names.size())) {
        assertTrue(
            Stream.of(type.getMethods()).anyMatch(method -> method.getName().equals(name)),
            type + " lacks " + name);
      }
    }
  }

  @Test
  void theManualListsJustTheKindsOfWarningThatThereAre() throws java.io.IOException {
    String rows = Files.readString(Path.of("docs/warnings.md")).replaceAll("(?m)^(?!\\|).*", "");
    assertEquals(
        Stream.of(Kind.values()).map(kind -> kind.word).sorted().toList(),
        found("`([a-z-]+)`", rows));
  }

  @Test
  void everyLinkOfTheManualLeadsSomewhere() throws java.io.IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      for (Path page :
          Stream.concat(
                  Stream.of(Path.of("README.md"), Path.of("CHANGELOG.md")),
                  docs.filter(file -> file.toString().endsWith(".md")))
              .toList()) {
        for (String link : found("\\]\\((?!http)([^)]+)\\)", Files.readString(page))) {
          String[] parts = link.split("#", 2);
          Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
          assertTrue(
              Files.exists(target)
                  && (parts.length == 1
                      || found("(?m)^#+ (.*)", Files.readString(target)).stream()
                          .anyMatch(
                              title ->
                                  title
                                      .toLowerCase(Locale.ROOT)
                                      .replaceAll("[^\\w -]", "")
                                      .replace(' ', '-')
                                      .equals(parts[1]))),
              page + " links to " + link);
        }
      }
    }
  }

  private static List<String> found(String pattern, CharSequence text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(each -> each.group(1))
        .distinct()
        .sorted()
        .toList();
  }

  @Test
  void noFoldersOfMachineryUseEachOtherInACircle() {
    SlicesRuleDefinition.slices()
        .matching("org.cbr4j.(*).(*)")
        .should()
        .beFreeOfCycles()
        .check(MAIN);
  }

  private static boolean isApi(JavaClass type) {
    return type.getPackageName().matches("org\\.cbr4j\\.(?!internal|flare|cli)\\w+");
  }

  @Test
  void noMemberOfTheApiShowsMachinery() {
    for (JavaClass type :
        MAIN.that(
            DescribedPredicate.describe(
                "API", each -> isApi(each) && each.getModifiers().contains(JavaModifier.PUBLIC)))) {
      boolean open = !type.getModifiers().contains(JavaModifier.FINAL);
      for (JavaMember member : type.getMembers()) {
        Set<JavaModifier> is = member.getModifiers();
        if (!is.contains(JavaModifier.SYNTHETIC)
            && (is.contains(JavaModifier.PUBLIC)
                || (open && is.contains(JavaModifier.PROTECTED)))) {
          assertTrue(
              member.getAllInvolvedRawTypes().stream()
                  .allMatch(used -> isApi(used) || !used.getName().startsWith("org.cbr4j")),
              member.getFullName());
        }
      }
    }
  }
}
