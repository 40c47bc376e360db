package org.cbr4j.internal.fft;

/** An array of complex values, as its real and its imaginary parts. */
record Parts<A>(A re, A im) {
  Parts(Loops<A> loops, int length) {
    this(loops.array(length), loops.array(length));
  }
}
