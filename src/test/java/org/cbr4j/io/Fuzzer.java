package org.cbr4j.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads seeded mutations of sound files, and prints each failure that is not a clear refusal. */
final class Fuzzer {
  private static final List<String> WORDS =
      List.of(
          "0",
          "-1",
          "1e999",
          "NaN",
          "2147483647",
          "2147483648",
          "99999999999999999999",
          "65536",
          "100000000",
          "1000",
          "0.5",
          "",
          "\"",
          "\n",
          ",");
  private static final Pattern NUMBER = Pattern.compile("\\d+");

  private Fuzzer() {}

  /** A scratch file, and how many mutations of each specimen to try. */
  public static void main(String[] arguments) throws IOException {
    Path file = Path.of(arguments[0]);
    List<Consumer<DataFile>> readings =
        List.of(DataFile::matrix, DataFile::vector, DataFile::image);
    List<Function<Random, byte[]>> specimens = specimens();
    int read = 0, refused = 0;
    for (int s = 0; s < specimens.size(); s++) {
      for (int seed = 0; seed < Integer.parseInt(arguments[1]); seed++) {
        Files.write(file, specimens.get(s).apply(new Random(seed * 7919L + s)));
        for (Consumer<DataFile> reading : readings) {
          try {
            reading.accept(DataFile.at(file));
            read++;
          } catch (RuntimeException | VirtualMachineError e) {
            if (isClear(e)) {
              refused++;
            } else {
              System.out.printf("specimen %d, seed %d: %s at %s%n", s, seed, e, origin(e));
            }
          }
        }
      }
    }
    System.out.println(read + " read, " + refused + " refused");
  }

  /** Worded by us, and not by a library that was handed nonsense. */
  private static boolean isClear(Throwable e) {
    return (e instanceof IllegalArgumentException || e instanceof UncheckedIOException)
        && e.getStackTrace()[0].getClassName().startsWith("org.cbr4j")
        && !e.getMessage().endsWith("null");
  }

  private static String origin(Throwable e) {
    return List.of(e.getStackTrace()).stream()
        .map(Object::toString)
        .filter(frame -> frame.startsWith("org.cbr4j"))
        .limit(2)
        .toList()
        .toString();
  }

  private static List<Function<Random, byte[]>> specimens() {
    List<byte[]> files =
        List.of(
            "Simulated\n\nbin;\"counts\"\n1;410,5\n2;290\n3;480\n4;7\n5;9\n".getBytes(UTF_8),
            "# a comment\n1 2.5e1 3\n4 5 6\n".getBytes(UTF_8),
            ",a,b\n0,1,2\n1,NA,4\n".getBytes(UTF_16),
            "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 2.5\n3 2 4\n"
                .getBytes(UTF_8),
            "%%MatrixMarket matrix array integer general\n%\n2 2\n1\n2\n3\n4\n".getBytes(UTF_8),
            Specimens.npy("2, 3", 1, 2, 3, 4, 5, 6),
            Specimens.npz(Specimens.csr()),
            Specimens.tiff(new byte[0], 2, 1),
            Specimens.tiff(new byte[0], 2, 5),
            Specimens.tiff(new byte[0], 2, 32773));
    List<String> descriptions =
        List.of(
            "ImageJ=1.54p\nimages=6\nchannels=2\nslices=3\nframes=1\nunit=micron\nspacing=0.3\nfinterval=2\n",
            "{\"shape\": [3, 2, 2, 2], \"axes\": \"ZCYX\"}",
            Specimens.ome(
                "XYZCT",
                "<TiffData IFD=\"0\" FirstC=\"0\" FirstZ=\"0\" PlaneCount=\"3\"/><TiffData IFD=\"3\" FirstC=\"1\" PlaneCount=\"3\"/>"));
    List<Function<Random, byte[]>> specimens = new ArrayList<>();
    files.forEach(bytes -> specimens.add(random -> mutated(bytes, random)));
    for (String text : descriptions) {
      specimens.add(
          random ->
              Specimens.tiff(
                  mutated(text.getBytes(UTF_8), random), random.nextInt(4) == 0 ? 1 : 6));
    }
    // Within the archive, where its checksums do not hide the damage.
    specimens.add(
        random -> {
          Map<String, byte[]> arrays = Specimens.csr();
          arrays.compute(
              List.copyOf(arrays.keySet()).get(random.nextInt(arrays.size())),
              (name, bytes) -> random.nextInt(20) == 0 ? null : mutated(bytes, random));
          return Specimens.npz(arrays);
        });
    return specimens;
  }

  private static byte[] mutated(byte[] bytes, Random random) {
    StringBuilder text = new StringBuilder(new String(bytes, ISO_8859_1));
    for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
      int at = random.nextInt(text.length()),
          end = Math.min(text.length(), at + 1 + random.nextInt(12));
      String word = WORDS.get(random.nextInt(WORDS.size()));
      List<MatchResult> numbers = NUMBER.matcher(text).results().toList();
      switch (random.nextInt(numbers.isEmpty() ? 7 : 11)) {
        case 0, 1 -> text.setCharAt(at, (char) random.nextInt(256));
        case 2 -> text.setCharAt(at, "\0\1\177\200\377".charAt(random.nextInt(5)));
        case 3 -> text.delete(at, end);
        case 4 -> text.insert(at, text.substring(at, end).repeat(1 + 3000 * random.nextInt(2)));
        case 5 -> text.setLength(at);
        case 6 -> text.insert(at, word);
        default -> {
          MatchResult number = numbers.get(random.nextInt(numbers.size()));
          text.replace(number.start(), number.end(), word);
        }
      }
    }
    return text.toString().getBytes(ISO_8859_1);
  }
}
