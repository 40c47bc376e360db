package org.cbr4j.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.cbr4j.image.Grid;
import org.cbr4j.image.Image;
import org.cbr4j.image.Scene;
import org.cbr4j.internal.Draws;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.files.Places;
import org.cbr4j.io.ImageFiles;
import org.junit.jupiter.api.io.TempDir;

/** Runs commands in this JVM, with their results in a folder {@code out} of a temporary one. */
abstract class CommandLineFixture {
  @TempDir Path folder;
  final StringWriter out = new StringWriter();
  final StringWriter err = new StringWriter();

  int run(Object... arguments) {
    err.getBuffer().setLength(0);
    int status =
        Main.run(
            new PrintWriter(out, true),
            new PrintWriter(err, true),
            Stream.concat(Stream.of(arguments), Stream.of("--out", folder.resolve("out")))
                .map(Object::toString)
                .toArray(String[]::new));
    // A command's user is never told of a Java method.
    assertFalse(
        err.toString().matches("(?s).*[ (]\\{?[\\w.]+\\((?!s\\)|tau|seed).*"), err.toString());
    return status;
  }

  JsonObject succeed(Object... arguments) throws IOException {
    assertEquals(0, run(arguments), err.toString());
    return summary();
  }

  JsonObject summary() throws IOException {
    return JsonParser.parseString(Files.readString(folder.resolve("out/summary.json")))
        .getAsJsonObject();
  }

  void refuse(String word, Object... arguments) {
    assertEquals(2, run(arguments), err.toString());
    assertTrue(
        err.toString().contains(word) && err.toString().lines().count() == 1, err.toString());
    assertFalse(Files.exists(folder.resolve("out")));
  }

  Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  Path tiff(String name, Image image) {
    ImageFiles.writeTiff(image, folder.resolve(name));
    return folder.resolve(name);
  }

  /** A simulated star on a sky of 5 counts. */
  static Image star(double peak) {
    Image scene = Scene.on(Grid.ofPixels(24, 20)).gaussian(9, 12, 2.5, peak).image();
    Draws draws = new Draws(5);
    return scene.with(Arrays.stream(scene.toArray()).map(v -> draws.poisson(5 + v)).toArray());
  }

  List<String> written() {
    return Places.filesIn(folder.resolve("out")).stream()
        .map(file -> file.getFileName().toString())
        .toList();
  }

  static List<String> warningKinds(JsonObject summary) {
    return Lists.map(summary.getAsJsonArray("warningKinds").asList(), JsonElement::getAsString);
  }
}
