package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.StopReason;
import org.cbr4j.solve.batch.Resampler;
import org.cbr4j.solve.finding.Findings;

/**
 * The scatter of a reconstruction over data redrawn from its own fit, with the rule run afresh each
 * time. It shows what noise does. It shows only part of what early stopping blurs away.
 */
public final class Uncertainty {
  private final Image image;
  private final List<Image> resamples;
  private final int[] stops;
  private final long unstopped;
  private final List<Finding> findings;

  /** An estimate, its standard deviation, and a 95% interval for the truth. */
  public record Interval(double estimate, double standardDeviation, double low, double high) {
    /** Whether a value lies inside. */
    public boolean contains(double value) {
      return value >= low && value <= high;
    }

    @Override
    public String toString() {
      return Text.format(
          "%s +/- %s (95%%: %s to %s)",
          Text.number(estimate, 5),
          Text.number(standardDeviation, 2),
          Text.number(low, 5),
          Text.number(high, 5));
    }
  }

  Uncertainty(Image image, List<Image> resamples, int asked) {
    findings = Resampler.findings(resamples.size(), asked);
    this.image = image;
    this.resamples = resamples;
    List<Provenance> runs =
        resamples.stream().flatMap(each -> each.metadata().provenance().stream()).toList();
    stops = runs.stream().mapToInt(Provenance::iterations).sorted().toArray();
    unstopped =
        runs.stream()
            .filter(run -> run.stopReason() != StopReason.RULE_MET && run.hasRule())
            .count();
  }

  /** Each pixel's standard deviation, in the image's units. */
  public Image standardDeviation() {
    return RawImage.holding(
            image, Vectors.standardDeviations(Lists.map(resamples, RawImage::values)))
        .with(image.metadata().findings(Lists.join(image.metadata().findings(), findings)))
        .title("Standard deviation over " + resamples.size() + " resamples");
  }

  /** The interval in which a region's flux lies. */
  public Interval flux(Region region) {
    return of(each -> each.flux(region));
  }

  /** The x of a region's centroid. */
  public Interval centroidX(Region region) {
    return of(each -> each.centroid(region).x());
  }

  /** The y of a region's centroid. */
  public Interval centroidY(Region region) {
    return of(each -> each.centroid(region).y());
  }

  /**
   * Any measure of the image. With b the bias that the resamples show, the interval is (estimate −
   * b) ± (1.96 standard deviations + |b|), because b is itself only a rough guide to the true bias.
   */
  public Interval of(ToDoubleFunction<Image> measure) {
    double estimate = measure.applyAsDouble(image);
    var values =
        new org.apache.commons.math3.stat.descriptive.DescriptiveStatistics(
            Vectors.of(resamples, measure));
    if (!Double.isFinite(estimate + values.getMean())) {
      throw bad(
          "the measure is %s on the image or on a resample: does the region hold any flux, and for a size, one whole source?",
          estimate + values.getMean());
    }
    double bias = values.getMean() - estimate, deviation = values.getStandardDeviation();
    double reach = 1.96 * deviation + Math.abs(bias);
    return new Interval(estimate, deviation, estimate - bias - reach, estimate - bias + reach);
  }

  /** The resampled images. */
  public List<Image> resamples() {
    return resamples;
  }

  @Override
  public String toString() {
    return Text.format(
            "Bootstrap of %d resamples%s%s",
            resamples.size(),
            stops.length == 0
                ? ""
                : Text.format(
                    ", stopped between iterations %d and %d", stops[0], stops[stops.length - 1]),
            unstopped == 0 ? "" : "; in " + unstopped + " of them the rule did not fire")
        + Findings.lines(Findings.messages(findings));
  }
}
