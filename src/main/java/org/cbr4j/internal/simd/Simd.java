package org.cbr4j.internal.simd;

/** Picks the Vector API's loops where the JVM has the module, and the plain ones elsewhere. */
public final class Simd {
  /**
   * This property turns the vector loops off, for a process too short to repay their compilation.
   */
  public static final String BRIEF = "cbr.brief";

  public static final boolean ENABLED =
      !Boolean.getBoolean(BRIEF)
          && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
          && Lanes.worthwhile();

  public static final StepLoops STEP = ENABLED ? new VectorStepLoops() : new StepLoops();
  public static final RowLoops ROW = ENABLED ? new VectorRowLoops() : new RowLoops();

  /** A separate holder, so that a run which does not smooth never loads the band loops. */
  public static final class Bands {
    public static final BandLoops LOOPS = ENABLED ? new VectorBandLoops() : new BandLoops();

    private Bands() {}
  }

  private Simd() {}
}
