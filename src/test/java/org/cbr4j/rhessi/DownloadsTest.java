package org.cbr4j.rhessi;

import static org.cbr4j.Fixtures.assertClose;
import static org.cbr4j.Fixtures.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.cbr4j.LoopbackArchive;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Checks;
import org.cbr4j.solve.Solver;
import org.cbr4j.stop.Stop;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sample cache, the archive and the search for a flare, against a server on the loopback. */
class DownloadsTest extends LoopbackArchive {
  private static final String SHA_OF_ABC =
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
  private static final String NAME = "hsi_vis_20020908_0130_0150_1tx1e.fits";
  private static final Instant TIME = Instant.parse("2002-09-08T01:39:00Z");

  private byte[] visibilities;

  @BeforeEach
  void start() throws IOException {
    list("/", "2002/", "2003/");
    Image scene = Scene.paper().image();
    Rhessi.write(
        Rhessi.simulate(scene.with(scene.metadata().time(PaperFlare.SEPTEMBER_2002.time())))
            .visibilities(0.1, 1),
        folder.resolve("made.fits"));
    visibilities = Files.readAllBytes(folder.resolve("made.fits"));
  }

  private Archive archive(boolean offline) {
    return new Archive(List.of(address("/")), places(offline));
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
    assertEquals(List.of("/2002/09/08/", "/2002/09/07/", "/"), requests);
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

  @Test
  void aFileTooLargeForTheHeapIsFetchedOnceAndKept() throws IOException {
    pages.put("/a", reply(200, "abc"));
    Path kept =
        places(false)
            .downloader()
            .fetch(address("/a"), folder.resolve("a"), file -> Checks.memory("it", 1e18));
    assertEquals("abc", Files.readString(kept));
    assertEquals(1, requests.size());
  }

  /** It refuses until the time that it has named. */
  @Test
  void aBusyServerIsLeftAloneForAsLongAsItAsks() {
    long[] ready = {0};
    pages.put(
        "/a",
        exchange -> {
          ready[0] = requests.size() == 1 ? System.currentTimeMillis() + 900 : ready[0];
          exchange.getResponseHeaders().add("Retry-After", "1");
          (System.currentTimeMillis() < ready[0] ? reply(429, "later") : reply(200, "abc"))
              .handle(exchange);
        });
    assertEquals("abc", page(address("/a")));
    pages.put(
        "/b",
        exchange -> {
          exchange.getResponseHeaders().add("Retry-After", "Fri, 1 Jan 2100 00:00:00 GMT");
          reply(503, "closed").handle(exchange);
        });
    assertRefused(() -> page(address("/b")), "503", "asks for a wait");
    assertEquals(List.of("/a", "/a", "/b"), requests);
  }

  @Test
  void aDeadHostIsNamedWithTheVariableThatSetsAnother() {
    Archive dead = archive(false);
    server.stop(0);
    assertRefused(() -> dead.find(TIME), "does not answer", "set CBR_ARCHIVE");
  }

  private static HttpHandler redirect(int status, String location) {
    return exchange -> {
      exchange.getResponseHeaders().add("Location", location);
      exchange.sendResponseHeaders(status, -1);
      exchange.close();
    };
  }

  private String page(URI address) {
    return places(false).downloader().page(address).orElseThrow();
  }

  @Test
  void aWrongRootIsNotAnEmptyDay() {
    Archive wrong = new Archive(List.of(address("/elsewhere")), places(false));
    assertRefused(() -> wrong.find(TIME), "not the archive's root", "CBR_ARCHIVE");
  }

  @Test
  void theMirrorStandsInForAHostThatIsDown() throws IOException {
    Archive both = new Archive(List.of(address("/main"), address("/")), places(false));
    pages.put("/main/2002/09/08/", reply(503, "down"));
    pages.put("/2002/09/08/", reply(403, "no"));
    assertRefused(() -> both.find(TIME), "503", "mirror", "403", "set CBR_ARCHIVE");
    list("/2002/09/08/", NAME);
    pages.put("/2002/09/08/" + NAME, reply(200, visibilities, 0));
    assertArrayEquals(visibilities, Files.readAllBytes(both.find(TIME)));
  }

  @ParameterizedTest
  @CsvSource({
    "SEPTEMBER_2002,/2002/09/08/,hsi_vis_20020908_0137_0206_18tx5e.fits,-916,-202",
    "NOVEMBER_2003,/2003/11/03/,hsi_vis_20031103_0101_0201_89tx4e.fits,915,133"
  })
  void thePapersFlaresAreFoundUnderTheirNamesAndPlaces(
      PaperFlare flare, String day, String name, double x, double y) throws IOException {
    Grid grid = new Grid(64, 64, 1.25, x, y);
    assertEquals(grid, flare.standIn(1).grid());
    Image scene = Scene.on(grid).gaussian(20, 40, 1.5, 1).image();
    Rhessi.write(
        Rhessi.simulate(scene.with(scene.metadata().time(flare.time()).energy(flare.energy())))
            .visibilities(0.05, 1),
        folder.resolve("made.fits"));
    list(day, name.replaceFirst("_\\d{4}_\\d{4}_", "_0941_1010_"), name);
    pages.put(day + name, reply(200, Files.readAllBytes(folder.resolve("made.fits")), 0));
    Observation found = FlareSearch.find(flare, places(false), archive(false));
    assertTrue(found.toString().contains("the archive's " + name));
    assertEquals(scene.peak(), Solver.isra().stopWhen(Stop.cbr()).solve(found).image().peak());
  }

  @Test
  void redirectsAreFollowedButNotForEver() {
    pages.put("/a", redirect(308, "b/"));
    pages.put("/b/", redirect(302, address("/c").toString()));
    pages.put("/c", reply(200, "abc"));
    assertEquals("abc", page(address("/a")));
    pages.put("/c", redirect(307, "/a"));
    assertRefused(() -> page(address("/a")), "loop");
    pages.put("/c", redirect(301, folder.resolve("made.fits").toUri().toString()));
    assertRefused(() -> page(address("/a")), "not https");
  }

  @Test
  void aRedirectMayGoToHttpsButNotBack() throws Exception {
    SSLContext usual = SSLContext.getDefault();
    SSLContext tls = selfSigned();
    HttpsServer secure =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    secure.setHttpsConfigurator(new HttpsConfigurator(tls));
    secure.createContext("/b", reply(200, "abc"));
    secure.createContext("/back", redirect(302, address("/").toString()));
    secure.start();
    try {
      SSLContext.setDefault(tls);
      String root = "https://127.0.0.1:" + secure.getAddress().getPort();
      pages.put("/a", redirect(301, root + "/b"));
      assertEquals("abc", page(address("/a")));
      assertRefused(() -> page(URI.create(root + "/back")), "not https");
    } finally {
      SSLContext.setDefault(usual);
      secure.stop(0);
    }
  }

  private SSLContext selfSigned() throws Exception {
    Path store = folder.resolve("keys.p12");
    String options =
        "-genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1 -storepass loopback -keystore";
    List<String> command = new ArrayList<>(List.of(options.split(" ", -1)));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.add(store.toString());
    assertEquals(0, new ProcessBuilder(command).start().waitFor());
    KeyStore keys = KeyStore.getInstance(store.toFile(), "loopback".toCharArray());
    KeyManagerFactory own = KeyManagerFactory.getInstance("PKIX");
    own.init(keys, "loopback".toCharArray());
    TrustManagerFactory trusted = TrustManagerFactory.getInstance("PKIX");
    trusted.init(keys);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(own.getKeyManagers(), trusted.getTrustManagers(), null);
    return tls;
  }

  @Test
  void theProxyVariablesAreHonoured() throws Exception {
    pages.put("/a", reply(200, "direct"));
    List<String> asked = new java.util.concurrent.CopyOnWriteArrayList<>();
    try (ServerSocket proxy = new ServerSocket(0, 9, InetAddress.getLoopbackAddress())) {
      new Thread(() -> actAsProxy(proxy, asked)).start();
      String host = "127.0.0.1:" + server.getAddress().getPort();
      environment.put("HTTPS_PROXY", "127.0.0.1:" + proxy.getLocalPort());
      assertEquals("direct", page(address("/a")));
      assertRefused(() -> page(URI.create("https://" + host + "/a")), "through the proxy", "407");
      assertEquals("CONNECT " + host + " HTTP/1.1", asked.get(0));
      environment.put("http_proxy", "http://me:p%40ss@127.0.0.1:" + proxy.getLocalPort());
      assertEquals("proxied", page(address("/a")));
      for (String exempt : List.of("*", "localhost, 127.0.0.1", host)) {
        environment.put("no_proxy", exempt);
        assertEquals("direct", page(address("/a")));
      }
      environment.put("no_proxy", "27.0.0.1,127.0.0.1:1");
      assertEquals("proxied", page(address("/a")));
    }
  }

  /** Answers in the server's place, to whoever logs in as me with the password p@ss. */
  private static void actAsProxy(ServerSocket proxy, List<String> asked) {
    while (!proxy.isClosed()) {
      try (Socket client = proxy.accept()) {
        List<String> lines =
            new BufferedReader(
                    new InputStreamReader(client.getInputStream(), StandardCharsets.UTF_8))
                .lines()
                .takeWhile(line -> !line.isEmpty())
                .toList();
        asked.addAll(lines);
        String status =
            lines.stream()
                    .anyMatch(line -> line.matches("(?i:proxy-authorization): Basic bWU6cEBzcw=="))
                ? "200 OK"
                : "407 Who\r\nProxy-Authenticate: Basic realm=\"test\"";
        client
            .getOutputStream()
            .write(
                ("HTTP/1.1 " + status + "\r\nConnection: close\r\nContent-Length: 7\r\n\r\nproxied")
                    .getBytes(StandardCharsets.UTF_8));
      } catch (IOException e) {
        asked.add(e.toString());
      }
    }
  }
}
