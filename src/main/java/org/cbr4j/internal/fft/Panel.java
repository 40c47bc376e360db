package org.cbr4j.internal.fft;

/** One thread's interleaved lines, and the space into which a stage writes. */
final class Panel<A> {
  A re;
  A im;
  A spareRe;
  A spareIm;

  Panel(Loops<A> loops, int size) {
    re = loops.array(size);
    im = loops.array(size);
    spareRe = loops.array(size);
    spareIm = loops.array(size);
  }

  void advance() {
    A oldRe = re, oldIm = im;
    re = spareRe;
    im = spareIm;
    spareRe = oldRe;
    spareIm = oldIm;
  }

  void swapParts() {
    A old = re;
    re = im;
    im = old;
  }
}
