package org.cbr4j.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import org.cbr4j.image.Scene;
import org.cbr4j.rhessi.Rhessi;

/**
 * Runs the commands on simulated data, so that the launcher can archive the classes that they load.
 */
public final class Rehearsal {
  private Rehearsal() {}

  /** Takes a scratch folder as its one argument. */
  public static void main(String[] arguments) {
    Path folder = Path.of(arguments[0]);
    String events = folder.resolve("events.fits").toString(),
        first = folder.resolve("flare").toString();
    Rhessi.write(Rhessi.simulate(Scene.paper()).counts(1e4).poisson(1), Path.of(events));
    PrintWriter silent = new PrintWriter(Writer.nullWriter());
    Main.run(silent, silent, "reconstruct", events, "--out", first);
    Main.run(
        silent,
        silent,
        "deconvolve",
        Path.of(first, "image.png").toString(),
        "--fwhm",
        "2",
        "--max-iterations",
        "11",
        "--out",
        folder.resolve("picture").toString());
  }
}
