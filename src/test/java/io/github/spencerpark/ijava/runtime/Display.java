package io.github.spencerpark.ijava.runtime;

/** Marks the stand-in kernel as IJava. The tests that use it show no progress bar. */
public final class Display {
  private Display() {}
}
