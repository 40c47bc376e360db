package org.cbr4j.image.deconvolve;

import java.util.List;
import java.util.Optional;
import org.cbr4j.image.Deconvolved;
import org.cbr4j.image.Provenance;
import org.cbr4j.internal.threads.TableStart;
import org.cbr4j.operator.Precision;
import org.cbr4j.solve.Finding;
import org.cbr4j.solve.Result;
import org.cbr4j.solve.finding.Findings;

/** What became of one channel, time or frame, with the kinds of its warnings. */
public record Part(
    Deconvolved.Run run, List<Finding> findings, Optional<StarList> stars, double fit) {
  static Part of(String name, Result result) {
    return new Part(
        new Deconvolved.Run(
            name,
            Optional.of(Provenance.of(result)),
            result.noise(),
            result.problem().size(),
            result.unseen(),
            result.problem().operator().precision(),
            1,
            result.warnings(),
            result.trace()),
        result.findings(),
        StarList.of(result),
        result.goodnessOfFit());
  }

  static Part notReached(String name) {
    return skipped(name, Findings.notReached());
  }

  static Part skipped(String name, Finding why) {
    return new Part(
        new Deconvolved.Run(
            name,
            Optional.empty(),
            Optional.empty(),
            0,
            0,
            Precision.FLOAT64,
            1,
            List.of(why.message()),
            TableStart.create("trace")),
        List.of(why),
        Optional.empty(),
        Double.NaN);
  }
}
