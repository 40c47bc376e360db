package org.cbr4j.internal.simd;

/** Picks the Vector API's loops where the JVM has the module, and the plain ones elsewhere. */
public final class Simd {
  public static final boolean ENABLED =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() && Lanes.worthwhile();

  public static final StepLoops STEP = ENABLED ? new VectorStepLoops() : new StepLoops();
  public static final WaveLoops WAVE = ENABLED ? new VectorWaveLoops() : new WaveLoops();
  public static final RowLoops ROW = ENABLED ? new VectorRowLoops() : new RowLoops();

  public static final FftLoops FFT = ENABLED ? new VectorFftLoops() : new FftLoops();

  private Simd() {}
}
