package org.cbr4j.image.deconvolve;

import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Image;
import org.cbr4j.image.Provenance;
import org.cbr4j.image.pixels.Provenances;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.image.sky.SkyPlaces;
import org.cbr4j.internal.Accessor;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.finding.Kind;

/** A deconvolution's parts, and the image that they make together. */
public final class SolvedSlices {
  public static final Accessor<Deconvolved, SolvedSlices> OF = new Accessor<>(Deconvolved.class);

  /** More parts than this are summed up in one line. */
  private static final int MOST_LISTED = 8;

  public final DeconvolutionSettings job;
  public final List<Part> parts;
  public final List<Finding> findings;
  public final Image image;

  /** The pixels that were left out as flaws. */
  public final BitSet flaws;

  private final double[] residuals;

  SolvedSlices(
      DeconvolutionSettings job,
      List<Part> parts,
      double[] values,
      double[] residuals,
      BitSet flaws) {
    this.flaws = flaws;
    this.job = job;
    this.parts = parts;
    this.residuals = residuals;
    findings =
        Lists.join(
            Findings.merged(parts.size(), i -> parts.get(i).name(), i -> parts.get(i).findings()),
            stars().isEmpty() ? List.of() : SkyPlaces.warnings(job.data));
    Optional<Provenance> run =
        Provenances.worst(
            Lists.map(fits(), Part.Fit::provenance),
            findings.stream().anyMatch(Kind.INTERRUPTED::is));
    Image whole =
        RawImage.holding(job.data, values)
            .with(job.data.metadata().title("").provenance(run.orElse(null)).findings(findings));
    image = Drawn.noted(whole, drawn());
  }

  /** The runs of the parts that were solved. */
  public List<Part.Fit> fits() {
    return parts.stream().flatMap(part -> part.fit().stream()).toList();
  }

  public List<Drawn> drawn() {
    return Lists.map(fits(), Part.Fit::drawn);
  }

  /** The stars of each part in which they were fitted, by its name. */
  public Map<String, StarList> stars() {
    Map<String, StarList> all = new LinkedHashMap<>();
    parts.forEach(
        part ->
            part.fit()
                .flatMap(fit -> fit.drawn().stars())
                .ifPresent(stars -> all.put(part.name(), stars)));
    return all;
  }

  /** The input less its background, the result, and the residual if there was room for it. */
  public List<Image> comparison() {
    return job.comparison(image, residuals);
  }

  /**
   * What became of the parts, without the warnings: a line for each of a few, or two lines for
   * many.
   */
  public String summary() {
    boolean isAdaptive =
        fits().stream()
            .anyMatch(
                fit -> fit.noise().filter(noise -> !Double.isNaN(noise.correlation())).isPresent());
    return runs() + job.describe(isAdaptive, drawn());
  }

  private String runs() {
    List<Part> solved =
        parts.stream()
            .filter(part -> part.fit().isPresent())
            .sorted(Comparator.comparing(Part::iterations))
            .toList();
    if (parts.size() <= MOST_LISTED || solved.isEmpty()) {
      return parts.stream()
          .limit(MOST_LISTED)
          .map(Part::toString)
          .collect(Collectors.joining("\n"));
    }
    return Text.format(
        "Solved %d of %d parts, in up to %d iterations each. A typical one is\n%s",
        solved.size(),
        parts.size(),
        solved.get(solved.size() - 1).iterations(),
        solved.get(solved.size() / 2));
  }
}
