"""The notebooks on the real kernel, in JupyterLab, and as Binder would set them up."""

import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.sign import NotebookNotary
from playwright.sync_api import expect, sync_playwright
from support import (
    CBR,
    ROOT,
    cbr,
    family,
    jshell,
    need,
    notebook,
    outputs,
    running,
)
from trust import trust

from notebooks import execute

pytestmark = pytest.mark.usefixtures("kernel")
FOLDER = ROOT / "notebooks"


def run(name):
    return outputs(execute(nbformat.read(FOLDER / name, as_version=4), FOLDER))


def pictures(shown):
    return sum("image/png" in output.get("data", {}) for output in shown)


def test_the_flare_notebooks_take_the_users_files(tmp_path, monkeypatch):
    jshell(
        """
        Rhessi.write(PaperFlare.SEPTEMBER_2002.standIn(2), Path.of("my export.fits"));
        var scene = Scene.paper().image();
        var about = scene.metadata().time(PaperFlare.NOVEMBER_2003.time());
        scene = scene.with(about.energy(new EnergyBand(10, 20)));
        Rhessi.write(Rhessi.simulate(scene).visibilities(0.1, 1), Path.of("vis.fits"));
        """,
        tmp_path,
    )
    monkeypatch.setenv("CBR_DATA", str(tmp_path))
    assert "Read from my export.fits" in str(run("06-flare-2002-09-08.ipynb")[0])
    november = run("07-flare-2003-11-03.ipynb")
    assert "Read from vis.fits" in str(november[0])
    assert "<td>10-20 keV</td>" in str(november) and "<td>ISRA + cbr</td>" in str(november)


def test_only_notebooks_that_are_as_we_stored_them_are_trusted(tmp_path):
    folder = shutil.copytree(FOLDER, tmp_path / "notebooks")
    changed = folder / "02-theory.ipynb"
    changed.write_text(changed.read_text().replace("The theory", "My theory"))
    trust(folder)
    notary = NotebookNotary()
    assert [
        path
        for path in folder.glob("*.ipynb")
        if not notary.check_signature(nbformat.read(path, as_version=4))
    ] == [changed]


def test_install_kernel_finds_the_stock_kernel_and_leaves_it_alone():
    stock = Path(sys.prefix, "share/jupyter/kernels/java/kernel.json")
    before = stock.read_bytes()
    assert cbr("install-kernel").returncode == 0
    ours = Path(os.environ["JUPYTER_DATA_DIR"], "kernels/cbr4j/kernel.json")
    assert str(stock.parent / "jjava.jar") in json.loads(ours.read_text())["argv"]
    assert stock.read_bytes() == before


def test_a_stock_kernel_can_load_the_jars(installed):
    steps = re.search(r"```text\n(.*?)```", (ROOT / "docs/setup.md").read_text(), re.DOTALL)[1]
    cells = notebook(
        *steps.replace("/path/to/cbr4j", str(ROOT)).splitlines(),
        "Solver.em().maxIterations(9).solve(Rhessi.sample())",
        "help(Region.class)",
    )
    shown = outputs(execute(cells, FOLDER, kernel="java"))
    assert pictures(shown) == 1 and "double centerX" in str(shown)


