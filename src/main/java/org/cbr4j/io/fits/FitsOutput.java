package org.cbr4j.io.fits;

import java.io.ByteArrayOutputStream;
import nom.tam.fits.BasicHDU;
import nom.tam.util.FitsOutputStream;
import org.cbr4j.internal.files.Output;

/** HDUs as the content of a file. */
public final class FitsOutput {
  private FitsOutput() {}

  public static Output.Content of(BasicHDU<?>... units) {
    return out -> {
      // The caller closes the stream; closing these wrappers would only close it early.
      FitsOutputStream stream = new FitsOutputStream(out);
      for (BasicHDU<?> unit : units) {
        unit.write(stream);
      }
      stream.flush();
    };
  }

  /** Writes an HDU after others that are already in the stream. */
  public static Output.Content extension(BasicHDU<?> unit) {
    return out -> {
      // The library takes the first HDU of its stream for the primary, so give it one to drop.
      ByteArrayOutputStream both = new ByteArrayOutputStream();
      of(new nom.tam.fits.NullDataHDU(), unit).writeTo(both);
      out.write(both.toByteArray(), FitsFile.BLOCK, both.size() - FitsFile.BLOCK);
    };
  }
}
