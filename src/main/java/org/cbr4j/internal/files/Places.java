package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Where data are looked for, and whether they may be downloaded. */
public record Places(@Nullable Path dataFolder, Path cache, Downloader downloader) {
  /**
   * Reads the settings from environment variables, or from system properties of the same names in
   * lower case with dots.
   */
  public static Places fromEnvironment() {
    boolean offline =
        setting("CBR_OFFLINE").filter(value -> !value.matches("(?i)0|false|no|off")).isPresent();
    Path cache =
        setting("CBR_CACHE")
            .map(Path::of)
            .orElseGet(
                () ->
                    setting("XDG_CACHE_HOME")
                        .map(Path::of)
                        .orElseGet(() -> home().resolve(".cache"))
                        .resolve("cbr4j"));
    return new Places(
        setting("CBR_DATA").map(Path::of).orElse(null),
        cache,
        new Downloader(
            offline, Duration.ofSeconds(15), Duration.ofSeconds(1), new Proxies(System.getenv())));
  }

  public static Path home() {
    return Path.of(setting("HOME").orElseGet(() -> System.getProperty("user.home")));
  }

  public static Optional<String> setting(String name) {
    return Optional.ofNullable(
            System.getProperty(
                name.toLowerCase(Locale.ROOT).replace('_', '.'), System.getenv(name)))
        .filter(value -> !value.isBlank());
  }

  /** Lists a folder's files, sorted by name. A missing folder has none. */
  public static List<Path> filesIn(@Nullable Path folder) {
    if (folder == null || !Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException e) {
      throw Input.failure(folder, e);
    }
  }

  /** Finds a file with a known checksum in the data folder or the cache, or else downloads it. */
  public Path pinned(String name, URI source, String sha256) {
    Consumer<Path> check =
        file -> {
          if (!sha256(file).equals(sha256)) {
            throw bad("%s has the SHA-256 %s, but the sample's is %s", file, sha256(file), sha256);
          }
        };
    if (dataFolder != null && Files.isRegularFile(dataFolder.resolve(name))) {
      check.accept(dataFolder.resolve(name));
      return dataFolder.resolve(name);
    }
    Path cached = cache.resolve(name);
    try {
      return Files.isRegularFile(cached) && sha256(cached).equals(sha256)
          ? cached
          : downloader.fetch(source, cached, check);
    } catch (UncheckedIOException e) {
      throw new UncheckedIOException(
          e.getMessage()
              + ". If you can get that file elsewhere, save it as "
              + name
              + " in the folder that CBR_DATA names",
          Objects.requireNonNull(e.getCause()));
    }
  }

  private static String sha256(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return DigestUtils.sha256Hex(in);
    } catch (IOException e) {
      throw Input.failure(file, e);
    }
  }
}
