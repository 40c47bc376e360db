"""Real frames that once went wrong in silence, and two whose truth another instrument shows."""

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from astropy.wcs import WCS
from PIL import Image
from scipy import ndimage, optimize
from support import converted, image, jshell, real, refusal, solve

OF_FIT = {"poor-fit", "flux-not-kept"}


def shared(name):
    return real(f"../images/{name}")


def test_a_defocused_page_is_as_sharp_as_by_plain_steps(tmp_path):
    job = "deconvolve", converted("defocus_linear.npy"), "--disc", 13.5
    assert not OF_FIT & set(solve(tmp_path, *job)["warningKinds"])
    own = image(tmp_path)
    solve(tmp_path, *job, "--rule", "none", "--accelerate", "--max-iterations", 100)
    # The band that holds the letters' strokes, over the lines of text.
    own, plain = (
        (ndimage.gaussian_filter(each, 1.5) - ndimage.gaussian_filter(each, 4))[80:250, 80:500]
        for each in (own, image(tmp_path))
    )
    assert np.corrcoef(own.ravel(), plain.ravel())[0, 1] > 0.9 and own.std() > 0.8 * plain.std()
    made = fits.getdata(tmp_path / "out/psf.fits")
    assert made.max() == pytest.approx(1 / (np.pi * 13.5**2), rel=0.01)


def test_even_lines_get_no_spots_at_the_edge(tmp_path):
    beads = shared("beads_confocal.tif")
    solve(tmp_path, "deconvolve", shared("grid_confocal.tif"), "--psf-from", beads)
    along = image(tmp_path).sum((0, 2))
    assert np.r_[along[:12], along[-12:]].max() < 1.15 * np.median(along)


def test_a_psf_that_does_not_fit_is_named_with_the_place(tmp_path):
    lines = "deconvolve", converted("hpge.csv"), "--fwhm"
    assert "near 121.9 keV" in solve(tmp_path, *lines, 7)["warnings"][0]
    narrow = solve(tmp_path, *lines, 4.2)
    assert narrow["warnings"] == [] and narrow["goodnessOfFit"] == pytest.approx(1, abs=0.3)
    assert "poor-fit" in solve(tmp_path, "deconvolve", converted("nikon.ome.tif"))["warningKinds"]


def test_a_psf_that_is_too_wide_is_named_by_the_floor(tmp_path):
    wide = solve(tmp_path, "deconvolve", shared("m51.fits"), "--fwhm", 3.4)
    assert "floor" in wide["warnings"][wide["warningKinds"].index("poor-fit")]


@pytest.mark.filterwarnings("ignore")
def test_subaru_comes_near_to_hubble(tmp_path):
    frame, hubble = (fits.open(shared(name))[0] for name in ("subaru.fits", "subaru_hubble.fits"))
    np.save(tmp_path / "i.npy", frame.data[2])
    np.save(tmp_path / "psf.npy", fits.getdata(shared("subaru_psf.fits"))[2])
    summary = solve(tmp_path, "deconvolve", tmp_path / "i.npy", "--psf", tmp_path / "psf.npy")
    assert summary["warnings"] == []
    y, x = (np.indices((250, 250)) + 0.5) / 5 - 0.5
    sky = WCS(frame.header, naxis=2).all_pix2world(x, y, 0)
    column, row = WCS(hubble.header).all_world2pix(*sky, 0)

    def error(values):
        def at(shift):
            fine = ndimage.map_coordinates(
                hubble.data.astype(float), [row + shift[0], column + shift[1]], order=1
            )
            truth, own = (
                each[6:-6, 6:-6].ravel()
                for each in (fine.reshape(50, 5, 50, 5).mean((1, 3)), values)
            )
            return np.sqrt(1 - (own @ truth) ** 2 / (own @ own) / (truth @ truth))

        return optimize.minimize(at, [0.5, 0.5], method="Nelder-Mead").fun

    print(error(frame.data[2]), error(image(tmp_path)))
    assert error(frame.data[2]) > 0.5 and error(image(tmp_path)) < 0.255


def test_a_widefield_nucleus_comes_near_to_the_confocal_by_fijis_optics(tmp_path):
    both = shared("dna_conf_wf.tif")
    summary = solve(tmp_path, "deconvolve", both, "--wavelength", "455,455")
    assert not OF_FIT & set(summary["parts"][1]["warningKinds"])

    def likeness(stack):
        moved = ndimage.shift(1.0 * stack[:, 1], (2.1, -0.2, -3.6), order=1, mode="nearest")
        return np.corrcoef(moved.ravel(), tifffile.imread(both)[:, 0].ravel())[0, 1]

    before, after = likeness(tifffile.imread(both)), likeness(image(tmp_path))
    print(before, after)
    assert after > 0.92


def test_a_picture_comes_back_in_its_own_colours(tmp_path):
    rng = np.random.default_rng(1)
    blobs = ndimage.gaussian_filter(rng.random((40, 50, 3)) ** 30, (2, 2, 0))
    colours = rng.poisson(np.array([20, 90, 160]) + 200 * blobs).astype("u1")
    Image.fromarray(colours).save(tmp_path / "a.png")
    solve(tmp_path, "deconvolve", tmp_path / "a.png", "--fwhm", 3)
    picture = np.array(Image.open(tmp_path / "out/picture.png"))
    assert picture == pytest.approx(image(tmp_path).transpose(1, 2, 0).clip(0, 255), abs=0.501)
    Image.fromarray(100 * colours[..., 0].astype("u2")).save(tmp_path / "b.png")
    solve(tmp_path, "deconvolve", tmp_path / "b.png", "--fwhm", 3)
    picture = np.array(Image.open(tmp_path / "out/picture.png"))
    assert picture == pytest.approx(image(tmp_path), abs=0.501)


def test_a_mask_is_read_with_its_images_axes(tmp_path):
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(100, (20, 24, 2)))
    np.save(tmp_path / "bad.npy", np.arange(960).reshape(20, 24, 2) == 101)
    options = "--axes", "YXC", "--fwhm", 3, "--bad", tmp_path / "bad.npy"
    parts = solve(tmp_path, "deconvolve", tmp_path / "a.npy", *options)["parts"]
    assert [part["data"] for part in parts] == [480, 479]


def test_a_first_table_keeps_an_interrupt(tmp_path):
    code = """
        var run = Solver.em().fixed(1).solve(Rhessi.simulate(Scene.paper()).poisson(1));
        { Thread.currentThread().interrupt(); run.trace(); System.out.println("kept " + Thread.interrupted()); }
        """  # noqa: E501
    assert "kept true" in jshell(code, tmp_path)


def test_a_killed_runs_drafts_are_removed_and_a_deltavision_file_is_named(tmp_path):
    (tmp_path / "a.dv").write_bytes(bytes([64, 0, 0, 0] * 24) + b"\xa0\xc0" + bytes(2000))
    assert "DeltaVision" in refusal(tmp_path, "deconvolve", tmp_path / "a.dv", "--fwhm", 3)
    (tmp_path / "out").mkdir()
    dead, alive = (tmp_path / f"out/.cbr-{pid}_{'a' * 36}.part" for pid in (99_999_999, 1))
    dead.touch()
    alive.touch()
    np.save(tmp_path / "a.npy", np.random.default_rng(1).poisson(100, (20, 24)))
    solve(tmp_path, "deconvolve", tmp_path / "a.npy", "--fwhm", 3)
    assert alive.exists() and not dead.exists()
