package org.cbr4j.study;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.cbr4j.image.Image;
import org.cbr4j.image.Psf;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Vectors;
import org.cbr4j.internal.threads.Jobs;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.Solver;
import org.cbr4j.solve.problem.ProblemParts;

/** The adaptive solver's error over its input's, when it is told only a width, and a wrong one. */
final class RoughPsfStudy {
  /** The share of the width was chosen on seeds under 1000. */
  private static final int FIRST_SEED = 7001;

  private static final List<Kind> KINDS = Setting.CAMERA.kinds();
  private static final List<DoubleFunction<Image>> SHAPES =
      List.of(fwhm -> Psf.moffat(fwhm, 2.5), Psf::airy, fwhm -> Psf.gaussian(fwhm));
  private static final int LEVELS = 3;

  private RoughPsfStudy() {}

  static void run(Path folder) {
    Sheet sheet =
        new Sheet(
            "width_factor",
            "solver",
            "frames",
            "l2_median",
            "l2_worst",
            "worse_than_input",
            "iterations");
    for (double factor : new double[] {0.85, 1, 1.15, 1.3}) {
      judge(sheet, factor, "default", Solver.adaptive());
      judge(sheet, factor, "no resolution", Solver.adaptive().resolution(0));
      judge(sheet, factor, "no stars", Solver.adaptive().noStars());
    }
    sheet.save(folder.resolve("rough-psf.csv"));
  }

  private static void judge(Sheet sheet, double factor, String label, Solver solver) {
    List<double[]> runs =
        Jobs.all(label, KINDS.size() * SHAPES.size() * LEVELS, n -> judge(n, factor, solver));
    double[] errors = Vectors.of(runs, run -> run[0]);
    sheet.add(
        factor,
        label,
        runs.size(),
        Vectors.median(errors),
        Vectors.max(errors),
        Arrays.stream(errors).filter(error -> error > 1).count(),
        Vectors.median(runs, run -> run[1]));
  }

  /** Returns the error and the steps of one frame. */
  private static double[] judge(int n, double factor, Solver solver) {
    Kind kind = KINDS.get(n % KINDS.size());
    Image scene = kind.scene(FIRST_SEED + n);
    double counts = Setting.CAMERA.levels(kind).get(n / KINDS.size() / SHAPES.size());
    Image truth =
        scene.with(Vectors.scaled(scene.toArray(), counts / Vectors.sum(scene.toArray())));
    Trial trial =
        new Frames(truth, new Draws(FIRST_SEED + n))
            .rough(SHAPES.get(n / KINDS.size() % SHAPES.size()), factor);
    Result result = solver.solve(trial.data());
    return new double[] {
      trial.error(result)
          / new EuclideanDistance()
              .compute(ProblemParts.of(trial.data()).data, trial.truth().toArray()),
      result.iterations()
    };
  }
}
