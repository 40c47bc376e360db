package org.cbr4j.cli;

import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.Fixtures;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.internal.Wording;
import org.cbr4j.io.DataFile;
import org.cbr4j.operator.Operator;
import org.cbr4j.operator.Operators;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Solver;
import org.cbr4j.stix.StixObservation;
import org.cbr4j.stop.Cbr;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.Test;

/** A message names the Java method in Java, and the option on the command line. */
class WordingTest extends CommandLineFixture {
  private static List<String> inTheLibrary(Pattern pattern) throws IOException {
    return Fixtures.sources()
        .filter(source -> !source.startsWith("package org.cbr4j.cli"))
        .flatMap(String::lines)
        .filter(line -> line.contains("\""))
        .flatMap(line -> pattern.matcher(line).results().map(found -> found.group(1)))
        .distinct()
        .toList();
  }

  @Test
  void theLibraryNamesNoOption() throws IOException {
    assertEquals(List.of(), inTheLibrary(Pattern.compile("(\"[^\"\\n]*[ (]--[a-z].*)")));
  }

  @Test
  void everyCallThatAMessageNamesIsARealMethodWithARealOption() throws IOException {
    Set<String> options =
        Main.parser().getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().optionsMap().keySet().stream())
            .collect(Collectors.toSet());
    List<Class<?>> types =
        List.of(
            Solver.class,
            Stop.class,
            Cbr.class,
            Problem.class,
            Deconvolution.class,
            Psf.class,
            DataFile.class,
            Operators.class,
            Reconstruction.class,
            StixObservation.class);
    List<String> calls = inTheLibrary(Wording.CALL);
    assertTrue(calls.size() > 30, calls.toString());
    for (String call : calls) {
      String name = call.substring(0, call.indexOf('('));
      assertTrue(
          types.stream()
              .anyMatch(
                  type ->
                      Stream.of(type.getMethods())
                          .map(Method::getName)
                          .anyMatch(
                              method ->
                                  name.equals(method)
                                      || name.equals(type.getSimpleName() + "." + method))),
          call);
      for (String word : OptionNames.of(call).split(" ", -1)) {
        assertTrue(!word.startsWith("-") || options.contains(word), call + " gives " + word);
      }
    }
  }

  @Test
  void eachReaderIsToldOfTheirOwnCure() throws IOException {
    refuse(
        "mask it (--mask-nan) to",
        "solve",
        "--matrix",
        file("h.csv", "1,0\n1,1"),
        "--data",
        file("y.csv", "3\nNaN"));
    Operator h = Operators.dense(new double[][] {{1, 0}, {1, 1}});
    assertRefused(
        () -> Solver.em().start(Problem.poisson(h, new double[] {3, Double.NaN})),
        "mask it (maskNaN()) to");
  }

  @Test
  void figuresCarryOver() {
    assertEquals("--center %.0f,%.0f", OptionNames.of("center(%.0f, %.0f)"));
    assertEquals("--keep-zeros", OptionNames.of("keepZeros()"));
    assertEquals("--gain", OptionNames.of("gain(g)"));
  }

  @Test
  void aUsersTextIsNeverTakenForACall() {
    assertEquals(2, run("deconvolve", folder.resolve("{gain(2)}.fits"), "--fwhm", 2));
    assertTrue(err.toString().contains("{gain(2)}.fits"), err.toString());
  }
}
