package org.cbr4j.rhessi;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.Places;
import org.cbr4j.io.fits.FitsFile;

/** Finds the best data at hand for one of the paper's flares, and keeps the reasons. */
final class FlareSearch {
  private FlareSearch() {}

  static Observation find(PaperFlare flare, Places places, Archive archive) {
    List<String> notes = new ArrayList<>();
    Map<Observation, Path> candidates = new LinkedHashMap<>();
    for (Path file : Places.filesIn(places.dataFolder())) {
      try {
        if (holdsData(file)) {
          Observation whole = Rhessi.read(file);
          if (whole.time().overlaps(flare.time())) {
            candidates.put(narrow(whole, flare), file.getFileName());
          }
        }
      } catch (IllegalArgumentException | UncheckedIOException e) {
        notes.add("Passed over " + file.getFileName() + ": " + e.getMessage());
      }
    }
    Optional<Observation> best =
        candidates.keySet().stream()
            .min(
                Comparator.comparing((Observation each) -> each.data.simulated())
                    .thenComparing(each -> each.data instanceof Visibilities)
                    .thenComparingDouble(each -> mismatch(each, flare)));
    if (best.isEmpty() || best.get().data instanceof Visibilities) {
      notes.add("The data folder (CBR_DATA) has no event list of this flare.");
    }
    if (best.isPresent()) {
      notes.add("Read from " + candidates.get(best.get()) + ", in the data folder.");
      return best.get().noting(notes);
    }
    try {
      Path file = archive.find(flare.time().middle());
      Observation found = narrow(Rhessi.read(file), flare);
      notes.add("Read from the archive's " + file.getFileName() + ".");
      notes.add(
          "The archive also has high-resolution visibilities (8 s, up to 20 bands), which come nearer the paper's interval and band. Put that file in the data folder to use it.");
      return found.noting(notes);
    } catch (IllegalArgumentException | UncheckedIOException e) {
      notes.add("No visibilities either: " + e.getMessage() + ".");
    }
    notes.add(
        "So this is a simulated stand-in: an invented scene, with the paper's N and total counts.");
    return flare.standIn(1).noting(notes);
  }

  private static boolean holdsData(Path file) {
    if (FileKind.of(file) != FileKind.FITS) {
      return false;
    }
    FitsFile fits = new FitsFile(file);
    return !VisibilityFile.tables(fits).isEmpty() || !EventListFile.tables(fits).isEmpty();
  }

  private static Observation narrow(Observation whole, PaperFlare flare) {
    Observation chosen =
        whole.time(flare.time()).energy(flare.energy().low(), flare.energy().high());
    // This call refuses an empty selection now, while other files can still be tried.
    chosen.rows();
    return chosen;
  }

  private static double mismatch(Observation found, PaperFlare flare) {
    return Math.abs(found.time().seconds() / flare.time().seconds() - 1)
        + Math.abs(found.energy().low() / flare.energy().low() - 1)
        + Math.abs(found.energy().high() / flare.energy().high() - 1);
  }
}
