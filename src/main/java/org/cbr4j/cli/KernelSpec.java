package org.cbr4j.cli;

import static org.cbr4j.internal.Checks.bad;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Output;
import org.cbr4j.internal.files.Places;

/** Derives the cbr4j kernelspec from a stock JJava's or IJava's, which is only read. */
public final class KernelSpec {
  private static final String NAME = "cbr4j";

  private KernelSpec() {}

  /** Returns Jupyter's per-user folder. */
  static Path userFolder() {
    return folder("JUPYTER_DATA_DIR", platformFolder());
  }

  private static Path platformFolder() {
    Path home = Places.home();
    String system = System.getProperty("os.name");
    if (system.startsWith("Windows")) {
      return folder("APPDATA", home.resolve("AppData/Roaming")).resolve("jupyter");
    }
    return system.startsWith("Mac")
        ? home.resolve("Library/Jupyter")
        : folder("XDG_DATA_HOME", home.resolve(".local/share")).resolve("jupyter");
  }

  private static Path folder(String variable, Path otherwise) {
    return Places.setting(variable).map(Path::of).orElse(otherwise);
  }

  /** Finds the first stock Java kernel in the places where Jupyter looks. */
  static Path findStock() {
    Stream<Path> prefixes =
        Stream.of(
                Stream.of("VIRTUAL_ENV", "CONDA_PREFIX").flatMap(KernelSpec::paths),
                paths("PATH")
                    .filter(
                        bin ->
                            Files.exists(bin.resolve("jupyter"))
                                || Files.exists(bin.resolve("jupyter.exe")))
                    .map(bin -> bin.resolve("..").normalize()),
                Stream.of(Path.of("/usr/local"), Path.of("/usr")))
            .flatMap(each -> each);
    List<Path> folders =
        Stream.of(
                paths("JUPYTER_PATH"),
                Stream.of(userFolder()),
                prefixes.map(prefix -> prefix.resolve("share/jupyter")))
            .flatMap(each -> each)
            .map(folder -> folder.resolve("kernels"))
            .distinct()
            .toList();
    return folders.stream()
        .flatMap(
            folder -> Stream.ofNullable(folder.toFile().listFiles()).flatMap(Stream::of).sorted())
        .map(File::toPath)
        .filter(kernel -> !kernel.endsWith(NAME) && read(kernel).isPresent())
        .findFirst()
        .orElseThrow(
            () ->
                bad(
                    "found no JJava or IJava kernel in %s. Install one (pip install --pre jjava), name its folder with --from, or use ./cbr lab",
                    folders));
  }

  private static Stream<Path> paths(String variable) {
    return Places.setting(variable).stream()
        .flatMap(value -> Stream.of(value.split(File.pathSeparator, -1)))
        .filter(path -> !path.isEmpty())
        .map(Path::of);
  }

  private static Optional<JsonObject> read(Path kernel) {
    try {
      JsonObject spec =
          JsonParser.parseString(Files.readString(kernel.resolve("kernel.json"))).getAsJsonObject();
      return Optional.of(spec)
          .filter(
              each ->
                  each.get("argv") instanceof JsonArray argv
                      && argv.toString().matches("(?is).*([ij]java|launcher\\.py).*"));
    } catch (IOException | com.google.gson.JsonParseException | IllegalStateException e) {
      return Optional.empty();
    }
  }

  /** Writes {@code folder}/kernels/cbr4j/kernel.json, and returns its folder. */
  public static Path install(
      Path stock, Path folder, List<String> classPath, List<String> jvmOptions, String startup) {
    Path target = folder.toAbsolutePath().resolve("kernels").resolve(NAME);
    JsonObject spec =
        read(stock)
            .filter(each -> !stock.toAbsolutePath().normalize().equals(target.normalize()))
            .orElseThrow(() -> bad("%s holds no kernel.json of a stock JJava or IJava", stock));
    List<String> argv =
        new ArrayList<>(
            spec.getAsJsonArray("argv").asList().stream()
                .map(
                    part ->
                        part.getAsString()
                            .replace("{resource_dir}", stock.toAbsolutePath().toString()))
                .toList());
    Path jdk = Path.of(System.getProperty("java.home"));
    if (argv.get(0).matches("(.*[/\\\\])?java(\\.exe)?")) {
      argv.set(0, jdk.resolve("bin/java").toString());
    }
    JsonObject env = spec.get("env") instanceof JsonObject given ? given : new JsonObject();
    String prefix =
        argv.stream().anyMatch(part -> part.matches("(?i).*ijava[^/\\\\]*\\.jar"))
            ? "IJAVA"
            : "JJAVA";
    if (argv.stream().anyMatch(part -> part.matches(".*launcher[^/\\\\]*\\.(jar|py)"))) {
      // JJava's launcher starts a second JVM, which is the one that needs the options.
      append(env, "JJAVA_JVM_OPTS", " ", String.join(" ", jvmOptions));
    } else {
      // JJava's launcher passes --add-opens too. Without it, an edit resets variables.
      argv.addAll(
          Math.max(1, argv.indexOf("-jar")),
          Lists.plus(jvmOptions, "--add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED"));
    }
    append(
        env, prefix + "_CLASSPATH", File.pathSeparator, String.join(File.pathSeparator, classPath));
    append(env, prefix + "_STARTUP_SCRIPT", "\n", startup);
    // A launcher finds its Java by PATH and JAVA_HOME, and Jupyter may be started with another
    // Java.
    String bin = jdk.resolve("bin").toString().replace("$", "$$");
    env.addProperty(
        "PATH",
        bin + File.pathSeparator + (env.has("PATH") ? env.get("PATH").getAsString() : "${PATH}"));
    env.addProperty("JAVA_HOME", jdk.toString().replace("$", "$$"));
    // Under an ASCII locale, Java cannot open a file with an accent in its name. The kernel gets
    // the launcher's locale, which is never ASCII.
    Stream.of("LC_ALL", "LC_CTYPE", "LANG")
        .flatMap(name -> Places.setting(name).stream())
        .findFirst()
        .filter(locale -> System.getProperty("os.name").equals("Linux") && !env.has("LC_ALL"))
        .ifPresent(locale -> env.addProperty("LC_ALL", locale));
    if (!env.has("OMP_NUM_THREADS")) {
      env.addProperty("OMP_NUM_THREADS", "1");
    }
    com.google.gson.Gson json =
        new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create();
    spec.add("argv", json.toJsonTree(argv));
    spec.add("env", env);
    spec.addProperty("display_name", "Java (cbr4j)");
    Output.write(target.resolve("kernel.json"), Output.text(json.toJson(spec) + "\n"));
    return target;
  }

  /** Jupyter expands $NAME in these values, and reads $$ as a dollar sign. */
  private static void append(JsonObject env, String name, String separator, String value) {
    String before = env.has(name) ? env.get(name).getAsString() : "";
    env.addProperty(name, (before.isEmpty() ? "" : before + separator) + value.replace("$", "$$"));
  }
}
