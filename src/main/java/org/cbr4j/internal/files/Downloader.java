package org.cbr4j.internal.files;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.io.function.Uncheck;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.cbr4j.internal.Checks;
import org.cbr4j.internal.threads.Progress;

/**
 * HTTP with time-outs and bounded retries. A file appears whole and checked, or not at all.
 *
 * @param timeout for connecting, and for each wait for more bytes; a whole transfer gets 60 times
 *     it
 * @param pause before the second attempt; the third waits twice as long
 */
public record Downloader(boolean offline, Duration timeout, Duration pause, Proxies proxies) {
  private static final int ATTEMPTS = 3;

  private static final int LONGEST_WAIT_SECONDS = 60;
  private static final long MOST_FILE_BYTES = 1L << 30;
  private static final long MOST_PAGE_BYTES = 1L << 23;

  /** A failure that a retry would not cure. */
  private static final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    Refusal(String message) {
      super(message);
    }
  }

  /** A failure that a retry may cure, after the wait that the server asks for. */
  private static final class Busy extends IOException {
    private static final long serialVersionUID = 1;
    private final long seconds;

    Busy(String message, long seconds) {
      super(message);
      this.seconds = seconds;
    }
  }

  /** Returns a page's text, or nothing if the server says that there is no such page. */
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

  /**
   * Downloads a file, which {@code check} may reject with an IllegalArgumentException. A file that
   * is too large to be checked in this heap is kept.
   */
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
            try {
              check.accept(draft);
            } catch (Checks.HeapTooSmall | OutOfMemoryError e) {
              // The file's reader will run out of memory too, and will say how to raise the heap.
            }
            return Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
          } catch (IllegalArgumentException e) {
            throw new IOException(
                String.valueOf(e.getMessage()).replace(draft.toString(), "what arrived"), e);
          } finally {
            Files.deleteIfExists(draft);
          }
        });
  }

  private <T> T retry(URI address, IOSupplier<T> attempt) {
    if (offline) {
      throw failure(
          address,
          new Refusal(
              "downloads are off (CBR_OFFLINE is set, or the command was told to stay offline)"));
    }
    for (int tried = 1; ; tried++) {
      long wait = pause.toMillis() * tried;
      try {
        return attempt.get();
      } catch (IOException e) {
        if (e instanceof Refusal || tried == ATTEMPTS) {
          throw failure(address, e);
        }
        wait = e instanceof Busy busy ? Math.max(wait, 1000 * busy.seconds) : wait;
      }
      try {
        Thread.sleep(wait);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw failure(address, new Refusal("interrupted"));
      }
    }
  }

  private UncheckedIOException failure(URI address, IOException cause) {
    String route =
        offline
            ? ""
            : proxies
                .proxyFor(address)
                .map(proxy -> " through the proxy " + proxy.getHost())
                .orElse("");
    return new UncheckedIOException(
        "cannot download " + address + route + ": " + Input.reason(cause), cause);
  }

  /** Returns false if there is no such file. */
  private boolean transfer(URI address, OutputStream out, long limit) throws IOException {
    AtomicLong received = new AtomicLong(), contentLength = new AtomicLong();
    HttpResponse.BodyHandler<Void> sink =
        head -> {
          contentLength.set(head.headers().firstValueAsLong("Content-Length").orElse(0));
          return HttpResponse.BodySubscribers.ofByteArrayConsumer(
              chunk ->
                  chunk.ifPresent(
                      bytes -> {
                        Uncheck.run(() -> out.write(bytes));
                        received.addAndGet(bytes.length);
                      }));
        };
    CompletableFuture<HttpResponse<Void>> pending =
        proxies
            .client(address)
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NORMAL)
            .build()
            .sendAsync(HttpRequest.newBuilder(address).build(), sink);
    try {
      watch(pending, received, contentLength, limit);
      return isFound(pending.join());
    } catch (CompletionException e) {
      Throwable cause = ExceptionUtils.getRootCause(e);
      throw cause instanceof UnresolvedAddressException
          ? new Refusal("the host is not known; is the network up?")
          : new IOException(
              e.getCause() instanceof ConnectException
                  ? "the host does not answer"
                  : cause.getMessage(),
              e);
    } finally {
      pending.cancel(true);
    }
  }

  /**
   * Waits for the transfer to end. HttpClient itself has no time-out for a body, and no limit on
   * its size.
   */
  private void watch(Future<?> pending, AtomicLong received, AtomicLong contentLength, long limit)
      throws IOException {
    long began = System.nanoTime(), lastReceived = began, bytes = 0;
    try (Progress progress = new Progress("Downloading, kB", 0)) {
      while (!pending.isDone()) {
        LockSupport.parkNanos(5_000_000);
        long now = System.nanoTime();
        lastReceived = received.get() > bytes ? now : lastReceived;
        bytes = received.get();
        progress.update(bytes / 1000);
        if (Math.max(bytes, contentLength.get()) > limit) {
          throw new Refusal("it is larger than the limit of " + (limit >> 20) + " MB");
        }
        if (Thread.currentThread().isInterrupted()) {
          throw new Refusal("interrupted");
        }
        if (now - began > 60 * timeout.toNanos()) {
          throw new Refusal("timed out after " + bytes + " bytes");
        }
        if (now - lastReceived > timeout.toNanos()) {
          throw new IOException("timed out with no answer");
        }
      }
    }
  }

  private static boolean isFound(HttpResponse<?> response) throws IOException {
    int status = response.statusCode();
    String answer = "the server answered HTTP " + status;
    if (status == 200 || status == 404) {
      return status == 200;
    }
    if (status / 100 == 3) {
      throw new Refusal("the server redirects in a loop, or to an address that is not https");
    }
    if (status < 500 && status != 429) {
      throw new Refusal(answer);
    }
    long seconds =
        response.headers().firstValue("Retry-After").map(Downloader::secondsUntil).orElse(0L);
    throw seconds > LONGEST_WAIT_SECONDS
        ? new Refusal(answer + ", and asks for a wait of " + seconds + " s")
        : new Busy(answer, seconds);
  }

  /** Retry-After is a number of seconds, or a date. */
  private static long secondsUntil(String value) {
    try {
      return value.matches("\\d{1,18}")
          ? Long.parseLong(value)
          : ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME).toEpochSecond()
              - Instant.now().getEpochSecond();
    } catch (DateTimeParseException e) {
      return 0;
    }
  }
}
