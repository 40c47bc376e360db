"""./cbr deconvolve with no options, on real images and on simulated ones with a known truth."""

import numpy as np
import pytest
from astropy.io import fits
from scipy import signal
from support import image, real, solve


def errors_of_em(data, psf, truth, background, steps):
    """The error of each iterate of an independent EM with the same margin."""
    psf = psf / psf.sum()
    rows, columns = (side - 1 - side // 2 for side in psf.shape)
    seen = signal.fftconvolve(np.ones_like(data), psf[::-1, ::-1])
    x = np.full_like(seen, data.mean() - background)
    for _ in range(steps):
        ratio = data / (signal.fftconvolve(x, psf, "valid") + background)
        x *= signal.fftconvolve(ratio, psf[::-1, ::-1]) / seen
        yield np.linalg.norm(x[rows:, columns:][: len(data), : data.shape[1]] - truth)


@pytest.mark.parametrize(
    ("case", "background"), [("19-galaxy", 600), ("21-low-adu", 0), ("22-high-adu", 0)]
)
@pytest.mark.parametrize(("rule", "ratio"), [("auto", 1.1), ("convergence", 1)])
def test_a_simulated_galaxy_ends_near_its_least_error(case, background, rule, ratio, tmp_path):
    folder = real(f"../cases/{case}")
    options = ("--background", background) if background else ()
    options += ("--rule", rule) if rule == "auto" else ()
    summary = solve(
        tmp_path, "deconvolve", folder / "image.fits", "--psf", folder / "psf.fits", *options
    )
    assert (summary["rule"], summary["stopReason"], summary["warnings"]) == (rule, "RULE_MET", [])
    data, psf = (fits.getdata(folder / f"{name}.fits").astype(float) for name in ("image", "psf"))
    truth = np.load(folder / "truth.npy")
    least = min(errors_of_em(data, psf, truth, background, 300))
    assert np.linalg.norm(image(tmp_path) - truth) < ratio * least


def test_stars_survive_a_dominant_background_or_a_warning_names_the_cure(tmp_path):
    folder = real("../cases/24-background-stops-at-once")
    command = ("deconvolve", folder / "frame.fits", "--fwhm", 3.5, "--background", 510)
    assert solve(tmp_path, *command)["warnings"] == []
    truth = np.load(folder / "truth.npy")
    assert image(tmp_path).max() > 500
    assert np.linalg.norm(image(tmp_path) - truth) < 0.85 * np.linalg.norm(truth)
    warnings = solve(tmp_path, *command, "--rule", "auto")["warnings"]
    assert any("use the adaptive solver" in warning for warning in warnings)


def test_correlated_noise_is_named_and_not_amplified(tmp_path):
    folder = real("../cases/25-correlated-noise")
    assert solve(tmp_path, "deconvolve", folder / "stack.fits", "--fwhm", 4)["noise"]["correlated"]
    data, truth = fits.getdata(folder / "stack.fits"), np.load(folder / "truth.npy")
    assert np.linalg.norm(image(tmp_path) - truth) < 0.95 * np.linalg.norm(data - truth)


# SDSS: from its sky, gain and read noise; the galaxy adds a little.
# HST: the header's gain. Chandra: true counts.
@pytest.mark.parametrize(
    ("name", "psf", "key", "expected"),
    [
        ("sdss", "sdss_psf", "sigma", (130.14 / 4.725 + (4.3 / 4.725) ** 2) ** 0.5),
        ("sdss", "sdss_psf", "gain", 4.725),
        ("sdss", "sdss_psf", "offset", -130.14 - 4.3**2 / 4.725),
        ("n5419", "n5419_psf", "gain", 7),
        ("arlac_counts", "arlac_psf", "gain", 1),
    ],
)
def test_a_real_image_is_sharpened_and_its_noise_found(name, psf, key, expected, tmp_path):
    path = real(f"../images/{name}.fits")
    summary = solve(tmp_path, "deconvolve", path, "--psf", real(f"../images/{psf}.fits"))
    assert summary["stopReason"] == "RULE_MET"
    assert summary["noise"][key] == pytest.approx(expected, rel=0.1)
    assert image(tmp_path).max() > 1.1 * fits.getdata(path).max()
