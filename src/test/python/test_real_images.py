"""./cbr deconvolve with no options, on real images and on simulated ones with a known truth."""

import numpy as np
import pytest
from astropy.io import fits
from scipy import ndimage, signal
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


Y, X = np.indices((96, 96))


def blurred(scene, psf):
    return signal.fftconvolve(scene, psf, "same").clip(0)


def gaussian(fwhm):
    psf = 2 ** (-4 * ((Y - 15) ** 2 + (X - 15) ** 2)[:31, :31] / fwhm**2)
    return psf / psf.sum()


def save(folder, name, values):
    np.save(folder / name, values)
    return folder / name


# Electrons as they are; 15 to an ADU; and 16 ADU each, over an offset.
@pytest.mark.parametrize(
    ("scale", "offset", "told"), [(1, 0, True), (1 / 15, 0, False), (16, 1500, False)]
)
@pytest.mark.parametrize(("rule", "ratio"), [("auto", 1.1), ("convergence", 1)])
def test_a_simulated_galaxy_ends_near_its_least_error(scale, offset, told, rule, ratio, tmp_path):
    radius = np.hypot(X - 47.6, (Y - 48.3) / 0.6)
    galaxy = 2500 * np.exp(-radius / 9) + 7000 * np.exp(-radius / 2)
    psf = (1 + ((Y - 20) ** 2 + (X - 20) ** 2)[:41, :41] / 7.3) ** -3
    counts = np.random.default_rng(1).poisson(blurred(galaxy, psf / psf.sum()) + 600)
    data, background = (scale * counts + offset).round(), 600 * told
    truth = scale * (galaxy + 600) + offset - background
    options = ("--psf", save(tmp_path, "psf.npy", psf))
    options += ("--background", background) if told else ()
    options += ("--rule", rule) if rule == "auto" else ()
    summary = solve(tmp_path, "deconvolve", save(tmp_path, "image.npy", data), *options)
    assert (summary["rule"], summary["stopReason"], summary["warnings"]) == (rule, "RULE_MET", [])
    least = min(errors_of_em(data, psf, truth, background, 300))
    assert np.linalg.norm(image(tmp_path) - truth) < ratio * least


def test_stars_survive_a_dominant_background_or_a_warning_names_the_cure(tmp_path):
    rng, truth = np.random.default_rng(1), np.zeros((96, 96))
    truth[*rng.integers(6, 90, (2, 40))] = rng.uniform(100, 2400, 40)
    frame = np.round(blurred(truth, gaussian(3.5)) + rng.normal(510, 10, truth.shape))
    command = ("deconvolve", save(tmp_path, "frame.npy", frame), "--fwhm", 3.5, "--background", 510)
    assert solve(tmp_path, *command)["warnings"] == []
    assert image(tmp_path).max() > 2 * (frame.max() - 510)
    assert np.linalg.norm(image(tmp_path) - truth) < 0.85 * np.linalg.norm(truth)
    warnings = solve(tmp_path, *command, "--rule", "auto")["warnings"]
    assert any("use the adaptive solver" in warning for warning in warnings)


def test_correlated_noise_is_named_and_not_amplified(tmp_path):
    truth = 200 + 300 * (abs(np.hypot(X - 48, Y - 48) - 25) < 2)
    counts = np.random.default_rng(1).poisson(blurred(truth - 200, gaussian(4)) + 200)
    data = ndimage.gaussian_filter(counts.astype(float), 0.6)
    summary = solve(tmp_path, "deconvolve", save(tmp_path, "stack.npy", data), "--fwhm", 4)
    assert summary["noise"]["correlated"]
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
