"""STIX from the command line: real files, and copies that astropy has changed in one way each."""

import shutil

import astropy.units as u
import numpy as np
import pytest
import sunpy.map
from astropy.io import fits
from astropy.table import Table
from support import NINE_TIMES, image, real, refusal, solve

PIXELS = "solo_L1_stix-sci-xray-cpd_20200607T213709-20200607T215208_V01_1178428688-49155.fits"
EPHEMERIS = "solo_L2_stix-aux-ephemeris_20200607_V01.fits"
CHOICE = "--time", "21:38:50..21:42:48", "--pixels", 65, "--center", "-1600,-800"


def changed(name, target, change):
    """A copy whose DATA table and primary header have been through a function."""
    with fits.open(real(f"../stix/{name}")) as units:
        table = Table({key: np.array(units["DATA"].data[key]) for key in units["DATA"].data.names})
        change(table, units[0].header)
        units["DATA"] = fits.BinTableHDU(table, name="DATA")
        units.writeto(target, overwrite=True)
    return target


def variant(folder, change):
    shutil.copy(real(f"../stix/{EPHEMERIS}"), folder)
    return changed(PIXELS, folder / "pixels.fits", change)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    return folder, solve(folder, "reconstruct", real(f"../stix/{PIXELS}"), *CHOICE)


def test_every_picture_is_drawn_without_loading_nd4j(tmp_path):
    env = {"CBR_JAVA_OPTS": "-Dorg.bytedeco.javacpp.platform=none"}
    summary = solve(tmp_path, "reconstruct", real(f"../stix/{PIXELS}"), *CHOICE, env=env)
    assert {"profiles.png", "count-rate.png"} <= set(summary["files"])


def test_sunpy_finds_the_spacecraft_and_the_flare(plain):
    folder, summary = plain
    chart = sunpy.map.Map(folder / "out/image.fits")
    header = fits.getheader(real(f"../stix/{PIXELS}"))
    observer = chart.observer_coordinate
    assert observer.lon.to_value(u.deg) == pytest.approx(header["HGLN_OBS"])
    assert observer.lat.to_value(u.deg) == pytest.approx(header["HGLT_OBS"])
    assert observer.radius.to_value(u.m) == pytest.approx(header["DSUN_OBS"])
    assert chart.rsun_obs.to_value(u.arcsec) == pytest.approx(header["RSUN_ARC"], abs=0.1)
    assert chart.unit == u.ct / u.cm**2 / u.s / u.keV / u.arcsec**2 and chart.instrument == "STIX"
    row, column = np.unravel_index(chart.data.argmax(), chart.data.shape)
    peak = chart.pixel_to_world(column * u.pix, row * u.pix)
    assert (peak.Tx.value, peak.Ty.value) == pytest.approx((-1596, -794), abs=0.1)
    assert summary["warnings"] == []
    written = fits.getheader(folder / "out/image.fits")
    assert written["EAR_TDEL"] == pytest.approx(header["EAR_TDEL"], abs=0.1)
    assert written["DATE-AVG"][:19] == "2020-06-07T21:40:49"
    assert written["DATE_EAR"][:19] == "2020-06-07T21:42:53"
    assert (written["CBRINPUT"], written["CBRCOUNT"], summary["counts"]) == (PIXELS, 76433, 76433)


def test_doubtful_triggers_are_named_and_the_options_reach_the_model(plain, tmp_path):
    path = variant(tmp_path, lambda _, header: header.set("DATAWARN", 1))
    summary = solve(tmp_path, "reconstruct", path, *CHOICE, "--background", "none", "--rows", "top")
    assert "DATAWARN" in summary["warnings"][0] and summary["backgroundCounts"] == 0
    assert summary["counts"] == pytest.approx(76433 / 2, rel=0.02)
    assert summary["flux"] / plain[1]["flux"] == pytest.approx(76433 / (76433 - 7396), rel=0.03)


def test_an_ephemeris_kept_elsewhere_is_asked_for_and_can_be_named(plain, tmp_path):
    alone = shutil.copy(real(f"../stix/{PIXELS}"), tmp_path)
    assert "--ephemeris" in refusal(tmp_path, "reconstruct", alone, *CHOICE)
    solve(tmp_path, "reconstruct", alone, *CHOICE, "--ephemeris", real(f"../stix/{EPHEMERIS}"))
    assert image(tmp_path) == pytest.approx(image(plain[0]))


