import contextlib
import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import psutil
import pytest
from astropy.io import fits

ROOT = Path(__file__).resolve().parents[3]
SHARED = ROOT / "../shared"
CBR = ROOT / "cbr"
VERSION = ElementTree.parse(ROOT / "pom.xml").findtext("{*}version")
EVENTS = "hsi_calib_ev_20020220_1106_20020220_1106_25_40.fits"
NINE_TIMES = "hsi_20020220_110600_9times_1energy.fits"


def need(available, what):
    """Skips without something, except in CI, where everything must be there."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing")


def real(name):
    usual = SHARED / "rhessi" if SHARED.is_dir() else ROOT / ".data/rhessi"
    path = Path(os.environ.get("CBR_DATA", usual)) / name
    need(path.exists(), path)
    return path


def converted(name):
    """An image that no download gives as it is, so that even CI may be without it."""
    if not SHARED.is_dir():
        pytest.skip(f"{name} is a converted file")
    return real(f"../images/{name}")


def cbr(*arguments, heap=None, env=None, **options):
    environment = {**os.environ, **(env or {})}
    if heap:
        environment["CBR_JAVA_OPTS"] = f"-Xmx{heap}"
    command = [CBR, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, env=environment, timeout=600, **options
    )


def family(process):
    """A process and its descendants, or nothing if it has ended."""
    try:
        return [process, *process.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def kill(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()


@contextlib.contextmanager
def running(command, **options):
    """Unlike Popen's own block, which waits without limit, this one kills what it leaves."""
    with psutil.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            kill(family(process))


def solve(folder, *arguments, **options):
    """Runs a solving command, and gives its summary."""
    done = cbr(*arguments, "--out", folder / "out", **options)
    assert done.returncode == 0, done.stderr
    return json.loads((folder / "out/summary.json").read_text())


def image(folder):
    return fits.getdata(folder / "out/image.fits").astype(float)


def refusal(folder, *arguments, **options):
    """Runs a command on bad input, and gives its one message."""
    done = cbr(*arguments, "--out", folder / "out", **options)
    assert done.returncode == 2, done.stderr
    assert len(done.stderr.splitlines()) == 1, done.stderr
    assert not (folder / "out").exists()
    return done.stderr


def jshell(code, folder):
    done = cbr("shell", input=code + "\n/exit\n", cwd=folder)
    output = done.stdout + done.stderr
    # Newer JShells echo their input, but only their own messages begin with a bar.
    assert done.returncode == 0 and not re.search(r"\|  (Error:|Exception)", output), output
    return output


def notebook(*cells):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])


def outputs(executed):
    return [output for cell in executed.cells for output in cell.get("outputs", [])]
