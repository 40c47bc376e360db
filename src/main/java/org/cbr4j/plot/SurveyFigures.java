package org.cbr4j.plot;

import java.util.ArrayList;
import java.util.List;
import org.cbr4j.image.Image;
import org.cbr4j.image.psf.MadePsf;
import org.cbr4j.image.psf.StarSurvey;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.internal.Vectors;

/** Shows which sources a PSF was made of, and what the others are like. */
final class SurveyFigures {
  private SurveyFigures() {}

  /** Lays out a row for each channel, with its PSF panels, the frame, and the sources' widths. */
  static Figure beside(List<Figure> panels, Image psf) {
    int panelsPerChannel = psf.count('Z') > 1 ? 2 : 1;
    List<StarSurvey> surveys = MadePsf.of(List.of(psf)).surveys();
    List<Figure> all = new ArrayList<>();
    for (int c = 0; c < Math.min(surveys.size(), panels.size() / panelsPerChannel); c++) {
      all.addAll(panels.subList(c * panelsPerChannel, (c + 1) * panelsPerChannel));
      all.add(places(surveys.get(c)));
      all.add(widths(surveys.get(c)));
    }
    return Figure.grid(all, panelsPerChannel == 1 ? 3 : 2);
  }

  private static Figure places(StarSurvey survey) {
    ImageFigure figure =
        Plot.image(survey.frame().title("The sources used")).asinh().withoutWarnings();
    for (StarSurvey.Source source : Lists.filter(survey.sources(), StarSurvey.Source::isUsed)) {
      figure = figure.mark(source.place(), "");
    }
    return figure;
  }

  private static Figure widths(StarSurvey survey) {
    List<StarSurvey.Source> used = Lists.filter(survey.sources(), StarSurvey.Source::isUsed);
    double most = 3 * Vectors.median(used, StarSurvey.Source::fwhm);
    List<StarSurvey.Source> others =
        Lists.filter(survey.sources(), source -> !source.isUsed() && source.fwhm() < most);
    Chart chart =
        Plot.chart(
            Text.marked("Width against brightness", survey.frame().metadata().simulated()),
            "peak above the sky",
            "FWHM / pixels");
    return points(points(chart, "left out", others), "used", used)
        .logX()
        .rangeY(0, most)
        .size(480, 480);
  }

  private static Chart points(Chart chart, String name, List<StarSurvey.Source> sources) {
    return chart.points(
        name,
        Vectors.of(sources, StarSurvey.Source::height),
        Vectors.of(sources, StarSurvey.Source::fwhm));
  }
}
