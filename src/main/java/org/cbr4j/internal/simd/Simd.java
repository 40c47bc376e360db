package org.cbr4j.internal.simd;

/** Picks the Vector API's loops where the JVM has the module, and the plain ones elsewhere. */
public final class Simd {
  /**
   * A property for a process that would end before the vector loops had paid for their compiling.
   */
  public static final String BRIEF = "cbr.brief";

  public static final boolean ENABLED =
      !Boolean.getBoolean(BRIEF)
          && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
          && Lanes.worthwhile();

  public static final StepLoops STEP = ENABLED ? new VectorStepLoops() : new StepLoops();
  public static final RowLoops ROW = ENABLED ? new VectorRowLoops() : new RowLoops();

  /** Apart, so that a run which does not smooth loads none of it. */
  public static final class Bands {
    public static final BandLoops LOOPS = ENABLED ? new VectorBandLoops() : new BandLoops();

    private Bands() {}
  }

  private Simd() {}
}
