package org.cbr4j.io.stored;

import org.cbr4j.internal.Accessor;
import org.cbr4j.io.DataFile;

/**
 * The numbers of a data file as they are stored, for a command that must look at their layout
 * first.
 */
public final class FileContents {
  public static final Accessor<DataFile, StoredArray> OF = new Accessor<>(DataFile.class);

  private FileContents() {}
}
