package org.cbr4j.image;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.cbr4j.image.deconvolve.DeconvolutionSettings;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.image.deconvolve.StarList;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.sky.SkyPlaces;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;
import tech.tablesaw.api.Table;

/**
 * An image that was deconvolved in pieces: channels, times or frames with a stop each, or tiles.
 */
public final class Deconvolved {

  /** More parts than this are summed up in one line. */
  private static final int MOST_LISTED = 8;

  private final DeconvolutionSettings job;
  private final double[] residuals;
  private final Image image;
  private final List<Part> parts;
  private final List<Finding> findings;

  /**
   * What became of one part.
   *
   * @param name such as "time 3, channel 2", counted from 1
   * @param provenance none for a part that was empty, or was not reached
   * @param data how many of its pixels were used
   * @param unseen how many are given as 0 because they lie under a mask
   * @param tiles how many it was cut into. If several, its stop, noise and trace are a typical
   *     box's
   */
  public record Run(
      String name,
      Optional<Provenance> provenance,
      Optional<MeasuredNoise> noise,
      int data,
      int unseen,
      Precision precision,
      int tiles,
      List<String> warnings,
      Table trace) {

    @Override
    public String toString() {
      return (name.isEmpty() ? "" : name + ": ")
          + provenance.map(Object::toString).orElse("not solved")
          + (tiles > 1 ? ", in " + tiles + " tiles" : "")
          + noise.map(measured -> "; the " + measured).orElse("");
    }
  }

  Deconvolved(DeconvolutionSettings job, List<Part> parts, double[] values, double[] residuals) {
    this.job = job;
    this.residuals = residuals;
    Image observed = job.data;
    this.parts = parts;
    findings =
        Lists.join(
            Findings.merged(
                parts.size(), i -> parts.get(i).run().name, i -> parts.get(i).findings()),
            stars().isEmpty() ? List.of() : SkyPlaces.warnings(observed));
    Image whole =
        RawImage.holding(observed, values)
            .with(
                observed
                    .metadata()
                    .title("")
                    .provenance(provenance().orElse(null))
                    .findings(findings));
    image = stars().values().stream().findFirst().map(first -> first.noted(whole)).orElse(whole);
  }

  private Map<String, StarList> stars() {
    Map<String, StarList> all = new LinkedHashMap<>();
    parts.forEach(part -> part.stars().ifPresent(stars -> all.put(part.run().name, stars)));
    return all;
  }

  /**
   * The {@linkplain Reconstruction#sources stars} of each part in turn. If there are several, the
   * column {@code part} names it.
   *
   * @throws IllegalArgumentException if the solver was not asked for stars
   */
  public Table sources() {
    return StarList.table(image, stars());
  }

  /**
   * For the library's own use: the stars of the parts that have had them fitted.
   *
   * @hidden
   */
  public List<StarList> fittedStars() {
    return List.copyOf(stars().values());
  }

  /** That of the longest run, or of one whose rule did not fire; interrupted if any part was. */
  private Optional<Provenance> provenance() {
    return Provenance.worst(
        runs().stream().flatMap(run -> run.provenance.stream()).toList(),
        findings.stream().anyMatch(Kind.INTERRUPTED::is));
  }

  /** All the parts together, with the input's shape and axes. */
  public Image image() {
    return image;
  }

  /** The blurred image that was deconvolved. */
  public Image observed() {
    return job.data;
  }

  /**
   * The input less its background, the result, and the residual. The last is left out for an image
   * that takes over an eighth of the heap.
   */
  public List<Image> comparison() {
    return job.comparison(image, residuals);
  }

  /** The PSF as it was used. */
  public Image psf() {
    return job.psf();
  }

  /** One for each part: by time, then frame, then channel. */
  public List<Run> runs() {
    return Lists.map(parts, Part::run);
  }

  /**
   * The {@linkplain org.cbr4j.solve.Result#goodnessOfFit goodness of fit} of the part that fits
   * worst; with tiles, that of a typical box. It is NaN if none was solved.
   */
  public double goodnessOfFit() {
    return parts.stream().mapToDouble(Part::fit).filter(Double::isFinite).max().orElse(Double.NaN);
  }

  /** Each warning once, after the names of its parts unless it holds for all. */
  public List<String> warnings() {
    return Findings.messages(findings);
  }

  /** The {@link #warnings}, each with its kind. */
  public List<Finding> findings() {
    return findings;
  }

  /** The warnings of one of the {@link #runs}, counted from 0, each with its kind. */
  public List<Finding> findings(int run) {
    return List.copyOf(parts.get(run).findings());
  }

  /** What became of the parts, without the warnings: a line for each of a few, or two for many. */
  public String summary() {
    List<Run> runs = runs();
    List<Run> solved =
        runs.stream()
            .filter(run -> run.provenance.isPresent())
            .sorted(Comparator.comparing(Deconvolved::iterations))
            .toList();
    if (runs.size() <= MOST_LISTED || solved.isEmpty()) {
      return runs.stream().limit(MOST_LISTED).map(Run::toString).collect(Collectors.joining("\n"));
    }
    return Text.format(
        "Solved %d of %d parts, in up to %d iterations each. A typical one is\n%s",
        solved.size(),
        runs.size(),
        iterations(solved.get(solved.size() - 1)),
        solved.get(solved.size() / 2));
  }

  private static int iterations(Run run) {
    return run.provenance.map(Provenance::iterations).orElse(0);
  }

  /** What became of the parts, and a line for each warning. */
  @Override
  public String toString() {
    return summary() + Findings.lines(warnings());
  }
}
