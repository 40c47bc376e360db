"""Real frames that once went wrong in silence, and some whose truth is known."""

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
    wide = solve(tmp_path, "deconvolve", shared("m51.fits"), "--fwhm", 3.4, "--no-stars")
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
    assert error(frame.data[2]) > 0.5 and error(image(tmp_path)) < 0.205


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


def distance(values, truth, start=(0, 0), border=15):
    """The relative L2 error, at the best shift and scale."""

    def at(shift):
        a, b = (
            each[border:-border, border:-border].ravel()
            for each in (ndimage.shift(truth, shift, order=1), values)
        )
        return np.sqrt(1 - (a @ b) ** 2 / (a @ a) / (b @ b))

    simplex = np.array(start) + [[0, 0], [1, 0], [0, 1]]
    options = {"initial_simplex": simplex, "xatol": 0.02}
    return optimize.minimize(at, start, method="Nelder-Mead", options=options).fun


def test_actin_under_too_wide_a_psf_comes_near_to_sted_and_stays_solid(tmp_path):
    frame, sted = (shared(f"pipeline/actin_{kind}.tif") for kind in ("conf", "sted"))
    assert solve(tmp_path, "deconvolve", frame, "--fwhm", 13)["warnings"] == []
    truth, own = ndimage.gaussian_filter(1.0 * tifffile.imread(sted), 1), image(tmp_path)
    before, after = distance(1.0 * tifffile.imread(frame), truth), distance(own, truth)
    print(before, after)
    assert after < 0.95 * before
    y, x = np.indices(own.shape)
    ring = np.hypot(x - 333, y - 75).astype(int)
    assert own[ring < 2].mean() > 0.9 * max(own[ring == r].mean() for r in range(3, 12))


@pytest.mark.filterwarnings("ignore")
def test_muse_comes_near_to_hubble_and_its_star_has_its_wings(tmp_path):
    muse, hubble = (shared(f"pipeline/hdfs_{name}.fits") for name in ("muse", "hst"))
    summary = solve(tmp_path, "deconvolve", muse, "--psf-from-stars")
    assert not [kind for kind in summary["warningKinds"] if "psf" in kind or kind in OF_FIT]
    stars = np.genfromtxt(tmp_path / "out/sources.csv", delimiter=",", names=True)
    assert stars["flux"][0] == pytest.approx(12650, rel=0.05)  # photutils' aperture
    frame, head = fits.getdata(muse, header=True)
    fine, fine_head = fits.getdata(hubble, header=True)
    y, x = (np.indices(np.multiply(frame.shape, 5)) + 0.5) / 5 - 0.5
    column, row = WCS(fine_head).all_world2pix(*WCS(head).all_pix2world(x, y, 0), 0)
    truth = ndimage.map_coordinates(1.0 * fine, [row, column], order=1, cval=np.nan)
    truth = truth.reshape(len(frame), 5, -1, 5).mean((1, 3))
    box = ndimage.find_objects(np.isfinite(truth).astype(int))[0]
    before, after = (
        distance(np.nan_to_num(each[box]), np.nan_to_num(truth[box]), border=6)
        for each in (frame, image(tmp_path))
    )
    print(before, after)
    assert after < 0.75 * before


@pytest.mark.parametrize(
    ("photo", "kernel", "kinds", "least"), [(1, 1, ["psf-mended"], 33), (2, 4, [], 29.3)]
)
def test_levins_photographs_come_near_to_the_sharp_ones(photo, kernel, kinds, least, tmp_path):
    blurred, psf, sharp = (
        shared(f"pipeline/levin_{name}.png")
        for name in (f"im{photo}_kernel{kernel}", f"kernel{kernel}", f"im{photo}")
    )
    summary = solve(tmp_path, "deconvolve", blurred, "--psf", psf)
    assert summary["warningKinds"] == kinds and "stars" not in summary
    truth = 1.0 * np.array(Image.open(sharp))

    def decibels(values):
        error = min(distance(values, truth, (y, x)) for y in (-2, 0, 2) for x in (-2, 0, 2))
        return -20 * np.log10(error * np.sqrt(np.mean(truth[15:-15, 15:-15] ** 2)) / 255)

    print(decibels(1.0 * np.array(Image.open(blurred))), decibels(image(tmp_path)))
    assert decibels(image(tmp_path)) > least


def test_titan_is_the_same_by_a_noisy_frame_of_a_star_and_by_its_average(tmp_path):
    titan, star = (shared(f"pipeline/titan{name}.fits") for name in ("", "_psf0"))
    assert "psf-mended" in solve(tmp_path, "deconvolve", titan, "--psf", star)["warningKinds"]
    mended = image(tmp_path)
    solve(tmp_path, "deconvolve", titan, "--psf-from", star)
    assert distance(image(tmp_path), mended) < 0.12
    middles = [
        ndimage.center_of_mass(each > each.max() / 3) for each in (fits.getdata(titan), mended)
    ]
    assert middles[0] == pytest.approx(middles[1], abs=1)


def test_quasars_are_points_with_no_moat(tmp_path):
    qso, psf = (shared(f"pipeline/qso{name}.fits") for name in ("", "_psf"))
    summary = solve(tmp_path, "deconvolve", qso, "--psf", psf)
    assert summary["stars"] == 1 and summary["warnings"] == []
    assert image(tmp_path)[54:75, 54:75].min() > -2 * summary["noise"]["sigma"]
    assert solve(tmp_path, "deconvolve", shared("pipeline/clover.fits"), "--fwhm", 4)["stars"] == 4


def test_a_psfex_model_gives_its_constant_term(tmp_path):
    model, frame = shared("pipeline/decam_psfex.fits"), shared("pipeline/decam4.fits")
    fits.writeto(tmp_path / "constant.fits", fits.getdata(model)["PSF_MASK"][0, 0])
    results = []
    for psf in (model, tmp_path / "constant.fits"):
        solve(tmp_path, "deconvolve", frame, "--psf", psf, "--rule", "none", "--max-iterations", 3)
        results.append(image(tmp_path))
    assert results[0] == pytest.approx(results[1])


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
