"""Each option of solve and deconvolve reaches the solver, on simulated data with known answers."""

import numpy as np
import pytest
from scipy import signal
from support import image, refusal, solve

H = np.array([[5, 1, 0], [1, 6, 1], [0, 2, 7], [2, 2, 2], [4, 0, 1]])
X = np.array([10, 20, 30])
ROWS, COLUMNS = np.indices((15, 15)) - 7


def gaussian(row=0, column=0):
    values = np.exp(-((ROWS - row) ** 2 + (COLUMNS - column) ** 2) / 4)
    return values / values.sum()


def saved(folder, **arrays):
    for name, values in arrays.items():
        np.save(folder / f"{name}.npy", values)
    return [folder / f"{name}.npy" for name in arrays]


def steps(count):
    return "--rule", "none", "--max-iterations", count


def star(size=48):
    scene = np.full((size, size), 5.0)
    scene[20, 30] = 1e4
    return signal.convolve2d(scene, gaussian(), "same", boundary="symm")


@pytest.mark.parametrize("option", ["--bad", "--saturation"])
def test_a_spoiled_datum_is_left_out(option, tmp_path):
    y = H @ X
    y[3] = 4095
    h, data, flags = saved(tmp_path, h=H, y=y, flags=[0, 0, 0, 256, 0])
    value = flags if option == "--bad" else 4095
    summary = solve(tmp_path, "solve", "--matrix", h, "--data", data, option, value, *steps(500))
    assert summary["data"] == 4
    assert np.loadtxt(tmp_path / "out/solution.csv") == pytest.approx(X)


@pytest.mark.parametrize("option", ["--bad", "--saturation"])
def test_a_hot_pixel_is_left_out(option, tmp_path):
    frame = np.full((30, 30), 5.0)
    frame[9, 12] = 4095
    data, psf, flags = saved(tmp_path, frame=frame, psf=gaussian(), flags=16 * (frame > 5))
    value = flags if option == "--bad" else 4095
    summary = solve(tmp_path, "deconvolve", data, "--psf", psf, option, value, *steps(20))
    assert summary["data"] == 899
    assert image(tmp_path) == pytest.approx(5, rel=1e-6)


@pytest.mark.parametrize(
    ("pedestal", "options", "peak"),
    [
        (1e-3, [], (20, 30)),
        (0, ["--keep-psf"], (18, 31)),
        (0, ["--psf-center", "9,6"], (20, 30)),
        (1e-3, ["--psf-clean"], (20, 30)),
    ],
)
def test_a_psf_off_its_centre_moves_a_star_only_if_it_is_kept_so(pedestal, options, peak, tmp_path):
    data, psf = saved(tmp_path, frame=star(), psf=gaussian(2, -1) + pedestal)
    summary = solve(tmp_path, "deconvolve", data, "--psf", psf, *options, *steps(100))
    assert np.unravel_index(image(tmp_path).argmax(), (48, 48)) == peak
    assert ("psf-mended" in summary["warningKinds"]) == (not options)
    assert (tmp_path / "out/psf-mended.fits").exists() == (not options)


def test_tiles_give_the_whole_frames_result(tmp_path):
    data, psf = saved(tmp_path, frame=np.tile(star(), (3, 3)), psf=gaussian())
    solve(tmp_path, "deconvolve", data, "--psf", psf, *steps(20))
    whole = image(tmp_path)
    assert solve(tmp_path, "deconvolve", data, "--psf", psf, "--tile", 72, *steps(20))["tiles"] == 4
    assert image(tmp_path) == pytest.approx(whole, abs=1e-3 * whole.max())


def test_acceleration_gathers_a_star_sooner(tmp_path):
    data, psf = saved(tmp_path, frame=star(), psf=gaussian())
    solve(tmp_path, "deconvolve", data, "--psf", psf, *steps(60))
    plain = image(tmp_path).max()
    solve(tmp_path, "deconvolve", data, "--psf", psf, "--accelerate", *steps(60))
    assert plain < image(tmp_path).max() < 1e4


@pytest.mark.parametrize(
    ("decimal", "expected"), [("comma", [0.12, 1.15, 2.9]), ("point", [0, 12, 1, 15, 2, 90])]
)
def test_the_decimal_mark_settles_an_ambiguous_file(decimal, expected, tmp_path):
    (h,) = saved(tmp_path, h=np.eye(len(expected)))
    (tmp_path / "y.csv").write_text("0,12\n1,15\n2,90\n")
    arguments = "solve", "--matrix", h, "--data", tmp_path / "y.csv", *steps(3)
    assert "--decimal" in refusal(tmp_path, *arguments)
    solve(tmp_path, *arguments, "--decimal", decimal)
    assert np.loadtxt(tmp_path / "out/solution.csv", ndmin=1) == pytest.approx(expected)
