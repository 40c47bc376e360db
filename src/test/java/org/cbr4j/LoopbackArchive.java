package org.cbr4j;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.internal.files.Downloader;
import org.cbr4j.internal.files.Places;
import org.cbr4j.internal.files.Proxies;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A server on the loopback, with a data folder and a cache of its own. */
public abstract class LoopbackArchive {
  @TempDir protected Path folder;
  protected HttpServer server;
  protected final Map<String, HttpHandler> pages = new java.util.concurrent.ConcurrentHashMap<>();
  protected final List<String> requests = new java.util.concurrent.CopyOnWriteArrayList<>();
  protected final Map<String, String> environment = new java.util.HashMap<>();

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.add(exchange.getRequestURI().getPath());
          pages.getOrDefault(exchange.getRequestURI().getPath(), reply(404, "no")).handle(exchange);
        });
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  protected static HttpHandler reply(int status, String text) {
    return reply(status, text.getBytes(StandardCharsets.UTF_8), 0);
  }

  protected static HttpHandler reply(int status, byte[] body, int withheld) {
    return exchange -> {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body, 0, body.length - withheld);
      exchange.getResponseBody().flush();
      exchange.close();
    };
  }

  protected void list(String day, String... names) {
    pages.put(
        day,
        reply(
            200,
            Stream.of(names)
                .map(name -> "<a href=\"" + name + "\">" + name + "</a>")
                .collect(
                    Collectors.joining(
                        "\n", "<html><title>Index of " + day + "</title>", "</html>"))));
  }

  protected URI address(String path) {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
  }

  protected Places places(boolean offline) {
    return new Places(
        folder.resolve("data"),
        folder.resolve("cache"),
        new Downloader(offline, Duration.ofSeconds(1), Duration.ZERO, new Proxies(environment)));
  }
}
