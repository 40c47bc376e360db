"""Each notebook as a student plays with it: run through, and then edited and run again."""

import re

import nbformat
import numpy as np
import pytest
from live import live, text
from notebook_claims import CLAIMS, HELPERS
from support import NINE_TIMES, ROOT, outputs, real

pytestmark = pytest.mark.usefixtures("kernel")
FOLDER = ROOT / "notebooks"
NAMES = sorted(path.name for path in FOLDER.glob("*.ipynb"))
# A value that the reader is invited to change.
VALUE = re.compile(r"^(?:int|double) (\w+) = ([\d_.]+);  // .*Try ", re.MULTILINE)


def sources(notebook, kind):
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def scaled(cell, name, factor):
    value = next(found for found in VALUE.finditer(cell) if found[1] == name)
    return f"{cell[: value.start(2)]}{float(value[2]) * factor:.12g}{cell[value.end(2) :]}"


def run(java, cells):
    shown = [output for cell in cells for output in java.run(cell)]
    assert not [output for output in shown if output.output_type == "error"], text(shown)
    assert not re.search(r"NaN|\bnull\b|computed again", text(shown)), text(shown)
    return shown


def pictures(shown):
    return sum("image/png" in output.get("data", {}) for output in shown)


@pytest.mark.parametrize("name", NAMES)
def test_a_notebook_says_what_holds_and_bears_other_values(name, tmp_path, monkeypatch):
    if name.startswith(("08", "09", "11")):
        folders = real(NINE_TIMES).parent, real("../euv"), real("../images"), real("../stix")
        for file in (file for folder in folders for file in folder.glob("*.fits*")):
            (tmp_path / file.name).symlink_to(file.resolve())
        monkeypatch.setenv("CBR_DATA", str(tmp_path))
    stored = nbformat.read(FOLDER / name, as_version=4)
    cells = sources(stored, "code")
    with live(FOLDER) as java:
        shown = run(java, cells)
        assert not [output for output in shown if output.get("name") == "stderr"]
        assert pictures(shown) == pictures(outputs(stored)) > 0

        run(java, [HELPERS])
        for words, claim in CLAIMS[name[:2]].items():
            assert words in "".join(sources(stored, "markdown"))
            assert java.text(claim) == "true", words

        # Running the first cell again must not cost what the last one uses.
        run(java, [cells[0], cells[-1]])

        # Few draws will do from here on. Going upwards restores each value that was changed before.
        cells = [scaled(cell, "draws", 0.1) if "int draws" in cell else cell for cell in cells]
        values = [(i, found[1]) for i, cell in enumerate(cells) for found in VALUE.finditer(cell)]
        assert values
        for i, value in reversed([each for each in values if each[1] != "draws"]):
            for factor in 0.1, 10:
                print(value, "times", factor)
                run(java, [scaled(cells[i], value, factor), *cells[i + 1 :]])


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith(("08", "09", "11"))])
def test_with_no_network_a_notebook_names_what_is_missing(name, monkeypatch):
    monkeypatch.delenv("CBR_DATA", raising=False)
    with live(FOLDER) as java:
        said = text(run(java, sources(nbformat.read(FOLDER / name, as_version=4), "code")))
    assert re.search(r"\.fits: downloads are off.*CBR_DATA", said) and "\tat " not in said


def code(number):
    return sources(nbformat.read(next(FOLDER.glob(number + "*")), as_version=4), "code")


def edited(cells, old, new):
    assert sum(old in cell for cell in cells) == 1, old
    return [cell.replace(old, new) for cell in cells]


@pytest.mark.parametrize("number", ["03", "04"])
def test_the_papers_tests_bear_another_grid(number):
    cells = edited(code(number), "draws = 20", "draws = 2")
    with live(FOLDER) as java:
        for grid in "64, 64, 4, 0, 0", "64, 64, 3, 0, 0", "48, 48, 2, 0, 0", "57, 40, 3, 900, 250":
            run(java, edited(cells, "64, 64, 2, 0, 0", grid))
            # The boxes hold all of the light between them, so no share can be far over 100%.
            held = "sources.keySet().stream().mapToDouble(name -> truth.flux(box(name))).sum()"
            assert float(java.text(held + " / truth.flux()")) == pytest.approx(1, abs=1e-3)
            for table in "exact", "misplaced", "wrongHigh", "exactHigh", "measured":
                for source in "C", "L", "LR", "UR":
                    shares = f'{table}.doubleColumn("{source}")'
                    assert 0 < float(java.text(shares + ".max()")) < 130, (grid, table, source)


def test_the_spectrum_takes_another_matrix_and_the_users_counts(tmp_path):
    channels, bins = np.ogrid[:23, :7]
    h = np.exp(-((channels / 3.5 - bins) ** 2))
    truth = np.array([4, 1, 9, 2, 2, 6, 3]) * 1e5
    np.savetxt(tmp_path / "H.csv", h, delimiter=",")
    np.savetxt(tmp_path / "counts.csv", np.round(h @ truth), fmt="%d")
    cells = edited(code("15"), "// response =", "response =")
    with live(tmp_path) as java:
        assert "The truth is" in text(run(java, cells))
        said = text(run(java, edited(cells, "// problem =", "problem =")))
        assert "truth" not in said and "simulated" not in said.lower()
        found = [float(java.text(f"result.toArray()[{j}]")) for j in range(7)]
        assert found == pytest.approx(truth, rel=0.02)
