"""The package, unpacked read-only under a path with a space, on a machine with no Maven."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pytest
from support import EVENTS, ROOT, VERSION, cbr, outputs, real

from notebooks import execute


def listing(folder):
    return sorted((str(path), path.stat().st_mtime_ns) for path in folder.rglob("*"))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    done = cbr("package")
    assert done.returncode == 0, done.stderr
    folder = tmp_path_factory.mktemp("my tools") / "a folder"
    with tarfile.open(done.stdout.split("Wrote ")[-1].strip()) as archive:
        archive.extractall(folder, filter="data")
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    before = listing(folder)
    yield next(folder.iterdir())
    # Root may write anywhere, so the permissions alone prove nothing.
    assert listing(folder) == before
    subprocess.run(["chmod", "-R", "u+w", folder], check=True)


@pytest.fixture(scope="module")
def without_maven(tmp_path_factory):
    """A path with every program but Maven."""
    tools = tmp_path_factory.mktemp("bin")
    for folder in map(Path, os.environ["PATH"].split(os.pathsep)):
        for program in folder.glob("*"):
            if not program.name.startswith("mvn") and not (tools / program.name).is_symlink():
                (tools / program.name).symlink_to(program)
    assert not shutil.which("mvn", path=tools)
    return {**os.environ, "PATH": str(tools)}


@pytest.fixture
def run(package, without_maven, tmp_path):
    def command(*arguments, **options):
        done = subprocess.run(
            [package / "cbr", *map(str, arguments)],
            cwd=tmp_path,
            env={**without_maven, "JUPYTER_DATA_DIR": str(tmp_path)},
            capture_output=True,
            text=True,
            **options,
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return command


def test_it_names_itself_as_its_checkout_does(package, run):
    assert package.name.startswith(f"cbr4j-{VERSION}-")
    assert run("--version") == cbr("--version").stdout


def test_every_jar_has_its_licences_text_and_its_sources_address(package):
    index = (package / "licences/THIRD-PARTY.txt").read_text()
    entries = {entry.split("\n")[0]: entry for entry in index.split("\n\n")}
    texts = {}
    for jar in package.glob("lib/*.jar"):
        if not jar.name.startswith("cbr4j-"):
            names = re.findall(r"texts/[\w.-]+\.txt", entries[jar.name])
            texts[jar.name] = " ".join((package / "licences" / n).read_text() for n in names)
            assert len(texts[jar.name]) > 1000 and "https://" in entries[jar.name]
            held = " ".join(zipfile.ZipFile(jar).namelist())
            if re.search("libgcc|libgfortran|libgomp", held):
                assert "GCC RUNTIME LIBRARY EXCEPTION" in texts[jar.name]
    assert "GNU LESSER" in next(texts[name] for name in texts if name.startswith("jfreechart"))
    assert "The OpenBLAS Project" in index and "Carl Rogers" in index
    assert list(package.glob("licences/pdfbox-3*/NOTICE"))


def test_it_images_a_flare_deconvolves_and_opens_a_shell(run, tmp_path):
    assert "at iteration 236" in run("reconstruct", real(EVENTS))
    assert list(Path(os.environ["CBR_CACHE"]).glob("*/classes.jsa"))
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(50, (40, 40)))
    run("deconvolve", "a.npy", "--fwhm", 3)
    assert json.loads((tmp_path / "out/summary.json").read_text())["stopReason"] == "RULE_MET"
    assert "8.0" in run(
        "shell", "-s", "-", input="System.out.println(Nd4j.ones(8).sumNumber())\n/exit\n"
    )


def test_its_kernel_runs_a_notebook(package, run, tmp_path, monkeypatch):
    run("install-kernel", "--from", Path(sys.prefix, "share/jupyter/kernels/java"))
    assert str(ROOT / "target") not in (tmp_path / "kernels/cbr4j/kernel.json").read_text()
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    notebook = nbformat.read(package / "notebooks/12-tomography.ipynb", as_version=4)
    assert "<td>closest</td>" in str(outputs(execute(notebook, package / "notebooks")))
