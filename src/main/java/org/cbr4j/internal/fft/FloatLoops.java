package org.cbr4j.internal.fft;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The loops in float32, which Java makes us write a second time. They have no plain form, since
 * without vectors float32 is no faster.
 */
final class FloatLoops implements Loops<float[]> {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int WIDTH = SPECIES.length();
  private static final float SIN_60 = (float) DoubleLoops.SIN_60;

  private FloatLoops() {}

  static Loops<float[]> create() {
    return new FloatLoops();
  }

  @Override
  public int width(int columns) {
    return (columns + WIDTH - 1) / WIDTH * WIDTH;
  }

  @Override
  public void stage(
      Fft.Stage<float[]> stage, float[] re, float[] im, int at, int pitch, int width) {
    switch (stage.radix()) {
      case 4 -> four(stage, re, im, at, pitch, width);
      case 3 -> three(stage, re, im, at, pitch, width);
      case 2 -> two(stage, re, im, at, pitch, width);
      default -> twiddle(stage, re, im, at, pitch, width);
    }
  }

  private static void twiddle(
      Fft.Stage<float[]> stage, float[] re, float[] im, int at, int pitch, int width) {
    float[] w = stage.twiddles();
    for (int row = 0, first = at; row < stage.span(); row++, first += pitch) {
      FloatVector c = broadcast(SPECIES, w[6 * row]), s = broadcast(SPECIES, w[6 * row + 1]);
      for (int a = first; a < first + width; a += WIDTH) {
        FloatVector x = fromArray(SPECIES, re, a), y = fromArray(SPECIES, im, a);
        x.mul(c).sub(y.mul(s)).intoArray(re, a);
        x.fma(s, y.mul(c)).intoArray(im, a);
      }
    }
  }

