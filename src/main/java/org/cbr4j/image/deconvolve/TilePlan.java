package org.cbr4j.image.deconvolve;

import java.util.Arrays;
import java.util.List;
import org.cbr4j.image.pixels.RawImage;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.Nd;
import org.cbr4j.operator.Boundary;

/** How each slice of a deconvolution is cut: as the user asked, or so that a tile fits the heap. */
public final class TilePlan {
  /** The run that auto makes, for each unknown and each datum, with room for a float64 square. */
  private static final double UNKNOWN_BYTES = 84;

  private static final double DATUM_BYTES = 56;
  private static final double USABLE = 0.85;
  static final int LEAST_SIDE = 16;
  private static final int LEAST_GUARD = 32;

  /** The longest side of a core. */
  final int side;

  final int largestSideThatFits;

  private final int[] whole;
  private final int[] psf;

  public TilePlan(DeconvolutionSettings job) {
    List<ImageSlice> slices = job.slices();
    whole =
        GuardedTile.each(
            d -> d == 0 && slices.get(0).plane() >= 0 ? 1 : RawImage.sides(job.data)[d]);
    int longest =
        job.psfs.stream().mapToInt(each -> RawImage.values(each).length).max().orElseThrow();
    // A signal and its PSF may each be a row or a column.
    psf =
        Nd.squeeze(whole).length == 1
            ? GuardedTile.each(d -> whole[d] == 1 ? 1 : longest)
            : GuardedTile.each(
                d ->
                    job.psfs.stream()
                        .mapToInt(each -> RawImage.sides(each)[d])
                        .max()
                        .orElseThrow());
    if (job.tile != null && job.boundary != Boundary.EXTEND) {
      throw Checks.bad("tiles need the boundary extend");
    }
    double held =
        job.bytes()
            + 8.0 * RawImage.values(job.data).length
            + SliceSolver.residualBytes(job)
            + (slices.size() > 1 ? job.bytes() / slices.size() : 0);
    int fitting = job.boundary == Boundary.EXTEND ? fittingSide(held) : 0;
    int chosen = job.tile != null ? job.tile : fitting;
    largestSideThatFits = Math.max(chosen, fitting);
    // If no tile fits, a lean run of the whole still may, or else is refused with what it needs.
    side = chosen == 0 ? Integer.MAX_VALUE : chosen;
  }

  public int count() {
    return Checks.size("the grid of tiles", GuardedTile.counts(whole, side, guard(psf)));
  }

  /** What a tile's edge gets wrong has died away within the PSF's own width. */
  static int[] guard(int[] psf) {
    return GuardedTile.each(d -> psf[d] == 1 ? 0 : Math.max(LEAST_GUARD, psf[d]));
  }

  /** The longest side of a core whose run fits beside so many bytes; or 0 if none does. */
  private int fittingSide(double held) {
    double room = USABLE * (Runtime.getRuntime().maxMemory() - held);
    int[] guard = guard(psf);
    int longest = Arrays.stream(whole).max().orElseThrow();
    for (int pieces = 1, core = longest;
        pieces == 1 || core >= LEAST_SIDE;
        core = (longest - 1) / ++pieces + 1) {
      int[] counts = GuardedTile.counts(whole, core, guard);
      double data = 1, unknowns = 1;
      for (int d = 0; d < 3; d++) {
        double length = Math.min(whole[d], (whole[d] - 1) / counts[d] + 1 + 2.0 * guard[d]);
        data *= length;
        unknowns *= length + psf[d] - 1;
      }
      if (UNKNOWN_BYTES * unknowns + DATUM_BYTES * data <= room && unknowns <= Checks.MAX_VALUES) {
        return core;
      }
    }
    return 0;
  }
}
