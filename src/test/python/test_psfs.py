"""A microscope's PSF beside SciPy's quadrature, and the PSFs that the command line makes."""

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from scipy import integrate, signal, special
from support import image, jshell, real, refusal, solve

BRIEF = "--rule", "none", "--max-iterations", 2
DAPI = "--na", 1.45, "--wavelength", 461, "--immersion", 1.512


def gibson_lanni(zs, half, pixel, fine, wavelength, na=1.45, n=1.512, ns=1.512, depth=0):
    """The intensity at `fine` points a pixel each way, by Simpson's rule."""
    rho, k = np.linspace(0, 1, 3001), 2 * np.pi / wavelength
    side = (np.arange((2 * half + 1) * fine) + 0.5) / fine - half - 0.5
    radius = pixel * np.hypot(*np.meshgrid(side, side))
    r = np.linspace(0, radius.max(), 1500)
    oil, sample = (np.sqrt(index**2 - (na * rho) ** 2 + 0j) for index in (n, ns))
    bessel = special.j0(k * na * np.outer(r, rho)) * rho
    waves = (np.exp(1j * k * (z * oil + depth * (sample - oil))) for z in zs)
    profiles = (abs(integrate.simpson(bessel * wave, x=rho)) ** 2 for wave in waves)
    return np.array([np.interp(radius, r, profile) for profile in profiles])


def binned(values, fine):
    planes, side = len(values), values.shape[1] // fine
    pixels = values.reshape(planes, side, fine, side, fine).sum((2, 4))
    return pixels / pixels.sum()


def distance(got, expected):
    return np.linalg.norm(got - expected) / np.linalg.norm(expected)


def test_the_optical_psf_is_within_a_percent_of_a_quadrature(tmp_path):
    jshell(
        """
        var stack = Image.of(new double[12 * 40 * 40], 12, 40, 40);
        var scope = Psf.microscope().na(1.45).wavelength(461).immersion(1.512).voxel(300, 130, 130);
        ImageFiles.write(scope.of(stack), "plain.fits");
        ImageFiles.write(scope.sample(1.4, 8000).of(stack), "deep.fits");
        ImageFiles.write(scope.voxel(150, 50, 50).confocal(1, 405).of(stack), "confocal.fits");
        ImageFiles.write(scope.of(stack.slice('Z', 0)), "flat.fits");
        """,
        tmp_path,
    )
    plain, deep, confocal, flat = (
        fits.getdata(tmp_path / f"{name}.fits") for name in ("plain", "deep", "confocal", "flat")
    )
    steps = np.arange(-6, 7)
    assert distance(plain, binned(gibson_lanni(300 * steps, 20, 130, 9, 461), 9)) < 0.01
    assert distance(flat, binned(gibson_lanni([0], 20, 130, 9, 461), 9)[0]) < 0.01
    mismatch = {"ns": 1.4, "depth": 8000}
    trial = 300 * np.arange(-15, 15)
    focus = trial[gibson_lanni(trial, 0, 130, 1, 461, **mismatch).argmax()]
    aberrated = gibson_lanni(focus + 300 * steps, 20, 130, 9, 461, **mismatch)
    assert focus != 0 and distance(deep, binned(aberrated, 9)) < 0.01
    y, x = np.mgrid[-20:21, -20:21] * 10
    pinhole = np.hypot(x, y)[None] < 0.61 * 461 / 1.45
    passed = signal.fftconvolve(gibson_lanni(150 * steps, 24, 50, 5, 461), pinhole, "valid")
    lit = gibson_lanni(150 * steps, 20, 50, 5, 405)
    assert distance(confocal, binned(lit * passed, 5)) < 0.01


def test_dapi_is_sharpened_from_its_optics_alone_and_the_psf_can_be_passed_back(tmp_path):
    dapi = real("../images/dapi.tif")
    summary = solve(tmp_path, "deconvolve", dapi, *DAPI, "--voxel", "300,130,130", *BRIEF)
    assert summary["warnings"] == [] and {"psf.fits", "psf.png"} < set(summary["files"])
    first = image(tmp_path)
    assert first.max() > tifffile.imread(dapi).max() / 2
    solve(tmp_path, "deconvolve", dapi, "--psf", tmp_path / "out/psf.tif", *BRIEF)
    assert distance(image(tmp_path), first) < 1e-5


def test_an_ome_file_states_its_own_optics(tmp_path):
    xml = """<OME><Instrument><Objective ID="o" LensNA="1.2" Immersion="Water"/></Instrument>
      <Image><ObjectiveSettings ID="o"/><Pixels DimensionOrder="XYZCT" SizeZ="5" SizeC="2"
        PhysicalSizeX="0.1" PhysicalSizeY="0.1" PhysicalSizeZ="0.25">
      <Channel EmissionWavelength="450"/><Channel EmissionWavelength="0.6"
        EmissionWavelengthUnit="um"/></Pixels></Image></OME>"""
    stack = np.random.default_rng(1).poisson(50, (10, 24, 24)).astype("u2")
    tifffile.imwrite(tmp_path / "a.tif", stack, description=xml, metadata=None)
    solve(tmp_path, "deconvolve", tmp_path / "a.tif", *BRIEF)
    psf = fits.getdata(tmp_path / "out/psf.fits")
    for channel, wavelength in enumerate((450, 600)):
        expected = gibson_lanni(250 * np.arange(-2, 3), 12, 100, 9, wavelength, 1.2, 1.333, 1.333)
        assert distance(psf[:, channel], binned(expected, 9)) < 0.01


def test_a_real_bead_gives_its_own_likeness_and_a_galaxy_a_refusal(tmp_path):
    beads = real("../images/lls_psf.tif")
    assert "extended" in refusal(
        tmp_path, "deconvolve", real("../images/sdss.fits"), "--psf-from-stars"
    )
    solve(tmp_path, "deconvolve", beads, "--psf-from", beads, *BRIEF)
    psf, raw = fits.getdata(tmp_path / "out/psf.fits"), tifffile.imread(beads) - 142.0

    def moments(values):
        z, y, x = np.unravel_index(values.argmax(), values.shape)
        core = values[z - 8 : z + 9, y - 5 : y + 6, x - 5 : x + 6].ravel()
        return np.diag(np.cov(np.indices((17, 11, 11)).reshape(3, -1), aweights=core.clip(0)))

    assert moments(psf) == pytest.approx(moments(raw), rel=0.15)
