"""RHESSI files as users have them, made by astropy, and our FITS as sunpy reads it."""

import gzip
import json
from itertools import islice

import astropy.units as u
import numpy as np
import peers
import pytest
import sunpy.map
from astropy.io import fits
from astropy.table import Table, vstack
from sunpy.coordinates import get_earth
from support import EVENTS, NINE_TIMES, image, jshell, real, refusal, solve

pytestmark = pytest.mark.filterwarnings("error::sunpy.util.exceptions.SunpyMetadataWarning")


def peak(path):
    solar = sunpy.map.Map(path)
    row, column = np.unravel_index(solar.data.argmax(), solar.data.shape)
    place = solar.pixel_to_world(column * u.pix, row * u.pix)
    return place.Tx.to_value(u.arcsec), place.Ty.to_value(u.arcsec)


def rewritten(unit, table):
    """The columns reversed and in lower case, with one more, in a table with no name."""
    table = table[table.colnames[::-1]]
    table.rename_columns(table.colnames, [name.lower() for name in table.colnames])
    table.add_column(np.zeros((len(table), 3)), name="extra", index=1)
    new = fits.BinTableHDU(table)
    if "X_POS" in unit.header:
        new.header["X_POS"] = unit.header["X_POS"]
    return new


def test_the_real_flare_matches_the_reference_and_opens_in_sunpy(tmp_path):
    flare = peers.Flare(real(EVENTS))
    h, x = flare.matrix(), np.ones(64 * 64)
    seen = h.sum(axis=0)
    for _ in range(236):
        x *= h.T @ (flare.counts / (h @ x)) / seen
    reference = x.reshape(64, 64)
    assert solve(tmp_path, "reconstruct", real(EVENTS))["iterations"] == 236
    counts = image(tmp_path) * 39.59 * 0.53812307 * 1.25**2
    assert np.abs(counts - reference).max() < 1e-5 * reference.max()
    path = tmp_path / "out/image.fits"
    fits.open(path).verify("exception")
    assert peak(path) == pytest.approx((904.0, 272.6), abs=0.05)
    solar = sunpy.map.Map(path)
    assert solar.unit == u.ph / (u.cm**2 * u.s * u.arcsec**2)
    assert solar.date.isot == "2002-02-20T11:06:00.000"
    assert list(solar.wavelength.to_value(u.keV)) == [25, 40]
    assert (solar.meta["rule"], solar.meta["niter"]) == ("cbr", 236)
    assert solar.observer_coordinate.separation_3d(get_earth(solar.date)) < 2e-4 * u.au


def test_the_trace_matches_dense_numpy(tmp_path):
    solve(tmp_path, "reconstruct", real(EVENTS), "--tau", 1)
    flare = peers.Flare(real(EVENTS))
    h = flare.matrix()
    expected = list(islice(peers.em(peers.stored(h, h * h), flare.counts), 1, 120))
    trace = np.loadtxt(tmp_path / "out/trace.csv", delimiter=",", skiprows=1)
    assert trace[:, 1] / trace[:, 2] == pytest.approx(expected, rel=1e-5)


def test_sunpy_finds_a_simulated_source_on_its_pixel(tmp_path):
    jshell(
        """
        var scene = Scene.on(new Grid(33, 65, 2, -300, 420)).gaussian(7, 51, 0.7, 1);
        var seen = Rhessi.simulate(scene);
        Rhessi.write(seen.poisson(1), Path.of("events.fits"));
        Rhessi.write(seen.visibilities(0.05, 1), Path.of("visibilities.fits"));
        """,
        tmp_path,
    )
    for name in "events.fits", "visibilities.fits":
        options = "--pixels", "33x65", "--pixel-size", 2
        assert solve(tmp_path, "reconstruct", tmp_path / name, *options)["simulated"]
        assert peak(tmp_path / "out/image.fits") == pytest.approx((-318, 458), abs=1e-3)


def test_an_event_list_as_users_have_it(tmp_path):
    solve(tmp_path, "reconstruct", real(EVENTS), "--detectors", "4,6,7")
    clean = image(tmp_path)
    units = fits.open(real(EVENTS))
    units[1].data["DET_INDEX_MASK"][0] = [0, 0, 0, 1, 0, 1, 1, 0, 0]
    tables = [rewritten(units[3 + d], Table(units[3 + d].data)) for d in (6, 3, 5)]
    fits.HDUList(units[:3] + tables).writeto(tmp_path / "some.fits")
    path = tmp_path / "éruption solaire/Ma Liste.DAT"
    path.parent.mkdir()
    path.write_bytes(gzip.compress((tmp_path / "some.fits").read_bytes()))
    solve(tmp_path, "reconstruct", path, env={"LC_ALL": "C"})
    assert image(tmp_path) == pytest.approx(clean, abs=1e-9 * clean.max())


def test_visibilities_as_users_have_them(tmp_path):
    solve(tmp_path, "reconstruct", real(NINE_TIMES))
    clean = image(tmp_path)
    unit = fits.open(real(NINE_TIMES))[3]
    table = Table(unit.data)
    junk = table[table["SIGAMP"] > 0][:40]
    junk["OBSVIS"][:20] = np.nan
    junk["SIGAMP"][20:] = np.nan
    junk["TRANGE"][30:35], junk["TRANGE"][35:] = np.nan, 0
    table["SIGAMP"][table["TRANGE"][:, 0] == table["TRANGE"].min()] = 0
    path = tmp_path / "VIS.FTS"
    fits.HDUList([fits.PrimaryHDU(), rewritten(unit, vstack([junk, table]))]).writeto(path)
    summary = solve(tmp_path, "reconstruct", path)
    assert "empty" in summary["warnings"][0] and summary["stopReason"] == "RULE_MET"
    assert not image(tmp_path)[0].any()
    assert image(tmp_path)[1:] == pytest.approx(clean[1:], abs=1e-9 * clean.max())