def test_any_integer_type_and_packed_detectors_give_the_same_image(plain, tmp_path):
    def change(table, _):
        table["counts"] = np.delete(table["counts"], [8, 9, 16], axis=1).astype(np.uint32)
        table["detector_masks"][:, [8, 9, 16]] = 0
        table["triggers"] = table["triggers"].astype(np.int64)
        table.remove_column("num_energy_groups")

    solve(tmp_path, "reconstruct", variant(tmp_path, change), *CHOICE)
    assert image(tmp_path) == pytest.approx(image(plain[0]), rel=1e-12)


def test_one_row_of_pixels_gives_the_same_flux(plain, tmp_path):
    def change(table, _):
        table["counts"] = table["counts"][:, :, 4:]
        table["pixel_masks"][:, :4] = 0

    summary = solve(tmp_path, "reconstruct", variant(tmp_path, change), *CHOICE)
    assert summary["flux"] == pytest.approx(plain[1]["flux"], rel=0.05)
    assert abs(summary["peakX"] + 1596) + abs(summary["peakY"] + 794) <= 4


def test_a_change_of_state_is_refused_avoided_or_left_blank(tmp_path):
    def attenuate(table, _):
        table["rcr"][10:] = 1

    def mask(table, _):
        table["detector_masks"][10:, 0] = 0

    assert "mask" in refusal(tmp_path, "reconstruct", variant(tmp_path, mask), *CHOICE)
    path = variant(tmp_path, attenuate)
    assert "(rcr) changes from 0 to 1" in refusal(tmp_path, "reconstruct", path, *CHOICE)
    unchosen = solve(tmp_path, "reconstruct", path)
    assert unchosen["end"] <= "2020-06-07T21:40:30" or unchosen["start"] >= "2020-06-07T21:40:29"
    cube = solve(tmp_path, "reconstruct", path, *CHOICE, "--every", 80, "--bands", "6-10")
    said = [" ".join(interval["warnings"]) for interval in cube["intervals"]]
    assert said[0] == "" and "changes" in said[1] and "attenuator" in said[2]


@pytest.mark.parametrize(
    ("key", "value", "name"), [("SSID", 24, "spectrogram"), ("LEVEL", "L1A", "'L1A'")]
)
def test_other_products_are_named(key, value, name, tmp_path):
    path = variant(tmp_path, lambda _, header: header.set(key, value))
    assert name in refusal(tmp_path, "reconstruct", path)


def test_a_bad_aspect_solution_gives_way_to_the_attitude(plain, tmp_path):
    def flag(table, _):
        table["sas_ok"] = False

    # The newer version, beside the pixel file, is found first.
    path = variant(tmp_path, lambda *_: None)
    newer = changed(EPHEMERIS, tmp_path / "solo_ANC_stix-asp-ephemeris_20200607_V02.fits", flag)
    rows = Table.read(newer, "DATA")[1218:1222]
    roll, pitch, yaw = np.mean(rows["roll_angle_rpy"], axis=0)
    turn = np.exp(1j * np.radians(roll))
    attitude = 26.1 + 58.2j + 3600 * (-yaw + 1j * pitch) / turn
    shift = (attitude - (60 + rows["y_srf"].mean() + 1j * (8 - rows["z_srf"].mean()))) * turn
    moved = solve(tmp_path, "reconstruct", path, *CHOICE)
    assert moved["peakX"] == pytest.approx(plain[1]["peakX"] + shift.real, abs=2)
    assert moved["peakY"] == pytest.approx(plain[1]["peakY"] + shift.imag, abs=2)
    assert abs(shift) > 4


def test_a_time_finds_its_file_in_the_data_folder(tmp_path):
    for name in PIXELS, EPHEMERIS:
        shutil.copy(real(f"../stix/{name}"), tmp_path)
    shutil.copy(real(NINE_TIMES), tmp_path / "hsi_vis_20020220_1106_1107_9tx1e.fits")
    env = {"CBR_DATA": str(tmp_path)}
    stix = solve(tmp_path, "reconstruct", "--stix", "2020-06-07 21:41", env=env)
    assert (stix["start"][11:19], stix["end"][11:19]) == ("21:40:29", "21:41:29")
    rhessi = solve(tmp_path, "reconstruct", "--rhessi", "2002-02-20 11:06:18", env=env)
    assert rhessi["start"][11:19] <= "11:06:18" <= rhessi["end"][11:19] and rhessi["flux"] > 0
