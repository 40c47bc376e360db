"""A signal ends the process within seconds, and loses nothing that was reached."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest
from astropy.io import fits
from support import CBR, EVENTS, real, running, solve

ENDLESS = ["--fwhm", "3,3", "--rule", "none", "--max-iterations", "10000000"]


def start(folder, *arguments):
    return running(
        [CBR, "deconvolve", *arguments, *ENDLESS],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def end_in_mid_run(process, cpu_seconds=5):
    began = process.cpu_times().user
    while process.cpu_times().user < began + cpu_seconds:
        with pytest.raises(subprocess.TimeoutExpired):
            process.communicate(timeout=0.2)
    process.send_signal(signal.SIGTERM)
    return process.communicate(timeout=60)[1]


def test_a_run_with_no_finished_tile_writes_no_blank_image(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(50, (200, 200)))
    with start(tmp_path, "a.npy", "--tile", "100") as process:
        assert end_in_mid_run(process).endswith("nothing more was written\n")
    assert process.returncode == 143 and not (tmp_path / "out").exists()


@pytest.mark.parametrize("shape", [(64, 64), (2, 64, 64)], ids=["one run", "two frames"])
def test_a_batch_keeps_the_file_in_hand_and_begins_no_other(tmp_path, shape):
    for name in "ab":
        np.save(tmp_path / f"{name}.npy", np.random.default_rng(1).poisson(50, shape))
    with start(tmp_path, "a.npy", "b.npy") as process:
        assert "a.npy" in process.stdout.readline()
        said = end_in_mid_run(process)
    assert process.returncode == 143
    assert "interrupted" in said and "from b.npy on" in said
    summary = json.loads((tmp_path / "out/a/summary.json").read_text())
    assert summary["stopReason"] == "INTERRUPTED" and summary["iterations"] > 0
    assert os.listdir(tmp_path / "out") == ["a"]


def test_a_partial_result_is_nan_where_unsolved_and_never_replaces_a_finished_one(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(50, (40, 32, 32)))
    solve(tmp_path, "deconvolve", tmp_path / "a.npy", "--fwhm", "3,3")
    finished = (tmp_path / "out/image.fits").read_bytes()
    with start(tmp_path, "a.npy", "--overwrite") as process:
        said = end_in_mid_run(process)
    assert process.returncode == 143 and "left out" not in said
    assert (tmp_path / "out/earlier-1/image.fits").read_bytes() == finished
    frames = fits.getdata(tmp_path / "out/image.fits")
    assert np.isfinite(frames[0]).all() and np.isnan(frames[-1]).all()


def test_a_read_that_never_returns_is_left_behind(tmp_path):
    os.mkfifo(tmp_path / "stalled.npy")
    with start(tmp_path, "stalled.npy") as process, open(tmp_path / "stalled.npy", "wb"):
        process.send_signal(signal.SIGTERM)
        said = process.communicate(timeout=60)[1]
    assert process.returncode == 143
    assert said == "cbr: interrupted; nothing more was written\n"
    assert not (tmp_path / "out").exists()


def interrupted(folder, *arguments, **when):
    """The summary that a command leaves when it is ended in mid-run."""
    with running(
        [CBR, *arguments], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        end_in_mid_run(process, **when)
    summary = json.loads((folder / "out/summary.json").read_text())
    assert process.returncode == 143 and "interrupted" in summary["warningKinds"]
    assert "file-left-out" not in summary["warningKinds"]
    return summary


def save_problem(folder, *sets):
    rng = np.random.default_rng(1)
    h = rng.random((300, 100)) ** 8
    np.save(folder / "H.npy", h)
    np.save(folder / "y.npy", rng.poisson(h @ rng.uniform(10, 100, (100, *sets))))
    return "solve", "--matrix", "H.npy", "--data", "y.npy"


def test_finished_sets_are_written_and_the_rest_are_nan(tmp_path):
    summary = interrupted(tmp_path, *save_problem(tmp_path, 5000), "--rule", "none")
    solved = np.isfinite(np.load(tmp_path / "out/solution.npy")).all(axis=0)
    assert summary["stopReason"] == "INTERRUPTED" and solved[0] and not solved[-1]


def test_finished_resamples_give_the_errors(tmp_path):
    command = *save_problem(tmp_path), "--rule", "none", "--max-iterations", "2000"
    interrupted(tmp_path, *command, "--errors", "100000")
    assert (np.loadtxt(tmp_path / "out/errors.csv") > 0).all()


def test_an_image_outlives_the_fit_of_its_sources(tmp_path):
    # A search would end at the first source that is noise, but given places are all fitted.
    places = [f"--source={880 + 12 * x},{245 + 12 * y}" for x in range(5) for y in range(4)]
    summary = interrupted(tmp_path, "reconstruct", real(EVENTS), *places, cpu_seconds=4)

    assert summary["iterations"] == 236 and "sources.csv" not in summary["files"]
