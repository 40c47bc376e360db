package org.cbr4j.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.files.Output;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.io.numpy.NpyFile;
import org.cbr4j.plot.Plot;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Solver;
import org.cbr4j.stix.Stix;
import org.cbr4j.stix.StixObservation;

/**
 * Runs the commands on simulated data, so that the launcher can archive the classes that they load.
 */
public final class Rehearsal {
  private Rehearsal() {}

  /** Takes a scratch folder as its one argument. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    Rhessi.write(
        Rhessi.simulate(Scene.paper()).counts(1e4).poisson(1), folder.resolve("events.fits"));
    Scene stars = Scene.on(Grid.ofPixels(96, 96));
    for (int n = 0; n < 4; n++) {
      stars = stars.gaussian(20 + 55 * (n % 2), 20 + 55 * Math.floorDiv(n, 2), 0.3, 1e5);
    }
    Image frame = stars.observe(Psf.gaussian(3), 20, 1);
    ImageFiles.write(frame, folder.resolve("frame.fits"));
    ImageFiles.write(Image.of(frame.toArray(), 9, 32, 32), folder.resolve("stack.tif"));
    Files.writeString(folder.resolve("H.csv"), "3,1\n1,2\n0,1\n");
    Files.writeString(folder.resolve("y.csv"), "40\n31\n9\n");
    Output.write(
        folder.resolve("sets.npy"),
        NpyFile.write(new double[] {40, 45, 31, 28, 9, 12}, new int[] {3, 2}, false));
    PrintWriter silent = new PrintWriter(Writer.nullWriter());
    for (String command :
        List.of(
            "reconstruct @events.fits --sources 1",
            "deconvolve @frame.fits --psf-from-stars",
            "deconvolve @stack.tif --fwhm 2 --max-iterations 11 --precision float32",
            "solve --matrix @H.csv --data @y.csv",
            "solve --matrix @H.csv --data @sets.npy --rule cbr")) {
      Main.run(
          silent,
          silent,
          Stream.of((command + " --overwrite --out @out").split(" "))
              .map(word -> word.replace("@", folder + "/"))
              .toArray(String[]::new));
    }
    StixObservation flare = Stix.standIn(1);
    Plot.profiles(flare, Solver.em().fixed(5).solve(flare)).png();
    Plot.lightCurves(flare.lightCurve()).png();
  }
}
