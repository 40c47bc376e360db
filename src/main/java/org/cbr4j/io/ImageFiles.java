package org.cbr4j.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.cbr4j.image.Cube;
import org.cbr4j.image.Image;
import org.cbr4j.internal.files.FileKind;
import org.cbr4j.internal.files.FitsFile;
import org.cbr4j.internal.files.Output;

/** Reads and writes images. A file's kind is judged by its content, and it may be gzipped. */
public final class ImageFiles {
  private ImageFiles() {}

  /** Reads a FITS image: ours with nothing lost, or SolarSoft's with its header mended. */
  public static Image read(Path path) {
    return new FitsImageReader(fits(path)).image();
  }

  /** See {@link #read(Path)}. */
  public static Image read(String path) {
    return read(Path.of(path));
  }

  /** Reads our own or SolarSoft's cube of times and energies. One image is a cube of one. */
  public static Cube readCube(Path path) {
    return new FitsImageReader(fits(path)).cube();
  }

  /** See {@link #readCube(Path)}. */
  public static Cube readCube(String path) {
    return readCube(Path.of(path));
  }

  private static FitsFile fits(Path path) {
    FileKind kind = FileKind.of(path);
    if (kind != FileKind.FITS) {
      throw kind.refuse(path, "a FITS image");
    }
    return new FitsFile(path);
  }

  /** Writes FITS, in float64, whole or not at all. */
  public static void write(Image image, Path path) {
    Output.write(path, FitsImageWriter.image(image));
  }

  /** Writes FITS to a stream, and leaves it open. */
  public static void write(Image image, OutputStream out) throws IOException {
    FitsImageWriter.image(image).writeTo(out);
  }

  /** See {@link #write(Image, Path)}. */
  public static void write(Image image, String path) {
    write(image, Path.of(path));
  }

  /** Writes a FITS array of [time, energy, y, x], and a table of each image's metadata. */
  public static void write(Cube cube, Path path) {
    Output.write(path, FitsImageWriter.cube(cube));
  }

  /** See {@link #write(Cube, Path)}. */
  public static void write(Cube cube, String path) {
    write(cube, Path.of(path));
  }

  /** Writes a cube to a stream, and leaves it open. */
  public static void write(Cube cube, OutputStream out) throws IOException {
    FitsImageWriter.cube(cube).writeTo(out);
  }
}
