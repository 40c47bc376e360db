"""Fitted stars from the command line, beside astropy's coordinates and plain apertures."""

from pathlib import Path

import astropy.wcs
import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from support import image, jshell, real, refusal, solve

PLACES = np.array([[20.3, 15.6], [70.8, 40.1], [35.5, 62.4], [75.2, 70.7]])
PLANE = {"CRPIX1": 30, "CRPIX2": -40, "CD1_1": -0.02, "CD1_2": 0.005, "CD2_1": 0.004, "CD2_2": 0.02}
SIP = {"A_ORDER": 3, "B_ORDER": 3, "A_2_0": 1e-4, "A_1_2": 2e-6, "B_1_1": -2e-4, "B_0_3": 1e-6}
TPV = {"PV1_0": 0.01, "PV1_1": 1.01, "PV1_5": 0.02, "PV1_11": 1e-3, "PV2_1": 0.99, "PV2_8": 0.01}


NO_CD = {f"CD{i}_{j}": None for i in (1, 2) for j in (1, 2)} | {"CDELT1": 0.01, "CDELT2": 0.02}
UNUSUAL = [
    ("TAN", NO_CD | {"PC001001": -1.0, "PC002002": 1.0}),
    ("TAN", NO_CD | {"PC01_01": 0.9, "PC01_02": 0.3, "PC02_01": -0.3, "PC02_02": 0.9}),
    ("TAN", NO_CD | {"CD001001": -0.01, "CD002002": 0.03}),
    ("TAN", {"CRVAL2": 90.0}),
    ("TAN", {"CRPIX1": None, "CRPIX2": None}),
    ("TAN", {"PV1_1": 0.0, "PV1_2": 90.0, "PV1_3": 150.0}),
    ("TAN", {"PV2_1": 0.0, "PV2_2": 0.0}),
    ("TAN", TPV),
    ("TPV", TPV | {"LONPOLE": 140.0}),
    ("CAR", {"CRVAL2": 30.0, "LATPOLE": -90.0}),
    ("CAR", {"CRVAL2": 30.0, "LONPOLE": 25.0}),
    ("CAR", {"CRVAL2": -30.0, "LONPOLE": 150.0, "LATPOLE": -90.0}),
]
TAN = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 10.0, "CRVAL2": 20.0, **PLANE}


def sources(folder):
    return np.genfromtxt(folder / "out/sources.csv", delimiter=",", names=True)


def simulate(path, cards=None):
    y, x = np.indices((90, 100))
    light = sum(
        9e4 / (n + 1) * 2 ** (-4 * ((x - at[0]) ** 2 + (y - at[1]) ** 2) / 9)
        for n, at in enumerate(PLACES)
    )
    frame = np.random.default_rng(1).poisson(light + 100).astype("f4")
    fits.writeto(path, frame, fits.Header(cards or {}))


@pytest.mark.filterwarnings("ignore")
def test_the_places_on_the_sky_are_astropys(tmp_path):
    kinds = [("RA---", "DEC--", kind, {}) for kind in ("TAN", "SIN", "ARC", "STG", "ZEA", "CAR")]
    kinds += [("RA---", "DEC--", "TAN-SIP", SIP), ("RA---", "DEC--", "TPV", TPV)]
    kinds += [("GLON-", "GLAT-", "CAR", {"CRVAL2": 0.0, "LONPOLE": 0.0})]
    kinds += [("GLON-", "GLAT-", "CAR", {"CRVAL2": 20.0})]
    kinds += [("RA---", "DEC--", kind, more) for kind, more in UNUSUAL]
    for n, (lon, lat, kind, more) in enumerate(kinds):
        types = {"CTYPE1": lon + kind, "CTYPE2": lat + kind, "CRVAL1": 0.1, "CRVAL2": -55.0}
        cards = {**types, **PLANE, **more}
        simulate(tmp_path / f"{n}.fits", {k: v for k, v in cards.items() if v is not None})
    jshell(
        f"""
        for (int n = 0; n < {len(kinds)}; n++) {{
          var job = Deconvolution.ofFwhm(ImageFiles.read(n + ".fits"), 3);
          Solver.adaptive().stars().solve(job).sources().write().csv(n + ".csv");
        }}
        """,
        tmp_path,
    )
    for n, (lon, lat, kind, _) in enumerate(kinds):
        table = np.genfromtxt(tmp_path / f"{n}.csv", delimiter=",", names=True)
        sky = WCS(fits.getheader(tmp_path / f"{n}.fits")).all_pix2world(table["x"], table["y"], 0)
        assert np.c_[table["x"], table["y"]] == pytest.approx(PLACES, abs=0.03)
        got = [table[name.strip("-").lower()] for name in (lon, lat)]
        assert np.array(got) == pytest.approx(np.array(sky), abs=1e-7), kind


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["dist_lookup.fits.gz", "dss.14.29.56-62.41.05.fits.gz"])
def test_hubbles_tables_and_a_plate_solution_are_applied(tmp_path, name):
    """The headers are real ones that astropy ships, and the pixels are simulated."""
    simulate(tmp_path / "stars.fits")
    with fits.open(Path(astropy.wcs.__file__).parent / "tests/data" / name) as units:
        unit = next(each for each in units if each.data is not None)
        unit.data = fits.getdata(tmp_path / "stars.fits")
        units.writeto(tmp_path / "a.fits", output_verify="silentfix")
        wcs = WCS(unit.header, units)
    solve(tmp_path, "deconvolve", tmp_path / "a.fits", "--fwhm", 3, "--stars")
    table = sources(tmp_path)
    sky = wcs.all_pix2world(table["x"], table["y"], 0)
    assert np.array([table["ra"], table["dec"]]) == pytest.approx(np.array(sky), abs=1e-9)


