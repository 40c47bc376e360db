package org.cbr4j.cli;

import java.io.UncheckedIOException;
import java.util.List;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.rhessi.Observation;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.solve.Noise;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.StoppingRule;
import org.cbr4j.stop.Stop;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "demo", description = "Reconstruct the RHESSI flare of 20 February 2002.")
final class DemoCommand implements Runnable {
  @Mixin OutputOptions output = new OutputOptions();

  @Override
  public void run() {
    output.check("");
    Observation flare = flare();
    output.say(flare + "\n");
    StoppingRule[] classical = Stop.classical(Noise.POISSON);
    Reconstruction result =
        Solver.em()
            .stopWhen(Stop.cbr())
            .watch(classical)
            .keepGoing()
            .maxIterations(2000)
            .solve(flare);
    for (StoppingRule rule : Lists.join(List.of(Stop.cbr()), List.of(classical))) {
      String verdict =
          result.fired(rule)
              ? "fired at iteration " + result.at(rule).iterations()
              : "did not fire in " + result.last().iterations() + " iterations";
      output.say(Text.format("  %-16s %s", rule, verdict));
    }
    output.say("");
    output.write(result, null);
  }

  private Observation flare() {
    try {
      return Rhessi.sample();
    } catch (UncheckedIOException e) {
      output.warn(String.valueOf(e.getMessage()));
      output.say("The real flare's file cannot be had, so this is the paper's simulated flare.");
      return Rhessi.simulate(Scene.paper()).counts(7.45e4).poisson(1);
    }
  }
}
