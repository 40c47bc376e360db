package org.cbr4j.internal.files;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.cbr4j.internal.threads.Progress;
import org.jspecify.annotations.Nullable;

/**
 * HTTP with time-outs and bounded retries. A file appears whole and checked, or not at all.
 *
 * @param timeout for connecting, and for each wait for more bytes; a whole transfer gets 60 times
 *     it
 * @param pause before the second attempt; the third waits twice as long
 */
public record Downloader(boolean offline, Duration timeout, Duration pause, Proxies proxies) {
  private static final int ATTEMPTS = 3;
  private static final int MOST_REDIRECTS = 10;
  private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);
  private static final long MOST_FILE_BYTES = 1L << 30;
  private static final long MOST_PAGE_BYTES = 1L << 23;

  /** An answer that asking again would not change. */
  private static final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    Refusal(String message) {
      super(message);
    }
  }

  private interface Attempt<T> {
    T run() throws IOException;
  }

  /** A page's text, or nothing if the server says that there is no such page. */
  public Optional<String> page(URI address) {
    return retry(
        address,
        () -> {
          ByteArrayOutputStream page = new ByteArrayOutputStream();
          return transfer(address, page, MOST_PAGE_BYTES)
              ? Optional.of(page.toString(StandardCharsets.UTF_8))
              : Optional.empty();
        });
  }

  /** Downloads a file, which {@code check} may reject with an IllegalArgumentException. */
  public Path fetch(URI address, Path target, Consumer<Path> check) {
    return retry(
        address,
        () -> {
          Path draft = Output.draftFor(target);
          try {
            try (OutputStream out = Files.newOutputStream(draft)) {
              if (!transfer(address, out, MOST_FILE_BYTES)) {
                throw new Refusal("the server has no such file (HTTP 404)");
              }
            }
            check.accept(draft);
            return Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
          } catch (IllegalArgumentException e) {
            throw new IOException(
                String.valueOf(e.getMessage()).replace(draft.toString(), "what arrived"), e);
          } finally {
            Files.deleteIfExists(draft);
          }
        });
  }

  private <T> T retry(URI address, Attempt<T> attempt) {
    if (offline) {
      throw failure(
          address,
          new Refusal(
              "downloads are off (CBR_OFFLINE is set, or the command was told to stay offline)"));
    }
    for (int tried = 1; ; tried++) {
      try {
        return attempt.run();
      } catch (IOException e) {
        if (e instanceof Refusal
            || e instanceof java.net.UnknownHostException
            || tried == ATTEMPTS) {
          throw failure(address, e);
        }
      }
      try {
        Thread.sleep(pause.toMillis() * tried);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw failure(address, new Refusal("interrupted"));
      }
    }
  }

  private UncheckedIOException failure(URI address, IOException cause) {
    String reason =
        cause instanceof java.net.UnknownHostException
            ? "the host is not known; is the network up?"
            : Input.reason(cause);
    String route =
        offline
            ? ""
            : proxies
                .proxyFor(address)
                .map(proxy -> " through the proxy " + proxy.getHost())
                .orElse("");
    return new UncheckedIOException("cannot download " + address + route + ": " + reason, cause);
  }

  /** Java's own following of redirects stops at 308, and at a change from http to https. */
  private boolean transfer(URI first, OutputStream out, long limit) throws IOException {
    URI address = first;
    for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      HttpURLConnection connection = proxies.open(address);
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout((int) timeout.toMillis());
      connection.setReadTimeout((int) timeout.toMillis());
      try {
        int status = connection.getResponseCode();
        if (REDIRECTS.contains(status)) {
          address = redirected(address, connection.getHeaderField("Location"));
          continue;
        }
        if (status == HttpURLConnection.HTTP_NOT_FOUND) {
          return false;
        }
        if (status != HttpURLConnection.HTTP_OK) {
          String answer = "the server answered HTTP " + status;
          throw status >= 500 || status == 429 ? new IOException(answer) : new Refusal(answer);
        }
        copy(connection.getInputStream(), out, connection.getContentLengthLong(), limit);
        return true;
      } finally {
        connection.disconnect();
      }
    }
    throw new Refusal("the server redirects in a loop");
  }

  private static URI redirected(URI from, @Nullable String location) throws Refusal {
    try {
      URI to = from.resolve(new URI(location == null ? " " : location));
      if (to.getHost() != null
          && ("https".equals(to.getScheme()) || from.getScheme().equals(to.getScheme()))) {
        return to;
      }
      throw new Refusal("the server redirects to " + to + ", which is not https");
    } catch (URISyntaxException e) {
      throw new Refusal("the server redirects to no valid address");
    }
  }

  private void copy(InputStream in, OutputStream out, long promised, long limit)
      throws IOException {
    long deadline = System.nanoTime() + 60 * timeout.toNanos();
    byte[] buffer = new byte[1 << 16];
    long received = 0;
    try (Progress progress = new Progress("Downloading, kB", promised / 1000)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        received += count;
        if (Math.max(received, promised) > limit) {
          throw new Refusal("it is larger than the limit of " + (limit >> 20) + " MB");
        }
        if (Thread.currentThread().isInterrupted()) {
          throw new Refusal("interrupted");
        }
        if (System.nanoTime() - deadline > 0) {
          throw new Refusal("timed out after " + received + " bytes");
        }
        out.write(buffer, 0, count);
        progress.update(received / 1000);
      }
    }
    if (received < promised) {
      throw new IOException(
          "the transfer was cut after " + received + " of " + promised + " bytes");
    }
  }
}
