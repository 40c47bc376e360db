package org.cbr4j.io.text;

import static org.cbr4j.internal.Checks.bad;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;

/**
 * Where a text table's data begin, and which of its columns hold numbers, as its first rows show.
 *
 * @param first the index of the first row of data
 * @param names the header's cells, or none
 * @param values the columns of numbers; the others are blank, labels or an index
 * @param labels the columns whose content does not matter
 */
record TextLayout(int first, List<String> names, List<Integer> values, Set<Integer> labels) {
  /** A line's cells. */
  record Row(int number, List<String> cells, boolean startsQuoted) {
    String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  private static final Pattern RANGE = Pattern.compile("(\\d{1,9}):(\\d{0,9})");
  private static final Pattern INDEX_NAME = Pattern.compile("(?i)|unnamed: ?0|index");
  private static final Pattern COLUMN_NAME =
      Pattern.compile("(?i)name|label|id|row|bin|channel|detector");
  private static final Pattern ESTIMATE =
      Pattern.compile("(?i)(about|approx\\.?|ca?\\.|[~<>≈≤≥$€£]=?)\\s*-?\\d[\\d.,]*");
  private static final Pattern WORDS =
      Pattern.compile("(?s)[^\\d.+-].*|.*\\p{L}{3}.*|.*\\d+([-/.:])\\d+\\1\\d{2,}.*|[-=_+ ]{3,}");

  /**
   * {@code comment} is the last comment above the data, where NumPy puts a header. {@code
   * lastLineCells} counts the last line's cells, empty ones too.
   */
  static TextLayout detect(Path path, List<Row> rows, List<String> comment, long lastLineCells) {
    int first = 0;
    while (first < rows.size() && isHeading(path, rows, first)) {
      first++;
    }
    if (first == rows.size()) {
      throw bad(
          "%s holds no rows of numbers%s",
          path,
          rows.isEmpty()
              ? ""
              : ": line "
                  + rows.get(first - 1).number()
                  + " is "
                  + Text.quote(String.join(" ", rows.get(first - 1).cells())));
    }
    List<Row> data = rows.subList(first, rows.size());
    refuseNumberedHeader(path, data);
    // A line of words under the numbers does not count towards the width.
    int width =
        data.stream()
            .filter(
                row -> row.equals(data.get(0)) || row.cells().stream().anyMatch(TextCells::isValue))
            .mapToInt(row -> row.cells().size())
            .max()
            .orElseThrow();
    List<String> names =
        IntStream.range(0, first)
            .mapToObj(r -> rows.get(r).cells())
            .filter(
                cells ->
                    cells.size() == width && cells.stream().noneMatch(cell -> cell.endsWith(":")))
            .max(
                Comparator.comparingLong(
                    cells -> cells.stream().filter(cell -> !cell.isEmpty()).distinct().count()))
            .orElse(first > 0 ? rows.get(first - 1).cells() : comment);
    // The last columns may have names and no values.
    names =
        first > 0 && names.size() == lastLineCells && lastLineCells > width
            ? names.subList(0, width)
            : names;
    // R's write.table gives the column of its row names, or quoted numbers, no name at all.
    if (names.size() == width - 1
        && first > 0
        && (data.stream().noneMatch(row -> TextCells.isValue(row.cell(0)) || row.cell(0).isEmpty())
            ? width > 2 || rows.get(first - 1).startsQuoted()
            : rows.get(first - 1).startsQuoted()
                && data.get(0).startsQuoted()
                && isIndex(Lists.map(data, row -> row.cell(0))))) {
      names = Stream.concat(Stream.of(""), names.stream()).toList();
    }
    Set<Integer> labels = new TreeSet<>();
    List<Integer> values = new ArrayList<>();
    for (int column : IntStream.range(0, width).toArray()) {
      boolean index =
          column == 0
              && width > 1
              && isIndex(Lists.map(data, row -> row.cell(0)))
              && names.size() == width
              && INDEX_NAME.matcher(names.get(0)).matches();
      if (index || data.stream().noneMatch(row -> TextCells.isValue(row.cell(column)))) {
        labels.add(column);
      } else {
        values.add(column);
      }
    }
    return new TextLayout(first, names.size() == width ? names : List.of(), values, labels);
  }

