package org.cbr4j.plot.formats;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.cbr4j.internal.Text;

/** Pictures under a slider, as HTML that needs nothing else. Without scripts, one picture shows. */
public final class SliderPage {
  /** The controls are made here, so that where the script is removed no dead ones are left. */
  private static final String SCRIPT =
      """
      <script>(() => {
        const box = document.currentScript.parentNode, bar = document.createElement("div");
        const frames = [...box.querySelectorAll("img")];
        const add = (tag, settings) => bar.appendChild(Object.assign(document.createElement(tag), settings));
        const show = index => {
          slider.value = index;
          frames.forEach((frame, i) => frame.style.display = i == index ? "block" : "none");
        };
        let timer = 0;
        const run = on => {
          timer = on ? setInterval(() => show((+slider.value + 1) % frames.length), 10 * box.dataset.pause) : clearInterval(timer);
          play.textContent = on ? "Pause" : "Play";
        };
        const go = index => { run(false); show(index); slider.focus({preventScroll: true}); };
        const play = add("button", {textContent: "Play", onclick: () => run(!timer)});
        const slider = add("input", {type: "range", max: frames.length - 1, ariaLabel: "Frame", oninput: () => go(slider.value), onclick: () => go(slider.value)});
        // JupyterLab would take the arrow keys for its cells.
        slider.dataset.lmSuppressShortcuts = true;
        slider.onkeydown = event => event.key.startsWith("Arrow") && event.stopPropagation();
        slider.style.cssText = "width:260px;vertical-align:middle;margin:0 8px";
        frames.forEach((frame, i) => frame.title && add("button", {textContent: frame.title, onclick: () => go(i)}));
        show(frames.findIndex(frame => frame.style.display != "none"));
        box.querySelector("p").replaceWith(bar);
      })()</script>""";

  /** The script replaces this hint, so it shows only where scripts do not run. */
  private static final String HINT =
      "<p><i>This is one frame. To get the slider, run the notebook up to this cell in Jupyter.</i></p>";

  private SliderPage() {}

  /** Each mark, by its frame's index, becomes a button that goes there. */
  public static String of(
      List<byte[]> pngs, Map<Integer, String> marks, int first, int hundredths) {
    StringBuilder html = new StringBuilder("<div data-pause=\"" + hundredths + "\">");
    for (int i = 0; i < pngs.size(); i++) {
      html.append(
          Text.format(
              "<img alt=\"Frame %d\" title=\"%s\" style=\"display:%s\" src=\"data:image/png;base64,%s\">",
              i + 1,
              Text.html(marks.getOrDefault(i, "")),
              i == first ? "block" : "none",
              Base64.getEncoder().encodeToString(pngs.get(i))));
    }
    return html + HINT + SCRIPT + "</div>";
  }
}
