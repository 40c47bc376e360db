package org.cbr4j.notebook;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import jdk.jshell.JShell;
import org.junit.jupiter.api.Test;

/** test_kernel.py tries the copying in JJava. This JVM is closed to it, as a stock IJava's is. */
class KeptVariablesTest {
  @Test
  void whereValuesCannotBeCopiedEachResetIsNamedOnce() {
    try (JShell shell = JShell.builder().executionEngine("local").build()) {
      KeptVariables variables = new KeptVariables(shell);
      variables.copyOnLoad();
      for (String snippet : List.of("var a = 2;", "var b = 10 * a;", "int typed = a;")) {
        shell.eval(snippet);
        assertEquals(Optional.empty(), variables.losses());
      }
      shell.eval("var a = 3;");
      assertTrue(
          variables
              .losses()
              .orElseThrow()
              .matches("Warning: b must be computed again.*install-kernel.*"));
      assertEquals(Optional.empty(), variables.losses());
    }
  }
}
