package org.cbr4j.image;

import static org.cbr4j.internal.Checks.bad;

import org.cbr4j.internal.Text;

/** A range of photon energy, in keV. */
public record EnergyBand(double low, double high) {
  /** Checks the order of the ends. */
  public EnergyBand {
    if (!(low >= 0 && high >= low && Double.isFinite(high))) {
      throw bad(
          "an energy band must run from low to high, but this is %s to %s keV",
          Text.number(low), Text.number(high));
    }
  }

  @Override
  public String toString() {
    return Text.number(low) + "-" + Text.number(high) + " keV";
  }
}