def test_the_kernel_runs_on_the_launchers_jdk_even_behind_a_shim(tmp_path, monkeypatch):
    javac = Path(os.environ.get("JAVA_HOME", "/usr"), "bin/javac").resolve()
    for name, action in ("javac", f'exec "{javac}" "$@"'), ("java", "exit 1"):
        (tmp_path / name).write_text(f"#!/bin/sh\n{action}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    assert cbr("install-kernel").returncode == 0
    shown = outputs(execute(notebook('System.getProperty("java.home")'), FOLDER))
    assert str(javac.parents[1]) in str(shown)


def test_jupyterlab_runs_the_quick_start_in_a_browser(tmp_path):
    browser_path = shutil.which("chromium") or shutil.which("google-chrome")
    need(browser_path, "Chromium")
    blank = nbformat.read(FOLDER / "01-quick-start.ipynb", as_version=4)
    for cell in blank.cells:
        cell.get("outputs", []).clear()
    nbformat.write(blank, tmp_path / "start.ipynb")
    stored = (FOLDER / "01-quick-start.ipynb").read_text()
    (tmp_path / "ours.ipynb").write_text(stored)
    (tmp_path / "changed.ipynb").write_text(stored.replace("Quick start", "My start"))
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = [f"--port={port}", "--ip=127.0.0.1", "--no-browser", f"--notebook-dir={tmp_path}"]
    options += [
        "--IdentityProvider.token=test",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
    ]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    # A pipe that nobody reads would fill, and block the server.
    log = tmp_path / "lab.log"
    with log.open("w") as errors, running([CBR, "lab", *options], stderr=errors) as server:
        while "is running at" not in log.read_text():
            assert server.poll() is None, log.read_text()
            time.sleep(0.1)
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=browser_path).new_page()
            page.set_viewport_size({"width": 1500, "height": 3000})
            page.goto(f"http://127.0.0.1:{port}/lab/tree/start.ipynb?token=test")
            # JJava's status stays "Unknown" until it has run a cell.
            ready = re.compile(r"Java \(cbr4j\) \| (Idle|Unknown)")
            expect(page.get_by_text(ready)).to_be_visible(timeout=120_000)
            page.get_by_role("menuitem", name="Run", exact=True).click()
            page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
            shown = page.locator(".jp-OutputArea img:visible")
            expect(shown).to_have_count(4, timeout=120_000)
            chosen = shown.nth(2).get_attribute("alt")
            page.get_by_role("slider", name="Frame").fill("0")
            expect(shown.nth(2)).to_have_attribute("alt", "Frame 1")
            page.get_by_role("button", name="cbr: 236").click()
            expect(shown.nth(2)).to_have_attribute("alt", chosen)
            expect(page.locator(".jp-OutputArea").last).to_contain_text("brightest", timeout=60_000)
            page.screenshot(path=ROOT / "target/jupyterlab.png")

            page.goto(f"http://127.0.0.1:{port}/lab/workspaces/b/tree/ours.ipynb?token=test")
            slider = page.get_by_role("slider", name="Frame")
            expect(slider).to_be_visible(timeout=60_000)
            expect(page.get_by_text("To get the slider")).to_have_count(0)
            slider.click(position={"x": 2, "y": 5})
            for _ in range(3):
                page.keyboard.press("ArrowRight")
            expect(shown.nth(2)).to_have_attribute("alt", "Frame 4")
            page.get_by_role("button", name="Play", exact=True).click()
            page.get_by_role("button", name="cbr: 236").click()
            # Long enough for two more frames, were it still playing.
            page.wait_for_timeout(1000)
            expect(shown.nth(2)).to_have_attribute("alt", chosen)

            page.goto(f"http://127.0.0.1:{port}/lab/workspaces/c/tree/changed.ipynb?token=test")
            expect(page.get_by_text("To get the slider")).to_be_visible(timeout=60_000)
            expect(slider).to_have_count(0)


def peak_memory(process):
    """Of a process and its descendants together, until it ends."""
    peak = 0
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in family(process)))
        time.sleep(0.1)
    return peak


def test_binders_steps_work_in_a_clean_environment_within_its_memory(tmp_path):
    venv = tmp_path / "venv"
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    env = {
        **os.environ,
        "PATH": f"{venv}/bin:{os.environ['PATH']}",
        "CBR_CACHE": str(tmp_path / "cache"),
        "JUPYTER_DATA_DIR": str(tmp_path / "jupyter"),
        "CBR_DATA": "",
        # A stalled request is tried again, well within the test's own limit.
        "PIP_DEFAULT_TIMEOUT": "30",
    }
    for step in "pip install --quiet --no-compile -r binder/requirements.txt", "binder/postBuild":
        subprocess.run(step.split(), cwd=ROOT, env=env, check=True)
    for name in "01-quick-start.ipynb", "10-beyond-the-paper.ipynb":
        command = [venv / "bin/jupyter", "execute", "--timeout=300", FOLDER / name]
        with running(command, env=env) as process:
            peak = peak_memory(process)
        print(f"{name}: {peak / 2**20:.0f} MB")
        assert process.returncode == 0
        assert 0 < peak < 2**30
