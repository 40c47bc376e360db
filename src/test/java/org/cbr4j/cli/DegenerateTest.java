package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.cbr4j.image.Axes;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Vectors;
import org.cbr4j.io.ImageFiles;
import org.cbr4j.plot.Chart;
import org.cbr4j.plot.Figure;
import org.cbr4j.plot.ImageFigure;
import org.cbr4j.plot.Plot;
import org.cbr4j.rhessi.Rhessi;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Degenerate data give a finite result with every picture, or one message. */
class DegenerateTest extends CommandLineFixture {
  private static final String[] RULES = {
    "cbr", "auto", "morozov", "pearson", "poisson", "risk", "cv", "none"
  };

  private static final Map<Object, List<Integer>> STATUSES = new HashMap<>();

  private Random random = new Random(0);

  /** A command that refused everything would pass every other assertion here. */
  @AfterAll
  static void eachCommandSolvedAFairShare() {
    STATUSES.forEach(
        (command, statuses) ->
            assertTrue(
                Collections.frequency(statuses, 0) >= statuses.size() / 5,
                command + " ended with " + statuses));
  }

  /** {@code -Dcbr.seeds=2000} searches further. */
  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("cbr.seeds", 25));
  }

  private void seed(int seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
  }

  @SafeVarargs
  private <T> T any(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private Image values(Axes axes, int... shape) {
    int size = Checks.size("", shape), spot = random.nextInt(size);
    IntToDoubleFunction pattern =
        this.<IntToDoubleFunction>any(
            i -> 0,
            i -> 1,
            i -> i == spot ? 1 : 0,
            i -> i,
            i -> i % 2,
            i -> i < size / 2 ? 0 : 50 + random.nextInt(9),
            i -> random.nextInt(30),
            i -> random.nextInt(30),
            i -> random.nextGaussian(),
            i -> i == spot ? Double.NaN : random.nextInt(30),
            i -> Math.pow(10, 40 * random.nextDouble() - 20));
    double scale = any(1.0, 1.0, 1.0, 1.0, 1e-310, 1e-55, 1e-30, 1e30, 1e55, 1e300);
    double offset = any(0.0, 0.0, 0.0, 0.0, 1e8, 1e15, -1e3);
    return Image.of(
        Vectors.of(size, i -> scale * (offset + pattern.applyAsDouble(i))), axes, shape);
  }

  private Image image(String... orders) {
    String order = any(orders);
    return values(
        Axes.NONE.order(order.length() > 3 || order.matches("[CT].*") ? order : ""),
        order
            .chars()
            .map(axis -> axis < 'X' || axis == 'Z' ? any(1, 2, 3) : any(1, 2, 5, 17))
            .toArray());
  }

  private Path saved(String name, Image image) {
    ImageFiles.write(image, folder.resolve(name));
    return folder.resolve(name);
  }

  private void check(List<Object> arguments) throws IOException {
    int status = run(arguments.toArray());
    String story = arguments + "\n" + err;
    STATUSES.computeIfAbsent(arguments.get(0), command -> new ArrayList<>()).add(status);
    if (status == 2) {
      assertEquals(1, err.toString().lines().count(), story);
      return;
    }
    assertEquals(0, status, story);
    assertFalse(err.toString().matches("(?s).*(failed with|png was left out|NaN).*"), story);
    Path image = folder.resolve("out/image.fits");
    assertTrue(
        Files.exists(image)
            ? Arrays.stream(ImageFiles.read(image).toArray()).allMatch(Double::isFinite)
            : Files.readAllLines(folder.resolve("out/solution.csv")).stream()
                .allMatch(line -> Double.isFinite(Double.parseDouble(line))),
        story);
  }

  private List<Object> command(String line, Object... more) {
    List<Object> arguments = new ArrayList<>(List.of(line.strip().split(" +")));
    arguments.addAll(List.of(more));
    arguments.addAll(List.of("--max-iterations", 25));
    return arguments;
  }

  private String aboutData() {
    return any(
            "",
            "",
            "",
            " --sigma 1",
            " --sigma 1e-50",
            " --gain 1e40",
            " --background 5",
            " --saturation 20")
        + any("", " --mask-nan");
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void deconvolve(int seed) throws IOException {
    seed(seed);
    String line =
        "deconvolve"
            + aboutData()
            + any("", " --rule " + any(RULES))
            + any(
                "",
                "",
                "",
                " --boundary zero",
                " --boundary periodic",
                " --psf-clean",
                " --tile 16",
                " --precision float32");
    Path data = saved("data.fits", image("X", "YX", "YX", "ZYX", "CYX", "ZCYX", "TZCYX"));
    check(
        random.nextBoolean()
            ? command(line, data, "--fwhm", any(0.01, 1.0, 3.0, 12.0))
            : command(line, data, "--psf", saved("psf.fits", image("X", "YX", "YX", "ZYX"))));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void solve(int seed) throws IOException {
    seed(seed);
    int rows = any(1, 2, 6, 60), columns = any(1, 2, 6);
    check(
        command(
            "solve --rule "
                + any(RULES)
                + aboutData()
                + any("", "", " --errors 3", " --accelerate")
                + any("", " --shape 1," + columns),
            "--matrix",
            saved("h.fits", values(Axes.NONE, rows, columns)),
            "--data",
            saved("y.fits", values(Axes.NONE, rows))));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void reconstruct(int seed) throws IOException {
    seed(seed);
    Path events = folder.resolve("events.fits");
    Rhessi.write(Rhessi.simulate(Scene.paper()).counts(any(5.0, 1e3, 1e9)).poisson(seed), events);
    check(
        command(
            "reconstruct --rule " + any(RULES) + any("", " --detectors 8", " --center 1e12,-1e12"),
            events,
            "--pixels",
            any("1", "1x7", "7x1", "2", "9"),
            "--pixel-size",
            any(1e-300, 1e-6, 1.0, 1e4, 1e300)));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void pictures(int seed) throws IOException {
    seed(seed);
    Image image = image("X", "YX", "YX", "ZYX"), other = image("YX");
    double[] xs = values(Axes.NONE, any(1, 2, 30)).toArray(),
        ys = values(Axes.NONE, xs.length).toArray();
    UnaryOperator<ImageFigure> stretch =
        this.<UnaryOperator<ImageFigure>>any(
            plain -> plain, ImageFigure::asinh, ImageFigure::log, ImageFigure::sqrt);
    UnaryOperator<Chart> axes =
        this.<UnaryOperator<Chart>>any(plain -> plain, Chart::logX, Chart::logY);
    Figure all =
        Plot.tiles(
            3,
            stretch.apply(Plot.images(image, other)),
            Plot.image(other).contours(other),
            axes.apply(
                Plot.chart("", "x", "y").line("a", xs, ys).points("b", ys, xs).mark(xs[0], "c")));
    assertTrue(ImageIO.read(all.save(folder.resolve("all.png")).toFile()).getWidth() > 900);
    assertFalse(
        Files.readString(all.save(folder.resolve("all.svg")))
            .matches("(?s).*[\" ](NaN|Infinity).*"));
    assertTrue(Files.size(all.save(folder.resolve("all.pdf"))) > 1000);
  }
}
