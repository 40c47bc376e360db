package org.cbr4j.rhessi;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.files.Downloader;
import org.cbr4j.internal.files.Places;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The sample cache, the archive and the search for a flare, against a server on the loopback. */
class DownloadsTest {
  private static final String SHA_OF_ABC =
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
  private static final String NAME = "hsi_vis_20020908_0130_0150_1tx1e.fits";
  private static final Instant TIME = Instant.parse("2002-09-08T01:39:00Z");

  @TempDir Path folder;
  private HttpServer server;
  private final Map<String, HttpHandler> pages = new java.util.concurrent.ConcurrentHashMap<>();
  private final List<String> requests = new java.util.concurrent.CopyOnWriteArrayList<>();
  private byte[] visibilities;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.add(exchange.getRequestURI().getPath());
          pages.getOrDefault(exchange.getRequestURI().getPath(), reply(404, "no")).handle(exchange);
        });
    server.start();
    Image scene = Scene.paper().image();
    Rhessi.write(
        Rhessi.simulate(scene.with(scene.metadata().time(PaperFlare.SEPTEMBER_2002.time())))
            .visibilities(0.1, 1),
        folder.resolve("made.fits"));
    visibilities = Files.readAllBytes(folder.resolve("made.fits"));
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private static HttpHandler reply(int status, String text) {
    return reply(status, text.getBytes(StandardCharsets.UTF_8), 0);
  }

  private static HttpHandler reply(int status, byte[] body, int withheld) {
    return exchange -> {
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body, 0, body.length - withheld);
      exchange.getResponseBody().flush();
      exchange.close();
    };
  }

  private void list(String day, String... names) {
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

  private URI address(String path) {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
  }

  private Places places(boolean offline) {
    return new Places(
        folder.resolve("data"),
        folder.resolve("cache"),
        new Downloader(offline, Duration.ofSeconds(1), Duration.ZERO));
  }

  private Archive archive(boolean offline) {
    return new Archive(address("/"), places(offline));
  }

  private void assertNothingCached() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      assertEquals(
          List.of(),
          files
              .filter(file -> file.startsWith(folder.resolve("cache")) && Files.isRegularFile(file))
              .toList());
    }
  }

  @Test
  void aSampleComesFromTheFolderThenTheCacheThenTheNetwork() throws IOException {
    pages.put("/a", reply(200, "abc"));
    assertRefused(() -> places(true).pinned("a", address("/a"), SHA_OF_ABC), "downloads are off");
    Path cached = places(false).pinned("a", address("/a"), SHA_OF_ABC);
    assertEquals(cached, places(true).pinned("a", address("/a"), SHA_OF_ABC));
    assertEquals(1, requests.size());
    Files.writeString(cached, "spoiled");
    assertEquals("abc", Files.readString(places(false).pinned("a", address("/a"), SHA_OF_ABC)));
    Path own = Files.writeString(Files.createDirectory(folder.resolve("data")).resolve("a"), "abc");
    assertEquals(own, places(true).pinned("a", address("/a"), SHA_OF_ABC));
  }

  @Test
  void aWrongChecksumIsNotKept() throws IOException {
    pages.put("/a", reply(200, "abd"));
    assertRefused(() -> places(false).pinned("a", address("/a"), SHA_OF_ABC), "SHA-256");
    assertNothingCached();
  }

  @Test
  void aSilentServerTimesOut() throws IOException {
    pages.put("/a", exchange -> exchange.sendResponseHeaders(200, 3));
    assertRefused(() -> places(false).pinned("a", address("/a"), SHA_OF_ABC), "timed out");
    assertNothingCached();
  }

  @Test
  void theCoveringFileIsFetchedOnce() throws IOException {
    list(
        "/2002/09/08/",
        "hsi_vis_20020908_0010_0040_3tx3e.fits",
        NAME,
        "hsi_vis_20020908_0139_0230_3tx3e.fits");
    pages.put("/2002/09/08/" + NAME, reply(200, visibilities, 0));
    Path file = archive(false).find(TIME);
    assertArrayEquals(visibilities, Files.readAllBytes(file));
    assertEquals(file, archive(true).find(TIME));
    assertRefused(() -> archive(false).find(TIME.plusSeconds(7200)), "no visibilities", NAME);
  }

  @Test
  void aFileAcrossMidnightIsFoundUnderItsFirstDay() {
    list("/2002/12/31/", "hsi_vis_20021231_2357_0054_46tx3e.fits");
    pages.put("/2002/12/31/hsi_vis_20021231_2357_0054_46tx3e.fits", reply(200, visibilities, 0));
    assertTrue(
        archive(false)
            .find(Instant.parse("2003-01-01T00:20:00Z"))
            .endsWith("hsi_vis_20021231_2357_0054_46tx3e.fits"));
  }

  @Test
  void aMissingDayIsSaidAndNotRetried() {
    assertRefused(() -> archive(false).find(TIME), "no files for 2002-09-08");
    assertEquals(List.of("/2002/09/08/", "/2002/09/07/"), requests);
  }

  @Test
  void aCutTransferIsRetriedThreeTimesAtMost() throws IOException {
    list("/2002/09/08/", NAME);
    pages.put("/2002/09/08/" + NAME, reply(200, visibilities, 2880));
    assertRefused(() -> archive(false).find(TIME), "cannot download");
    assertEquals(1 + 3, requests.size());
    assertNothingCached();
    Iterator<HttpHandler> answers =
        List.of(reply(503, "busy"), reply(200, visibilities, 100), reply(200, visibilities, 0))
            .iterator();
    pages.put("/2002/09/08/" + NAME, exchange -> answers.next().handle(exchange));
    assertArrayEquals(visibilities, Files.readAllBytes(archive(false).find(TIME)));
  }

  @Test
  void anErrorPageIsNeitherAFileNorAnEmptyDay() throws IOException {
    HttpHandler error = reply(200, "<!DOCTYPE html><html>Down for maintenance</html>");
    pages.put("/2002/09/08/", error);
    assertRefused(() -> archive(false).find(TIME), "error page");
    list("/2002/09/08/", NAME);
    pages.put("/2002/09/08/" + NAME, error);
    assertRefused(() -> archive(false).find(TIME), "web page");
    assertNothingCached();
  }

  @Test
  void aFlareComesFromItsEventListThenVisibilitiesThenTheStandIn() throws IOException {
    PaperFlare flare = PaperFlare.SEPTEMBER_2002;
    Supplier<String> found =
        () -> FlareSearch.find(flare, places(false), archive(false)).toString();
    assertTrue(found.get().contains("simulated stand-in"));
    list("/2002/09/08/", NAME);
    pages.put("/2002/09/08/" + NAME, reply(200, visibilities, 0));
    assertTrue(found.get().contains("the archive's " + NAME));
    Files.write(Files.createDirectory(folder.resolve("data")).resolve("a.FTS"), visibilities);
    Rhessi.write(PaperFlare.NOVEMBER_2003.standIn(1), folder.resolve("data/b.fits"));
    assertTrue(found.get().contains("Read from a.FTS"));
    Rhessi.write(flare.standIn(5), folder.resolve("data/my export"));
    assertTrue(found.get().contains("Read from my export"));
    Solver solver = Solver.em().stopWhen(Stop.cbr());
    assertClose(
        solver.solve(flare.standIn(5)).image().toArray(),
        solver.solve(FlareSearch.find(flare, places(true), archive(true))).image().toArray(),
        1e-9);
  }
}