  /** A title or a header has words where the rows below it have numbers. */
  private static boolean isHeading(Path path, List<Row> rows, int index) {
    List<String> cells = rows.get(index).cells();
    List<String> words = Lists.filter(cells, cell -> !cell.isEmpty() && !TextCells.isValue(cell));
    if (words.stream().anyMatch(word -> ESTIMATE.matcher(word).matches())) {
      return false;
    }
    if (words.size() == cells.stream().filter(cell -> !cell.isEmpty()).count()) {
      Row last = rows.get(rows.size() - 1);
      boolean labelsAlone =
          index > 0
              && rows.get(index - 1).cells().size() == last.cells().size()
              && last.cells().stream().anyMatch(TextCells::isValue)
              && IntStream.range(0, cells.size())
                  .allMatch(
                      c ->
                          cells.get(c).isEmpty()
                              == (last.cell(c).isEmpty() || TextCells.isValue(last.cell(c))));
      // Under a header, a row that has only its labels is data with its numbers missing.
      if (labelsAlone) {
        return false;
      }
      boolean units = index > 0 && cells.size() > 1 && words.stream().allMatch("-"::equals);
      return units
          || (index == 0
              && cells.size() == 1
              && last.cells().size() > 1
              && rows.get(1).cells().stream().noneMatch(TextCells::isValue))
          || words.stream().anyMatch(word -> WORDS.matcher(word).matches());
    }
    Row lastData =
        rows.subList(index, rows.size()).stream()
            .filter(row -> row.cells().stream().anyMatch(TextCells::isValue))
            .reduce((a, b) -> b)
            .orElseThrow();
    if (cells.size() > 2
        && !TextCells.isValue(cells.get(0))
        && isIndex(cells.subList(1, cells.size()))
        && (cells.get(0).isEmpty()
            ? !lastData.cell(0).isEmpty()
            : TextCells.isValue(lastData.cell(0)))) {
      return true;
    }
    if (index == 0
        && rows.size() > 1
        && cells.size() > 1
        && COLUMN_NAME.matcher(cells.get(0)).matches()
        && words.size() == 1
        && !TextCells.isValue(lastData.cell(0))) {
      throw bad(
          "%s, line %d is ambiguous: a header whose names are numbers, or data with the label %s? Remove the header, or the labels",
          path, rows.get(0).number(), Text.quote(cells.get(0)));
    }
    if (cells.equals(List.of("", "0"))) {
      return !lastData.cell(0).isEmpty();
    }
    long misplaced =
        IntStream.range(0, cells.size())
            .filter(
                c ->
                    words.contains(cells.get(c))
                        && (TextCells.isValue(lastData.cell(c)) || lastData.cell(c).isEmpty()))
            .count();
    // One word in a full row of numbers is more likely a typo than a title.
    return misplaced > 0
        && words.stream().anyMatch(word -> WORDS.matcher(word).matches())
        && (cells.size() != lastData.cells().size()
            ? !TextCells.isValue(cells.get(0)) || 2 * misplaced >= cells.size()
            : 2 * misplaced > cells.size());
  }

  /** Returns whether the cells are 0, 1, 2, … or 1, 2, 3, …. */
  private static boolean isIndex(List<String> cells) {
    return IntStream.of(0, 1)
        .anyMatch(
            start ->
                IntStream.range(0, cells.size())
                    .allMatch(i -> cells.get(i).equals(Integer.toString(start + i))));
  }

  private static void refuseNumberedHeader(Path path, List<Row> data) {
    List<String> top = data.get(0).cells();
    if (data.size() > 1
        && top.size() > 2
        && top.get(0).equals("0")
        && isIndex(top)
        && data.stream()
            .skip(1)
            .flatMap(row -> row.cells().stream())
            .noneMatch(cell -> cell.matches("\\d+"))) {
      throw bad(
          "%s, line %d: 0, 1, 2, ... is ambiguous: a header as pandas writes it, or data? Save with header=False, or write the data as 0.0, 1.0, 2.0",
          path, data.get(0).number());
    }
  }

  /**
   * Finds one column, or the columns of numbers in a range such as 2:5 or 2:, which counts from 1.
   */
  int[] columns(Path path, String wanted) {
    Matcher range = RANGE.matcher(wanted);
    if (!range.matches() || names.contains(wanted)) {
      return new int[] {column(path, wanted)};
    }
    int from = Integer.parseInt(range.group(1)) - 1,
        to = range.group(2).isEmpty() ? Integer.MAX_VALUE : Integer.parseInt(range.group(2));
    int[] chosen = values.stream().mapToInt(c -> c).filter(c -> c >= from && c < to).toArray();
    if (from < 0 || chosen.length == 0) {
      throw bad(
          "%s has no column of numbers in the range %s, which counts from 1; it has %s",
          path, wanted, choices());
    }
    return chosen;
  }

  /** Finds the column of this name, in any case, or of this number from 1. */
  private int column(Path path, String wanted) {
    List<Integer> named =
        IntStream.range(0, names.size())
            .filter(c -> tidy(names.get(c)).equals(tidy(wanted)))
            .boxed()
            .toList();
    int column =
        named.size() == 1
            ? named.get(0)
            : named.isEmpty() && wanted.matches("\\d{1,9}") ? Integer.parseInt(wanted) - 1 : -1;
    if (!values.contains(column)) {
      throw bad(
          "%s has no single column of numbers called %s; it has %s",
          path, Text.quote(wanted), choices());
    }
    return column;
  }

  private static String tidy(String name) {
    return java.text.Normalizer.normalize(name, java.text.Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\s_\\[\\]]+", " ")
        .strip();
  }

  String choices() {
    return values.stream()
        .limit(12)
        .map(c -> names.isEmpty() ? "" + (c + 1) : Text.quote(names.get(c)))
        .collect(Collectors.joining(", ", "", values.size() > 12 ? ", ..." : ""));
  }
}
