package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.net.Authenticator;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The proxy variables that curl and pip follow, and Java does not. */
public record Proxies(Map<String, String> environment) {
  private static final String TUNNEL_SCHEMES = "jdk.http.auth.tunneling.disabledSchemes";

  /**
   * Returns a client that uses the proxy for this address. With no variable set, Java's own
   * settings hold.
   */
  HttpClient.Builder client(URI address) {
    HttpClient.Builder client = HttpClient.newBuilder();
    URI proxy = proxyFor(address).orElse(null);
    if (proxy == null) {
      return client;
    }
    if (proxy.getUserInfo() != null) {
      String[] login = proxy.getUserInfo().split(":", 2);
      // Java withholds a password from a proxy's tunnel unless told; the user has asked for it.
      System.getProperties().putIfAbsent(TUNNEL_SCHEMES, "");
      client.authenticator(
          new Authenticator() {
            @Override
            protected @Nullable PasswordAuthentication getPasswordAuthentication() {
              return getRequestorType() == RequestorType.PROXY
                  ? new PasswordAuthentication(
                      login[0], (login.length > 1 ? login[1] : "").toCharArray())
                  : null;
            }
          });
    }
    return client.proxy(
        ProxySelector.of(
            new InetSocketAddress(proxy.getHost(), proxy.getPort() < 0 ? 80 : proxy.getPort())));
  }

  Optional<URI> proxyFor(URI address) {
    String name = address.getScheme().toLowerCase(Locale.ROOT) + "_proxy";
    return variable(name).filter(value -> !isExempt(address)).map(value -> parse(name, value));
  }

  private static URI parse(String name, String value) {
    // The value may hold a password, so it stays out of the message.
    IllegalArgumentException refusal = bad("%s must look like http://host:port", name);
    try {
      URI proxy = new URI(value.contains("://") ? value : "http://" + value);
      if (proxy.getHost() == null || !proxy.getScheme().equalsIgnoreCase("http")) {
        throw refusal;
      }
      return proxy;
    } catch (URISyntaxException e) {
      throw refusal;
    }
  }

  /** An entry of no_proxy is *, or a host or domain, with or without a port. */
  private boolean isExempt(URI address) {
    String host = "." + String.valueOf(address.getHost()).toLowerCase(Locale.ROOT);
    int port =
        address.getPort() >= 0 ? address.getPort() : address.getScheme().equals("https") ? 443 : 80;
    return Stream.of(variable("no_proxy").orElse("").toLowerCase(Locale.ROOT).split("[,\\s]+", -1))
        .filter(entry -> !entry.isEmpty())
        .anyMatch(
            entry -> {
              String suffix = "." + entry.replaceFirst("^\\*?\\.", "");
              return entry.equals("*")
                  || host.endsWith(suffix)
                  || (host + ":" + port).endsWith(suffix);
            });
  }

  private Optional<String> variable(String name) {
    return Stream.of(name, name.toUpperCase(Locale.ROOT))
        .flatMap(key -> Stream.ofNullable(environment.get(key)))
        .map(String::strip)
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  /** Hides the environment, which may hold passwords. */
  @Override
  public String toString() {
    return "Proxies";
  }
}
