package org.cbr4j.bench;

import com.google.gson.GsonBuilder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cbr4j.image.Deconvolution;
import org.cbr4j.image.Reconstruction;
import org.cbr4j.image.Sources;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.simd.Simd;
import org.cbr4j.io.DataFile;
import org.cbr4j.operator.Operator;
import org.cbr4j.rhessi.Rhessi;
import org.cbr4j.rhessi.Sample;
import org.cbr4j.solve.Problem;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solutions;
import org.cbr4j.solve.Solver;
import org.cbr4j.stix.Stix;
import org.cbr4j.stop.Stop;
import org.cbr4j.study.Family;
import org.nd4j.linalg.api.ndarray.INDArray;
import tech.tablesaw.api.Table;

/**
 * The Java side of bench/run.py, which times it in turns with its peers. Each line of input is a
 * job, with tabs between its words, and each answer is a line of JSON.
 */
public final class Worker {
  private static final Solver CBR = Solver.byNoise().stopWhen(Stop.cbr());

  private Problem problem;

  private Worker() {}

  public static void main(String[] arguments) throws IOException {
    Worker worker = new Worker();
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      System.out.println(new GsonBuilder().create().toJson(worker.answer(line.split("\t", -1))));
    }
  }

  private Map<String, Object> answer(String[] job) {
    switch (job[0]) {
      case "sample" -> {
        return Map.of("path", Sample.EVENT_LIST.path().toString(), "vector", Simd.ENABLED);
      }
      case "flare" -> problem = Rhessi.sample().problem();
      case "stix" ->
          problem =
              Stix.read(job[1])
                  .noBackground()
                  .time("21:38:50", "21:42:48")
                  .grid(129, 2)
                  .center(-1600, -800)
                  .problem();
      case "rows" -> {
        Operator h = problem.operator();
        IntFunction<double[]> row = i -> h.adjoint(Vectors.of(h.rows(), k -> k == i ? 1 : 0));
        return Map.of("h", Lists.of(h.rows(), row), "y", problem.data().toDoubleVector());
      }
      case "stix-cube" -> {
        return timed(
            () ->
                Stix.read(job[1])
                    .background(job[2])
                    .every(0)
                    .bands(6, 10, 10, 18, 18, 28)
                    .solveAll(CBR));
      }
      case "matrix" -> {
        problem = null;
        Operator h = DataFile.at(job[1]).matrix();
        double[] y = DataFile.at(job[2]).vector();
        problem =
            job.length > 3
                ? Problem.gaussian(h, y, Double.parseDouble(job[3]))
                : Problem.poisson(h, y);
      }
      case "sets" -> {
        return sets(DataFile.at(job[1]).matrix(), DataFile.at(job[2]).array());
      }
      case "fit" -> {
        Problem small =
            Problem.gaussian(
                DataFile.at(job[1]).matrix(),
                DataFile.at(job[2]).vector(),
                Double.parseDouble(job[3]));
        long start = System.nanoTime();
        for (int i = 0; i < 50; i++) {
          Solver.adaptive().solve(small).standardErrors();
        }
        return Map.of("seconds", (System.nanoTime() - start) / 1e9 / 50);
      }
      case "sources" -> {
        Reconstruction result =
            CBR.solve(
                job.length > 2
                    ? Stix.read(job[2]).time("11:36:10").energy(18, 28)
                    : Rhessi.sample());
        long start = System.nanoTime();
        Sources fitted = result.sources(Integer.parseInt(job[1]));
        return Map.of(
            "seconds",
            (System.nanoTime() - start) / 1e9,
            "deviance",
            fitted.fit().doubleColumn("deviance").getDouble(0));
      }
      case "blur" ->
          problem =
              Deconvolution.of(DataFile.at(job[1]).image(), DataFile.at(job[2]).image()).problem();
      case "iterate" -> {
        return iterate(job[1], Integer.parseInt(job[2]));
      }
      case "peak" -> {
        return Map.of(
            "peak",
            Vectors.max(
                Solver.em().maxIterations(Integer.parseInt(job[1])).solve(problem).toArray()));
      }
      case "memory" -> {
        return memory();
      }
      default -> {
        return wholeJob(job[0]);
      }
    }
    return Map.of();
  }

  /** Times whole iterations inside a real solve, leaving out the first and what precedes it. */
  private Map<String, Object> iterate(String rule, int count) {
    long[] clock = new long[count + 2];
    Solver solver =
        Solver.byNoise()
            .maxIterations(count + 1)
            .observe(iterate -> clock[iterate.k()] = System.nanoTime());
    Result result =
        (rule.equals("none")
                ? solver
                : solver.watch(rule.equals("auto") ? Stop.auto() : Stop.cbr().tau(1)))
            .solve(problem);
    int tenth = Math.max(1, count / 10);
    Table trace = result.trace();
    return Map.of(
        "seconds",
        (clock[count + 1] - clock[1]) / 1e9 / count,
        "lastTenth",
        (clock[count + 1] - clock[count + 1 - tenth]) / 1e9 / tenth,
        "ratio",
        rule.equals("cbr")
            ? trace.doubleColumn(1).getDouble(count) / trace.doubleColumn(2).getDouble(count)
            : 0);
  }

  private static Map<String, Object> sets(Operator h, INDArray counts) {
    long start = System.nanoTime();
    Solutions all = CBR.solveAll(Problem.poisson(h), counts);
    return Map.of(
        "seconds",
        (System.nanoTime() - start) / 1e9,
        "stops",
        all.table().intColumn("iterations").asIntArray());
  }

  /** The live heap in mid-run, with the operator and the data. */
  private Map<String, Object> memory() {
    long[] used = {0};
    Solver.byNoise()
        .watch(Stop.cbr())
        .maxIterations(2)
        .observe(
            iterate -> {
              System.gc();
              used[0] = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
            })
        .solve(problem);
    return Map.of("bytes", used[0]);
  }

  private static Map<String, Object> wholeJob(String name) {
    Supplier<Object> job =
        switch (name) {
          case "reconstruct" -> () -> CBR.solve(Rhessi.sample()).image();
          case "cube" -> () -> Rhessi.read(Sample.NINE_TIMES.path()).solveAll(CBR);
          case "bootstrap" ->
              () -> CBR.solve(Rhessi.sample()).bootstrap(100, 1).standardDeviation();
          case "plain", "accelerated" ->
              () ->
                  Stream.of(Family.values())
                      .map(
                          family ->
                              (name.equals("plain") ? CBR : CBR.accelerated())
                                  .solve(
                                      Rhessi.simulate(family.scene(1001))
                                          .counts(1e6)
                                          .poisson(1001)))
                      .toList();
          default -> throw new IllegalArgumentException(name);
        };
    return timed(job);
  }

  private static Map<String, Object> timed(Supplier<Object> job) {
    long start = System.nanoTime();
    Objects.requireNonNull(job.get());
    return Map.of("seconds", (System.nanoTime() - start) / 1e9);
  }
}
