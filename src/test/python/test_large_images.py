"""Float32 beside an independent EM, and a volume that is too large for its heap."""

from itertools import islice

import blur
import numpy as np
import tifffile
from deconvolution import simulate
from support import image, refusal, solve


def deconvolve(folder, *options, **more):
    files = folder / "image.npy", "--psf", folder / "psf.npy"
    return solve(
        folder, "deconvolve", *files, "--rule", "none", "--max-iterations", 8, *options, **more
    )


def test_a_large_frame_is_float32_unless_told_and_agrees_with_scipy(tmp_path):
    data, psf = simulate((512, 520), (15, 17), tmp_path)
    expected = next(islice(blur.em(data, psf), 8, None))
    for options, precision in ((), "float32"), (("--precision", "float64"), "float64"):
        assert deconvolve(tmp_path, *options)["precision"] == precision
        np.testing.assert_allclose(image(tmp_path), expected, atol=1e-4 * expected.max())


def test_a_small_heap_makes_tiles_and_a_smaller_one_a_refusal(tmp_path):
    data, psf = simulate((12, 700, 600), (7, 15, 15), tmp_path)
    tifffile.imwrite(tmp_path / "stack.tif", data, photometric="minisblack")
    assert "it needs" in refusal(
        tmp_path, "deconvolve", tmp_path / "stack.tif", "--fwhm", 3, heap="64m"
    )
    assert deconvolve(tmp_path, heap="300m")["tiles"] > 1
    expected = next(islice(blur.em(data, psf), 8, None))
    np.testing.assert_allclose(image(tmp_path), expected, atol=1e-3 * expected.max())