@pytest.mark.parametrize(
    ("cards", "named"),
    [
        ({"CTYPE1": "RA---AIT", "CTYPE2": "DEC--AIT"}, "AIT"),
        ({"PV1_2": 60.0}, "PV1_2"),
        (SIP, "A_1_2"),
        ({"CPDIS1": "TPD"}, "CPDIS1"),
    ],
)
def test_a_card_that_is_not_applied_is_named_and_costs_the_sky_columns(tmp_path, cards, named):
    simulate(tmp_path / "a.fits", TAN | cards)
    summary = solve(tmp_path, "deconvolve", tmp_path / "a.fits", "--fwhm", 3, "--stars")
    assert summary["warningKinds"] == ["dropped-wcs"] and named in summary["warnings"][0]
    assert "ra" not in sources(tmp_path).dtype.names


@pytest.mark.parametrize("is_linear", [False, True])
def test_asinh_values_are_made_linear_once(tmp_path, is_linear):
    simulate(tmp_path / "linear.fits")
    linear = fits.getdata(tmp_path / "linear.fits")
    stored = linear if is_linear else 2.5 / np.log(10) * np.arcsinh((linear - 0.4) / 30)
    fits.writeto(tmp_path / "a.fits", stored, fits.Header({"BSOFTEN": 15.0, "BOFFSET": 0.4}))
    solve(tmp_path, "deconvolve", tmp_path / "a.fits", "--fwhm", 3, "--stars")
    fluxes = 9e4 / np.arange(1, 5) * np.pi * 9 / (4 * np.log(2))
    assert sources(tmp_path)["flux"] == pytest.approx(fluxes, rel=0.02)
    assert "BSOFTEN" not in fits.getheader(tmp_path / "out/image.fits")


def test_m51_has_no_rings_and_its_stars_hold_their_apertures_flux(tmp_path):
    m51 = real("../images/m51.fits")
    frame = fits.getdata(m51).astype(float)
    y, x = np.indices(frame.shape)
    summary = solve(tmp_path, "deconvolve", m51, "--psf-from-stars")
    table, result = sources(tmp_path), image(tmp_path)
    assert summary["stars"] == len(table) and summary["starWidth"] == 1.5
    assert fits.getheader(tmp_path / "out/image.fits")["STARFWHM"] == 1.5
    assert result.sum() == pytest.approx(frame.sum(), rel=0.002)
    solve(tmp_path, "deconvolve", m51, "--psf-from-stars", "--no-stars")
    assert not (tmp_path / "out/sources.csv").exists()
    ringed = image(tmp_path)
    for star in table[:3]:
        far = np.hypot(x - star["x"], y - star["y"])
        sky = np.median(frame[(far > 10) & (far < 14)])
        assert star["flux"] == pytest.approx((frame - sky)[far < 10].sum(), rel=0.08)
        assert ringed[far < 6].min() < 0.4 * sky and result[far < 6].min() > 0.7 * sky


def test_the_options_choose(tmp_path):
    field = tmp_path / "field.fits"
    simulate(field)
    job = "deconvolve", field, "--fwhm", 3
    assert "--rule" in refusal(tmp_path, *job, "--stars", "--rule", "auto")
    assert "--no-stars" in refusal(tmp_path, *job, "--stars", "--no-stars")
    assert "X,Y" in refusal(tmp_path, "deconvolve", field, "--psf-star", "20")
    assert solve(tmp_path, *job)["stars"] == 4
    assert "stars" not in solve(tmp_path, *job, "--no-stars")
    assert solve(tmp_path, *job, "--star-width", 2, "--tile", 50)["starWidth"] == 2
    assert solve(tmp_path, "deconvolve", field, "--psf-star", "20,16")["stars"] == 4
    assert "stars" not in solve(tmp_path, "deconvolve", field, "--psf-from-stars", "--rule", "auto")
