package org.cbr4j.image;

import java.util.List;
import java.util.Optional;
import org.cbr4j.image.deconvolve.Part;
import org.cbr4j.image.deconvolve.SolvedSlices;
import org.cbr4j.image.deconvolve.StarList;
import org.cbr4j.internal.Lists;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.MeasuredNoise;
import org.cbr4j.solve.finding.Findings;
import org.cbr4j.solve.outcome.Trace;
import tech.tablesaw.api.Table;

/**
 * An image that was deconvolved in pieces: channels, times or frames with a stop each, or tiles.
 */
public final class Deconvolved {
  static {
    SolvedSlices.OF.define(result -> result.solved);
  }

  private final SolvedSlices solved;

  /**
   * What became of one part. If it was cut into tiles, its stop, noise and trace are a typical
   * box's.
   */
  public static final class Run {
    private final Part part;
    private final boolean simulated;

    private Run(Part part, boolean simulated) {
      this.part = part;
      this.simulated = simulated;
    }

    /** Such as "time 3, channel 2", counted from 1. */
    public String name() {
      return part.name();
    }

    /** Its method and its stop; none if it was empty, or was not reached. */
    public Optional<Provenance> provenance() {
      return part.fit().map(Part.Fit::provenance);
    }

    /** Its noise, if that was measured. */
    public Optional<MeasuredNoise> noise() {
      return part.fit().flatMap(Part.Fit::noise);
    }

    /** Its own warnings. */
    public List<String> warnings() {
      return Findings.messages(part.findings());
    }

    /** Both sides of its rule at each iteration. */
    public Table trace() {
      return part.fit().map(Part.Fit::trace).orElseGet(() -> new Trace(List.of())).table(simulated);
    }

    @Override
    public String toString() {
      return part.toString();
    }
  }

  Deconvolved(SolvedSlices solved) {
    this.solved = solved;
  }

  /**
   * The {@linkplain Reconstruction#sources stars} of each part in turn. If there are several, the
   * column {@code part} names it.
   *
   * @throws IllegalArgumentException if no stars were fitted
   */
  public Table sources() {
    return StarList.table(image(), solved.stars());
  }

  /** All the parts together, with the input's shape and axes. */
  public Image image() {
    return solved.image;
  }

  /** The PSF as it was used. */
  public Image psf() {
    return solved.job.psf();
  }

  /** One for each part: by time, then frame, then channel. */
  public List<Run> runs() {
    return Lists.map(solved.parts, part -> new Run(part, image().metadata().simulated()));
  }

  /**
   * The {@linkplain org.cbr4j.solve.Result#goodnessOfFit goodness of fit} of the part that fits
   * worst; with tiles, that of a typical box. It is NaN if none was solved.
   */
  public double goodnessOfFit() {
    return solved.fits().stream()
        .mapToDouble(Part.Fit::goodness)
        .filter(Double::isFinite)
        .max()
        .orElse(Double.NaN);
  }

  /** Each warning once, after the names of its parts unless it holds for all. */
  public List<String> warnings() {
    return Findings.messages(findings());
  }

  /** The {@link #warnings}, each with its kind. */
  public List<Finding> findings() {
    return solved.findings;
  }

  /** What became of the parts, and a line for each warning. */
  @Override
  public String toString() {
    return solved.summary() + Findings.lines(warnings());
  }
}
