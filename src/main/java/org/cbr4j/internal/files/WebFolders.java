package org.cbr4j.internal.files;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.cbr4j.internal.Lists;

/**
 * An archive that is a tree of folders with a web page each, and its mirrors.
 *
 * @param setting the variable that names another server
 */
public record WebFolders(List<URI> roots, String setting, Downloader downloader) {
  public WebFolders {
    for (URI root : roots) {
      if (!"https".equals(root.getScheme()) && !"http".equals(root.getScheme())) {
        throw bad("the archive's address must start with http:// or https://, but is %s", root);
      }
    }
    roots = Lists.map(roots, root -> root.toString().endsWith("/") ? root : URI.create(root + "/"));
  }

  /** Returns the server that a setting names, or else the defaults. */
  public static List<URI> roots(String setting, List<String> defaults) {
    return Places.setting(setting).map(List::of).orElse(defaults).stream()
        .map(URI::create)
        .toList();
  }

  /** Tries each root in turn, and returns the result from the first that can be reached. */
  public <T> T fromAny(Function<URI, T> attempt) {
    List<String> failures = new ArrayList<>();
    for (URI root : roots) {
      try {
        return attempt.apply(root);
      } catch (UncheckedIOException e) {
        failures.add(String.valueOf(e.getMessage()));
        if (downloader.offline() || Thread.currentThread().isInterrupted()) {
          break;
        }
      }
    }
    throw unusable(
        String.join("; and from its mirror, ", failures)
            + (downloader.offline()
                ? ". A file that you have can go in the folder that CBR_DATA names"
                : ". To use another server, set " + setting));
  }

  /** Lists the names in a folder that match a pattern. A missing folder has none. */
  public List<String> list(URI folder, Pattern name) {
    String page = downloader.page(folder).orElse("index of");
    List<String> names =
        name.matcher(page).results().map(found -> found.group()).distinct().toList();
    if (names.isEmpty()
        && !page.toLowerCase(Locale.ROOT)
            .matches("(?s).*(index of|directory listing|parent directory).*")) {
      throw unusable(
          "the archive sent a web page that is no list of files, perhaps an error page, for "
              + folder);
    }
    return names;
  }

  /** Under a wrong root every day is missing, which must not pass for a gap in the data. */
  public void checkRoot(URI root, String folders, String example) {
    if (!Pattern.compile("(?i)href=[^>]*\\b" + folders + "/")
        .matcher(downloader.page(root).orElse(""))
        .find()) {
      throw unusable(root + " is not the archive's root, which lists folders such as " + example);
    }
  }

  private static UncheckedIOException unusable(String problem) {
    return new UncheckedIOException(problem, new IOException(problem));
  }
}