  private static void two(
      Fft.Stage<float[]> stage, float[] re, float[] im, int at, int pitch, int width) {
    float[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 2 * gap * block + row * pitch;
      FloatVector c1 = broadcast(SPECIES, w[t]), s1 = broadcast(SPECIES, w[t + 1]);
      for (int a = first; a < first + run; a += WIDTH) {
        FloatVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        FloatVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        FloatVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        ar.add(br).intoArray(re, a);
        ai.add(bi).intoArray(im, a);
        ar.sub(br).intoArray(re, a + gap);
        ai.sub(bi).intoArray(im, a + gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  private static void three(
      Fft.Stage<float[]> stage, float[] re, float[] im, int at, int pitch, int width) {
    float[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 3 * gap * block + row * pitch;
      FloatVector c1 = broadcast(SPECIES, w[t]),
          s1 = broadcast(SPECIES, w[t + 1]),
          c2 = broadcast(SPECIES, w[t + 2]),
          s2 = broadcast(SPECIES, w[t + 3]);
      for (int a = first; a < first + run; a += WIDTH) {
        FloatVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        FloatVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        x = fromArray(SPECIES, re, a + 2 * gap);
        y = fromArray(SPECIES, im, a + 2 * gap);
        FloatVector cr = x.mul(c2).sub(y.mul(s2)), ci = x.fma(s2, y.mul(c2));
        FloatVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        FloatVector sumR = br.add(cr), sumI = bi.add(ci);
        FloatVector turnR = bi.sub(ci).mul(broadcast(SPECIES, SIN_60)),
            turnI = cr.sub(br).mul(broadcast(SPECIES, SIN_60));
        FloatVector midR = sumR.fma(broadcast(SPECIES, -0.5f), ar),
            midI = sumI.fma(broadcast(SPECIES, -0.5f), ai);
        ar.add(sumR).intoArray(re, a);
        ai.add(sumI).intoArray(im, a);
        midR.add(turnR).intoArray(re, a + gap);
        midI.add(turnI).intoArray(im, a + gap);
        midR.sub(turnR).intoArray(re, a + 2 * gap);
        midI.sub(turnI).intoArray(im, a + 2 * gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  private static void four(
      Fft.Stage<float[]> stage, float[] re, float[] im, int at, int pitch, int width) {
    float[] w = stage.twiddles();
    int gap = stage.span() * pitch,
        rows = stage.rows(pitch, width),
        run = stage.span() / rows * width;
    for (int block = 0, row = 0; block < stage.blocks(); ) {
      int t = 6 * (stage.byBlock() ? block : row), first = at + 4 * gap * block + row * pitch;
      FloatVector c1 = broadcast(SPECIES, w[t]),
          s1 = broadcast(SPECIES, w[t + 1]),
          c2 = broadcast(SPECIES, w[t + 2]),
          s2 = broadcast(SPECIES, w[t + 3]),
          c3 = broadcast(SPECIES, w[t + 4]),
          s3 = broadcast(SPECIES, w[t + 5]);
      for (int a = first; a < first + run; a += WIDTH) {
        FloatVector x = fromArray(SPECIES, re, a + gap), y = fromArray(SPECIES, im, a + gap);
        FloatVector br = x.mul(c1).sub(y.mul(s1)), bi = x.fma(s1, y.mul(c1));
        x = fromArray(SPECIES, re, a + 2 * gap);
        y = fromArray(SPECIES, im, a + 2 * gap);
        FloatVector cr = x.mul(c2).sub(y.mul(s2)), ci = x.fma(s2, y.mul(c2));
        x = fromArray(SPECIES, re, a + 3 * gap);
        y = fromArray(SPECIES, im, a + 3 * gap);
        FloatVector dr = x.mul(c3).sub(y.mul(s3)), di = x.fma(s3, y.mul(c3));
        FloatVector ar = fromArray(SPECIES, re, a), ai = fromArray(SPECIES, im, a);
        FloatVector evenR = ar.add(cr), evenI = ai.add(ci), diffR = ar.sub(cr), diffI = ai.sub(ci);
        FloatVector oddR = br.add(dr), oddI = bi.add(di), turnR = bi.sub(di), turnI = dr.sub(br);
        evenR.add(oddR).intoArray(re, a);
        evenI.add(oddI).intoArray(im, a);
        diffR.add(turnR).intoArray(re, a + gap);
        diffI.add(turnI).intoArray(im, a + gap);
        evenR.sub(oddR).intoArray(re, a + 2 * gap);
        evenI.sub(oddI).intoArray(im, a + 2 * gap);
        diffR.sub(turnR).intoArray(re, a + 3 * gap);
        diffI.sub(turnI).intoArray(im, a + 3 * gap);
      }
      if (++row == rows) {
        row = 0;
        block++;
      }
    }
  }

  @Override
  public void multiply(Parts<float[]> z, Parts<float[]> by, int at, int sign, int count) {
    float[] re = z.re(), im = z.im(), byRe = by.re(), byIm = by.im();
    for (int i = 0; i < count; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, re, i),
          b = fromArray(SPECIES, im, i),
          c = fromArray(SPECIES, byRe, at + i),
          d = fromArray(SPECIES, byIm, at + i).mul(broadcast(SPECIES, (float) sign));
      a.mul(c).sub(b.mul(d)).intoArray(re, i);
      a.fma(d, b.mul(c)).intoArray(im, i);
    }
  }

  @Override
  public void untangle(Parts<float[]> z, int k, int minusK, int width, Parts<float[]> row, int at) {
    float[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    for (int i = 0; i < width; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, zr, k + i),
          b = fromArray(SPECIES, zi, k + i),
          c = fromArray(SPECIES, zr, minusK + i),
          d = fromArray(SPECIES, zi, minusK + i);
      a.add(c).intoArray(re, at + i);
      b.sub(d).intoArray(im, at + i);
      b.add(d).intoArray(re, at + width + i);
      c.sub(a).intoArray(im, at + width + i);
    }
  }

  @Override
  public void tangle(Parts<float[]> z, int k, int minusK, int width, Parts<float[]> row, int at) {
    float[] zr = z.re(), zi = z.im(), re = row.re(), im = row.im();
    for (int i = 0; i < width; i += WIDTH) {
      FloatVector a = fromArray(SPECIES, re, at + i),
          b = fromArray(SPECIES, im, at + i),
          c = fromArray(SPECIES, re, at + width + i),
          d = fromArray(SPECIES, im, at + width + i);
      a.sub(d).intoArray(zr, k + i);
      b.add(c).intoArray(zi, k + i);
      a.add(d).intoArray(zr, minusK + i);
      c.sub(b).intoArray(zi, minusK + i);
    }
  }

  @Override
  public float[] array(int length) {
    return new float[length];
  }

  @Override
  public void clear(float[] array, int from, int to) {
    Arrays.fill(array, from, to, 0);
  }

  @Override
  public void interleave(
      float[] array, int at, int pitch, int lines, int count, float[] panel, int to, int width) {
    int line = 0;
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + count, p = to + line; a < end; a++, p += width) {
        panel[p] = array[a];
        panel[p + 1] = array[a + pitch];
        panel[p + 2] = array[a + 2 * pitch];
        panel[p + 3] = array[a + 3 * pitch];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < count; j++) {
        panel[to + j * width + line] = array[at + line * pitch + j];
      }
    }
  }

  @Override
  public void separate(
      float[] array, int at, int pitch, int lines, int count, float[] panel, int to, int width) {
    int line = 0;
    for (; line + 4 <= lines; line += 4) {
      for (int a = at + line * pitch, end = a + count, p = to + line; a < end; a++, p += width) {
        array[a] = panel[p];
        array[a + pitch] = panel[p + 1];
        array[a + 2 * pitch] = panel[p + 2];
        array[a + 3 * pitch] = panel[p + 3];
      }
    }
    for (; line < lines; line++) {
      for (int j = 0; j < count; j++) {
        array[at + line * pitch + j] = panel[to + j * width + line];
      }
    }
  }

  @Override
  public double weighSquares(float[] weights, int from, Object x, int at, int count) {
    double sum = 0;
    int i = 0;
    if (x instanceof float[] narrow) {
      FloatVector sums = broadcast(SPECIES, 0f);
      for (; i <= count - WIDTH; i += WIDTH) {
        FloatVector values = fromArray(SPECIES, narrow, at + i);
        sums = values.mul(fromArray(SPECIES, weights, from + i)).fma(values, sums);
      }
      sum = sums.reduceLanes(VectorOperators.ADD);
    }
    for (; i < count; i++) {
      double value = x instanceof double[] wide ? wide[at + i] : ((float[]) x)[at + i];
      sum += value * value * weights[from + i];
    }
    return sum;
  }
}