def test_a_point_that_two_raw_detectors_see_as_100_and_130_has_a_flux_of_115(tmp_path):
    flux = np.repeat([100, 130], 16)
    waves = np.repeat([0.02456, 0.01418], 16) * np.exp(1j * np.pi * np.arange(32) / 16)
    columns = {"ISC": np.repeat([4, 5], 16), "U": waves.real, "V": waves.imag}
    columns |= {"OBSVIS": flux + 0j, "TOTFLUX": 1.0 * flux, "SIGAMP": flux / 50}
    same = {"XYOFFSET": [900.0, 250], "TRANGE": [7.3e8, 7.3e8 + 4], "ERANGE": [6.0, 12]}
    columns |= {name: [value] * 32 for name, value in {**same, "NORM_PH_FACTOR": 0.0}.items()}
    Table(columns).write(tmp_path / "raw.fits")
    code = """
        var y = Rhessi.read("raw.fits").problem().data().ravel().toDoubleVector();
        Files.writeString(Path.of("y"), Arrays.toString(y));
        """
    jshell(code, tmp_path)
    # Each visibility gives four rows: the flux, plus and minus each of its parts.
    assert json.loads((tmp_path / "y").read_text()) == pytest.approx([230, 0, 115, 115] * 32)


def test_raw_visibilities_are_scaled_to_one_flux_unless_told(tmp_path):
    arguments = "reconstruct", real(NINE_TIMES), "--time", "11:06:18", "--detectors", 5
    solve(tmp_path, *arguments, "--no-normalize")
    raw = image(tmp_path)
    rows = fits.getdata(real(NINE_TIMES), 3)
    rows = rows[(rows["TRANGE"][:, 0] == np.unique(rows["TRANGE"][:, 0])[4]) & (rows["SIGAMP"] > 0)]
    fluxes = [rows["TOTFLUX"][rows["ISC"] == index].mean() for index in range(9)]
    solve(tmp_path, *arguments)
    assert image(tmp_path) == pytest.approx(raw * np.mean(fluxes) / fluxes[4], abs=1e-5 * raw.max())


@pytest.mark.parametrize("column,value", [("COUNT", -3), ("COUNT", np.nan), ("LIVETIME", np.inf)])
def test_a_bad_value_is_named(tmp_path, column, value):
    units = fits.open(real(EVENTS))
    units[6].data[column][4] = value
    units.writeto(tmp_path / "bad.fits")
    assert f"detector 4, row 5: {column}" in refusal(tmp_path, "reconstruct", tmp_path / "bad.fits")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    "card,claim",
    [
        (b"NAXIS2  =                 3592", b"NAXIS2  =           2000000000"),
        (b"NAXIS2  =                 3592", b"NAXIS2  =               900000"),
        (b"NAXIS2  =                 3592", b"NAXIS2  = 99999999999999999999"),
        (b"TFORM7  = 'C       '  ", b"TFORM7  = '900000000C'"),
    ],
)
def test_an_absurd_header_is_refused_in_a_small_heap(tmp_path, card, claim, pack):
    whole = real(NINE_TIMES).read_bytes()
    assert card in whole
    (tmp_path / "big.fits").write_bytes(pack(whole.replace(card, claim)))
    message = refusal(tmp_path, "reconstruct", tmp_path / "big.fits", heap="32m")
    assert "claim" in message or "truncated" in message


def test_a_fine_grid_fits_in_a_small_heap(tmp_path):
    options = "--pixels", 256, "--pixel-size", 0.3125
    summary = solve(tmp_path, "reconstruct", real(EVENTS), *options, heap="512m")
    assert np.hypot(summary["peakX"] - 904, summary["peakY"] - 272.6) < 1


def test_an_unstacked_list_fits_in_a_small_heap(tmp_path):
    """40,000 simulated time bins, each with its own roll, of a point 10 arcsec west, 5 south."""
    rng = np.random.default_rng(1)
    units = fits.open(real(EVENTS))[:3]
    units[1].data["DET_INDEX_MASK"][0] = [0, 0, 1, 1, 1, 1, 0, 0, 0]
    for d in range(2, 6):
        roll, phase = rng.uniform(0, 2 * np.pi, (2, 10_000))
        a = roll + peers.ANGLE[d] - np.pi / 2
        wave = np.cos(2 * np.pi / peers.PITCH[d] * (10 * np.cos(a) + 5 * np.sin(a)) + phase)
        live = np.full(10_000, 4 / units[1].data["TIME_BIN_DEF"][0][d])
        columns = {"ROLL_ANGLE": roll, "PHASE_MAP_CTR": phase, "LIVETIME": live}
        columns |= {"MODAMP": 0.7 + 0 * live, "GRIDTRAN": 0.25 + 0 * live}
        columns["COUNT"] = rng.poisson(0.5 * (1 + 0.7 * wave))
        units.append(fits.BinTableHDU(Table(columns), header=fits.Header({"X_POS": d})))
    units.writeto(tmp_path / "unstacked.fits")
    summary = solve(tmp_path, "reconstruct", tmp_path / "unstacked.fits", "--tau", 1, heap="512m")
    assert summary["data"] == 40_000
    assert np.hypot(summary["peakX"] - 920.87, summary["peakY"] - 250.76) < 1.25
