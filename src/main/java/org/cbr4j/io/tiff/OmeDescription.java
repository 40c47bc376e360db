package org.cbr4j.io.tiff;

import static org.cbr4j.internal.Checks.bad;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.cbr4j.image.Axes;
import org.cbr4j.internal.Lists;
import org.cbr4j.internal.Text;
import org.cbr4j.solve.finding.Kind;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** The XML of an OME-TIFF: its series, and the pages and the voxel of each. */
final class OmeDescription {
  private static final String NO_DATA = "(?i).*(thumbnail|label|macro|overview|preview).*";

  private final Path path;
  private final Element root;
  private final List<Element> series;
  private final boolean isOneFile;
  private final boolean isExternal;

  /** {@code isExternal} means that the XML was found in another file. */
  OmeDescription(Path path, String xml, boolean isExternal) throws IOException {
    this.isExternal = isExternal;
    this.path = path;
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      root = builder.parse(new InputSource(new StringReader(xml))).getDocumentElement();
    } catch (ParserConfigurationException | SAXException e) {
      throw bad("%s has a damaged OME description: %s", path, e.getMessage());
    }
    series = all(root, "Pixels");
    isOneFile = all(root, "UUID").stream().map(Element::getTextContent).distinct().count() <= 1;
  }

  static boolean isIn(String description) {
    return description.matches("(?s).*</(\\w+:)?OME>.*");
  }

  private static List<Element> all(Element parent, String name) {
    NodeList nodes = parent.getElementsByTagNameNS("*", name);
    return Lists.of(nodes.getLength(), i -> (Element) nodes.item(i));
  }

  private String name(int index) {
    return series.get(index).getParentNode() instanceof Element image
        ? image.getAttribute("Name")
        : "";
  }

  /** Micro-Manager saves a file for each position, and describes them all in every one. */
  private boolean isHere(Element pixels) {
    return isOneFile
        || all(pixels, "UUID").stream()
            .allMatch(
                uuid ->
                    (!isExternal && uuid.getTextContent().strip().equals(root.getAttribute("UUID")))
                        || ((isExternal || !root.hasAttribute("UUID"))
                            && uuid.getAttribute("FileName").equals("" + path.getFileName())));
  }

  /**
   * Finds the series of this number from 0 or this name, or else the only one that holds data in
   * this file.
   */
  private Element choose(@Nullable String choice, int pages) {
    int[] named = IntStream.range(0, series.size()).filter(s -> isHere(series.get(s))).toArray();
    int[] here = named.length > 0 ? named : renamed(pages);
    if (here.length == 0) {
      throw severalFiles("");
    }
    int[] chosen =
        Arrays.stream(here)
            .filter(
                s ->
                    choice == null
                        ? here.length == 1 || !name(s).matches(NO_DATA)
                        : choice.equals("" + s) || choice.equalsIgnoreCase(name(s)))
            .toArray();
    if (chosen.length != 1) {
      throw bad(
          "%s is an OME-TIFF with %d series: choose one by its number or name, as in '%s[%d]'. They are %s",
          path,
          here.length,
          path.getFileName(),
          here[0],
          Arrays.stream(here)
              .limit(12)
              .mapToObj(s -> s + " " + Text.quote(name(s)))
              .collect(Collectors.joining(", ")));
    }
    return series.get(chosen[0]);
  }

  /**
   * A renamed file may hold any of the positions. That does not matter if all series with its
   * number of pages are alike.
   */
  private int[] renamed(int pages) {
    int[] whole =
        IntStream.range(0, series.size())
            .filter(
                s -> {
                  List<Element> files = all(series.get(s), "UUID");
                  return !root.hasAttribute("UUID")
                      && files.size() == pages
                      && files.stream().map(Element::getTextContent).distinct().count() == 1;
                })
            .toArray();
    long kinds =
        Arrays.stream(whole)
            .mapToObj(series::get)
            .map(
                pixels ->
                    List.of(
                        scale(pixels),
                        optics(pixels),
                        Stream.of("DimensionOrder", "SizeT", "SizeZ", "SizeC")
                            .map(pixels::getAttribute)
                            .toList()))
            .distinct()
            .count();
    return kinds == 1 ? new int[] {whole[0]} : new int[0];
  }

  /** Returns the sibling file that holds the description, if this one only points to it. */
  Optional<Path> elsewhere() {
    return all(root, "BinaryOnly").stream()
        .findFirst()
        .map(
            pointer ->
                path.resolveSibling(
                    pointer.getAttribute("MetadataFile").replaceAll(".*[/\\\\]|\\p{Cntrl}", "")));
  }

  private IllegalArgumentException severalFiles(String doubt) {
    return bad(
        "%s is one part of an OME-TIFF of several files%s. Open it in Fiji with Bio-Formats, or run bfconvert, and save it as one file",
        path, doubt);
  }

  /** The pages are counted among all the file's directories. */
  TiffLayout layout(@Nullable String choice, List<TiffDirectory> directories) throws IOException {
    Element pixels = choose(choice, directories.size());
    List<Element> runs = all(pixels, "TiffData");
    int firstPage = runs.isEmpty() ? 0 : (int) number(runs.get(0), "IFD", 0);
    int[] sizes =
        TiffLayout.LETTERS
            .chars()
            .map(letter -> (int) number(pixels, "Size" + (char) letter, 1))
            .toArray();
    sizes[2] = Math.max(1, sizes[2] / new TiffPage(path, directories.get(firstPage)).samples);
    String order =
        new StringBuilder(pixels.getAttribute("DimensionOrder").replaceFirst("^XY", ""))
            .reverse()
            .toString();
    if (!order.matches("TZC|TCZ|ZTC|ZCT|CTZ|CZT")) {
      throw bad(
          "%s has a damaged OME description: its DimensionOrder is %s", path, Text.quote(order));
    }
    int[] inOrder = TiffLayout.of(path, order, sizes, Axes.NONE).pages;
    // This maps each plane, in the file's order, to its page. Runs of pages may lie anywhere.
    int[] stored =
        IntStream.range(0, inOrder.length).map(plane -> runs.isEmpty() ? plane : -1).toArray();
    for (Element run : runs) {
      int first =
          inOrder[
              (int)
                  ((number(run, "FirstT", 0) * sizes[1] + number(run, "FirstZ", 0)) * sizes[2]
                      + number(run, "FirstC", 0))];
      int count =
          (int) number(run, "PlaneCount", run.hasAttribute("IFD") ? 1 : stored.length - first);
      for (int plane = 0; plane < count; plane++) {
        stored[first + plane] = (int) number(run, "IFD", 0) + plane;
      }
    }
    if (Arrays.stream(stored).anyMatch(page -> page < 0 || page >= directories.size())) {
      throw severalFiles(
          Text.format(
              ", or is damaged: it describes %s times x depths x channels, but does not give each a page",
              Text.shape(sizes)));
    }
    TiffLayout layout =
        new TiffLayout(
            sizes, Arrays.stream(inOrder).map(plane -> stored[plane]).toArray(), scale(pixels));
    layout.optics = optics(pixels);
    long repeats = stored.length - Arrays.stream(stored).distinct().count();
    if (repeats > 0) {
      layout.warnings =
          List.of(
              Kind.REPEATED_PAGES.finding(
                  "%d of the %d planes of %s are copies of others, as Micro-Manager saves a channel that skips depths or times. Such a channel is no true stack, so take it apart before you trust its result",
                  repeats, stored.length, path.getFileName()));
    }
    return layout;
  }

  /** Returns what the XML states of the microscope, as FITS cards. */
  private List<String> optics(Element pixels) {
    List<Element> settings =
        pixels.getParentNode() instanceof Element image
            ? all(image, "ObjectiveSettings")
            : List.of();
    List<Element> lenses = all(root, "Objective"), channels = all(pixels, "Channel");
    StatedOptics optics = new StatedOptics();
    for (Element lens : lenses) {
      if (settings.isEmpty()
          ? lenses.size() == 1
          : lens.getAttribute("ID").equals(settings.get(0).getAttribute("ID"))) {
        optics.put("OBJNA", number(lens, "LensNA", Double.NaN));
        optics.put(
            "OBJMAG",
            number(
                lens, "CalibratedMagnification", number(lens, "NominalMagnification", Double.NaN)));
        optics.immersion(lens.getAttribute("Immersion"));
      }
    }
    for (Element each : settings) {
      optics.immersion(each.getAttribute("Medium"));
      optics.put("IMMINDEX", number(each, "RefractiveIndex", Double.NaN));
    }
    for (int c = 1; c <= Math.min(99, channels.size()); c++) {
      Element channel = channels.get(c - 1);
      optics.put("EMWAVE" + c, length(channel, "EmissionWavelength", "nm"));
      optics.put("EXWAVE" + c, length(channel, "ExcitationWavelength", "nm"));
      optics.put("PINSIZ" + c, length(channel, "PinholeSize", "µm"));
      optics.mode(c, channel.getAttribute("AcquisitionMode"));
    }
    return optics.cards();
  }

  /**
   * Returns a length in {@code unit}, which is also the unit that OME assumes if none is stated.
   */
  private static double length(Element element, String key, String unit) {
    return TiffLayout.converted(
        number(element, key, Double.NaN), element.getAttribute(key + "Unit"), unit);
  }

  private static Axes scale(Element pixels) {
    String unit = unit(pixels, "PhysicalSizeX");
    double[] sides =
        Stream.of("PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ")
            .mapToDouble(
                key ->
                    TiffLayout.converted(number(pixels, key, Double.NaN), unit(pixels, key), unit))
            .toArray();
    return (Double.isNaN(sides[0])
            ? Axes.NONE
            : Axes.NONE.voxel(sides[0], sides[1], Math.abs(sides[2]), unit))
        .seconds(
            TiffLayout.converted(
                number(pixels, "TimeIncrement", Double.NaN),
                pixels.getAttribute("TimeIncrementUnit"),
                "s"));
  }

  private static String unit(Element pixels, String key) {
    return pixels.getAttribute(key + "Unit").isEmpty() ? "µm" : pixels.getAttribute(key + "Unit");
  }

  private static double number(Element element, String name, double otherwise) {
    return Text.parse(element.getAttribute(name).strip(), otherwise);
  }
}
