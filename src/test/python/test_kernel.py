"""What the kernel does about an edit, a slip and the stop button."""

import re

import pytest
from live import live, text

pytestmark = pytest.mark.usefixtures("kernel")


def test_an_edit_keeps_the_values_that_were_made_from_the_old_one(tmp_path):
    with live(tmp_path) as java:
        java.run("var a = 2; int f(int x) { return 10 * x; }")
        java.run('var b = f(a); var list = List.of(b); Path typed = Path.of("p" + b);')
        for edit in "var a = 3;", "int f(int x) { return x; }", "import java.time.*;":
            assert java.text(edit) == ""
            assert java.text('b + " " + list + " " + typed') == "20 [20] p20"
        assert java.text("var a = b + 1; a") == "21"


def test_a_value_that_cannot_be_kept_is_named_at_once(tmp_path):
    with live(tmp_path) as java:
        java.run("record P(int x) {} var points = List.of(new P(1)); var a = 1; var twice = 2 * a;")
        assert java.text("record P(int x) { int y() { return 0; } }").startswith(
            "Warning: points must"
        )
        assert java.text('var a = "one";').startswith("Warning: twice must be computed again")
        assert java.text("var other = 1;") == ""


def test_a_slip_gets_a_sentence_and_a_frame_or_two(tmp_path):
    (tmp_path / "flare.fits").touch()
    with live(tmp_path) as java:
        java.run("Image load(String name) { return ImageFiles.read(name); }")
        said, ours, theirs, cause = java.text('load("flaer.fits")').splitlines()
        assert said.startswith("java.io.UncheckedIOException: cannot read flaer.fits")
        assert said.endswith(f"in {tmp_path}. Did you mean flare.fits?")
        assert "ImageFiles.read" in ours and "load" in theirs and "NoSuchFile" in cause
        assert len(java.text("Solver.em().solve(Rhessi.sample())").splitlines()) == 2
        # What is no refusal may be our fault, and keeps its whole trace.
        assert "Path.of" in java.text("ImageFiles.read((String) null)")


def test_the_stop_button_shows_and_keeps_what_was_reached(tmp_path):
    with live(tmp_path) as java:
        assert (
            java.text('ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()') == "true"
        )
        assert "has not ended any run" in java.text("stopped(Result.class)")
        java.run("var endless = Solver.em().maxIterations(10_000_000);")
        java.run("var all = new ArrayList<Result>();")
        loop = "for (int i = 0; i < 3; i++) all.add(endless.solve(Rhessi.sample()));"
        bar, *rest = java.run(loop, stop_at="<progress")
        assert bar.data["text/html"] == "" and "image/png" in rest[0].data
        steps = re.search(r"interrupted at iteration ([1-9]\d*)", text(rest))[1]
        advice = re.search(r"var result = .*;", text(rest))[0]
        assert java.text(advice + "result.iterations()") == steps
        assert java.text("all.size()") == "1"
        shown = java.run("result.at(5_000_000)", stop_at="<progress")
        assert "stopped(Reconstruction.class)" in text(shown)

        java.run("var job = Deconvolution.ofFwhm(Image.of(Nd4j.rand(2, 64, 64)), 2, 2);")
        shown = java.run("var all = job.solveAll(endless);", stop_at="<progress")
        assert "stopped(Deconvolved.class)" in text(shown)
        assert java.text("all == stopped(Deconvolved.class)") == "true"

        java.run(
            "var slow = endless.stopWhen(Stop.after(9_000_000)).solve(Rhessi.sample());",
            stop_at="<progress",
        )
        shown = java.run("slow.bootstrap(100, 1)", stop_at="<progress")
        assert shown[0].data["text/html"] == "" and "stopped(" not in text(shown)
        assert "had nothing to keep" in java.text("stopped(Object.class)")

        java.run("var quick = Solver.em().stopWhen(Stop.cbr()).solve(Rhessi.sample());")
        shown = java.run("quick.bootstrap(20_000, 1)", stop_at="<progress")
        assert "stopped(Uncertainty.class)" in text(shown)
        assert "of its 20000 resamples" in java.text("stopped(Uncertainty.class)")
        places = (f"new Point({880 + 12 * x}, {245 + 12 * y})" for x in range(5) for y in range(4))
        java.run(f"quick.sources({', '.join(places)})", stop_at="<progress")

        assert java.text("quick == stopped(Reconstruction.class)") == "true"


def test_a_variable_that_a_failed_cell_left_null_is_named(tmp_path):
    with live(tmp_path) as java:
        java.run('var frame = ImageFiles.read("missing.fits");')
        for use in "Deconvolution.ofFwhm(frame, 2)", "Plot.image(frame)", "frame.flux()":
            said = java.text(use)
            assert "frame is null" in said and len(said.splitlines()) <= 4, said
        assert "help(Image.class)" in java.text("help(frame)")


def test_an_ascii_locale_does_not_bar_a_name_with_accents(tmp_path, monkeypatch):
    (tmp_path / "données.csv").write_text("1 2\n3 4\n")
    monkeypatch.setenv("LC_ALL", "C")
    with live(tmp_path) as java:
        assert java.text('ImageFiles.read("donn\\u00e9es.csv").flux()') == "10.0"
