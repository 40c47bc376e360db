"""Odd layouts, headers and units are read and written as tifffile and astropy have them."""

import numpy as np
import pytest
import tifffile
from astropy import wcs
from astropy.io import fits
from support import cbr, jshell
from test_stored_values import FRAME, ONE_STEP, RNG, assert_read, read

STACK = RNG.poisson(40, (5, 20, 24)).astype("u2")
SKY = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CRVAL1": 10.0, "CRVAL2": 20.0}
SKY |= {"CRPIX1": 5.0, "CRPIX2": 6.0, "CDELT1": -1e-4, "CDELT2": 1e-4}


def through(folder, *names):
    """Runs one batch, which leaves each file's values as they are, and gives their warnings."""
    done = cbr("deconvolve", *names, *ONE_STEP, cwd=folder)
    assert done.returncode == 0, done.stderr
    return "\n".join(line for line in done.stderr.splitlines() if "of the PSF's light" not in line)


def test_tiff_layouts(tmp_path):
    def save(name, values, **options):
        tifffile.imwrite(tmp_path / name, values, **options)

    grey = {"photometric": "minisblack"}
    rgba = {"photometric": "rgb", "planarconfig": "separate", "extrasamples": ["unassalpha"]}
    save("four.tif", STACK[:4], **rgba)
    save("opaque.tif", np.stack([*STACK[:3], 65535 + 0 * FRAME]), **rgba)
    save("cut-out.tif", np.stack([*STACK[:3], 65535 * (FRAME > 45)]).astype("u2"), **rgba)
    save("zstd.tif", STACK, compression="zstd", predictor=True, **grey)
    save("depth.tif", STACK, volumetric=True, rowsperstrip=7, **grey)
    save("bricks.tif", STACK, volumetric=True, tile=(2, 16, 16), compression="zlib", **grey)
    save("page.tif", FRAME, description="ImageJ=1.53t\nimages=5\nslices=5\n", metadata=None)
    save("prairie.tif", FRAME, ome=True, extratags=[(33629, "I", 3, (1, 2, 3))])
    with tifffile.TiffWriter(tmp_path / "pyramid.tif") as file:
        for step in 1, 2, 4:
            file.write(FRAME[::step, ::step], metadata=None)
    with tifffile.TiffWriter(tmp_path / "slide.tif", ome=True) as file:
        file.write(STACK, subifds=1, metadata={"axes": "ZYX"}, **grey)
        file.write(STACK[:, ::2, ::2], subfiletype=1, **grey)
        file.write(FRAME[:8, :8].astype("u1"), metadata={"Name": "thumbnail"})
    with tifffile.TiffWriter(tmp_path / "wells.tif", ome=True) as file:
        file.write(FRAME, metadata={"Name": "A1"})
        file.write(STACK, metadata={"Name": "B2", "axes": "ZYX"}, **grey)
    frames = dict.fromkeys(["page.tif", "prairie.tif", "pyramid.tif", "wells.tif[0]"], FRAME)
    stacks = ["zstd.tif", "depth.tif", "bricks.tif", "slide.tif", "wells.tif[1]", "wells.tif[b2]"]
    colours = {"four.tif": STACK[:4], "opaque.tif": STACK[:3], "cut-out.tif": STACK[:3]}
    assert_read(tmp_path, frames | dict.fromkeys(stacks, STACK) | colours)


def ome(own, *series):
    """The XML of some series, each a list of the files that hold its planes."""
    images = "".join(
        f'<Image><Pixels DimensionOrder="XYZCT" SizeZ="{len(files)}">'
        + "".join(
            f'<TiffData FirstZ="{z}" IFD="{files[:z].count(name)}"><UUID>{name}</UUID></TiffData>'
            for z, name in enumerate(files)
        )
        + "</Pixels></Image>"
        for files in series
    )
    return f'<OME UUID="{own}">{images}</OME>'


def test_what_is_not_read_is_refused_by_its_name(tmp_path):
    heads = {
        "CZI": b"ZISRAWFILE",
        "ND2": bytes.fromhex("dacebe0a"),
        "LIF": bytes.fromhex("70000000100000002a"),
        "HDF5": b"\x89HDF\r\n\x1a\n",
        "Princeton": bytes(2996) + (0x01234567).to_bytes(4, "little"),
    }
    paths = {word: tmp_path / str(n) for n, word in enumerate(heads)}
    for word, head in heads.items():
        paths[word].write_bytes(head + bytes(2000))

    def new(word):
        return paths.setdefault(word, tmp_path / str(len(paths)))

    new("SPE spectrum").write_text("$SPEC_ID:\nsimulated\n$DATA:\n0 1\n40\n36\n")
    columns = [fits.Column(name, "E", array=[1]) for name in ("F_CHAN", "N_CHAN", "MATRIX")]
    fits.BinTableHDU.from_columns(columns).writeto(new("OGIP"))
    inks = np.dstack([FRAME] * 4).astype("u1")
    tifffile.imwrite(new("CMYK"), inks, photometric="separated", compression="jpeg")
    tifffile.imwrite(new("old-style JPEG"), FRAME.astype("u1"), compression="jpeg")
    with tifffile.TiffFile(paths["old-style JPEG"], mode="r+") as file:
        file.pages[0].tags["Compression"].overwrite(6)
    plain = {"metadata": None, "photometric": "minisblack"}
    tifffile.imwrite(new("several files"), FRAME, description=ome("a", "ab"), **plain)
    tifffile.imwrite(new("2 series"), STACK[:2], description=ome("a", "a", "a"), **plain)
    tifffile.imwrite(tmp_path / "position", STACK[:2], description=ome("b", "aa", "bb"), **plain)
    *refusals, position = read(tmp_path, [*paths.values(), "position"])
    for word, said in zip(paths, refusals, strict=True):
        assert word in said
    np.testing.assert_array_equal(position, STACK[:2])


def test_axes_can_be_named_for_any_file(tmp_path):
    values = RNG.poisson(40, (2, 6, 7, 3)).astype("u2")
    np.save(tmp_path / "a.npy", values)
    fits.writeto(tmp_path / "a.fits", values)
    tifffile.imwrite(tmp_path / "rgb.tif", values, photometric="rgb")
    tifffile.imwrite(tmp_path / "grey.tif", values, photometric="minisblack", planarconfig=None)
    names = "a.npy", "a.fits", "rgb.tif", "grey.tif"
    named = 'DataFile.at(name).axes("zyxc").image().values()'
    assert_read(tmp_path, dict.fromkeys(names, np.moveaxis(values, 3, 1)), values=named)


@pytest.mark.filterwarnings("ignore:.*cdelt will be ignored")
def test_a_spectrum_keeps_its_wavelengths(tmp_path):
    axis = {"CTYPE1": "WAVE", "CUNIT1": "m", "CRVAL1": 6500.0, "CRPIX1": 3.0, "CDELT1": 20.0}
    kinds = {"pc": {"PC1_1": 0.25}, "cd": {"CD1_1": 0.25}, "log": {"CTYPE1": "WAVE-LOG"}}
    expected = {}
    for name, cards in kinds.items():
        fits.writeto(tmp_path / name, FRAME[0], fits.Header(axis | cards))
        expected[name] = wcs.WCS(axis | cards).wcs_pix2world(np.arange(24), 0)[0]
    iraf = {"CUNIT1": "Angstrom", "CRVAL1": 3.5, "CRPIX1": 1, "CD1_1": 1e-4, "DC-FLAG": 1}
    fits.writeto(tmp_path / "iraf", FRAME[0], fits.Header(iraf))
    expected["iraf"] = 10 ** (3.5 + 1e-4 * np.arange(24))
    expected["rounded"] = np.round(500 + 0.06 * np.arange(24), 1)
    table = np.c_[expected["rounded"], FRAME[0]]
    np.savetxt(tmp_path / "rounded", table, "%g", ",", header="nm,counts", comments="")
    fits.writeto(tmp_path / "grism", FRAME[0], fits.Header(axis | {"CTYPE1": "WAVE-GRI"}))
    said = through(tmp_path, *expected, "grism")
    assert len(said.splitlines()) == 1 and "WAVE-GRI" in said
    for name, places in expected.items():
        written = np.loadtxt(tmp_path / "out" / name / "image.csv", delimiter=",", skiprows=1)
        np.testing.assert_allclose(written, np.c_[places, FRAME[0]], 1e-9)


def positions(path):
    with fits.open(path) as file:
        return wcs.WCS(file[0].header, file).all_pix2world([[3, 4], [20, 15]], 0)


def test_a_wcs_survives_lookup_tables_and_other_programs(tmp_path):
    distorted = wcs.WCS(SKY)
    distorted.cpdis1, distorted.cpdis2 = (
        wcs.DistortionLookupTable(table, (1, 1), (1, 1), (8, 8))
        for table in RNG.random((2, 4, 4), "f4")
    )
    file = distorted.to_fits()
    file[0].data = FRAME
    file.writeto(tmp_path / "flt.fits")
    fits.writeto(tmp_path / "sky.fits", FRAME, fits.Header(SKY))
    jshell(
        """
        ImageFiles.write(DataFile.at("sky.fits").image(), "more.fits");
        ImageFiles.write(Image.of(DataFile.at("sky.fits").image().values()), "solved.fits");
        ImageFiles.write(DataFile.at("flt.fits").image().crop(Region.all()), "crop.fits");
        var sun = Scene.paper().image();
        sun = sun.with(sun.metadata().frame(Metadata.Frame.SOLAR));
        for (var name : List.of("moved.fits", "noted.fits")) ImageFiles.write(sun, name);
        """,
        tmp_path,
    )
    edits = {"more": {"OBSERVER": "me", "FILTER": "V"}, "solved": SKY}
    edits |= {"moved": {"CRVAL1": 77.0}, "noted": {"OBSERVER": "me"}}
    for name, cards in edits.items():
        with fits.open(tmp_path / f"{name}.fits", "update") as file:
            file[0].header.update(cards)
    assert through(tmp_path, "flt.fits", *(f"{name}.fits" for name in edits)) == ""
    for name in "flt", *edits:
        np.testing.assert_array_equal(
            positions(tmp_path / "out" / name / "image.fits"), positions(tmp_path / f"{name}.fits")
        )
    assert fits.getval(tmp_path / "out/moved/image.fits", "CBRXCEN") == 77
    np.testing.assert_allclose(positions(tmp_path / "crop.fits"), positions(tmp_path / "sky.fits"))


def test_units_are_written_for_other_programs(tmp_path):
    fits.writeto(tmp_path / "percent.fits", FRAME, fits.Header({"BUNIT": "% of continuum"}))
    sizes = {f"PhysicalSize{a}{b}": v for a in "XY" for b, v in (("", 2), ("Unit", "Å"))}
    tifffile.imwrite(tmp_path / "atoms.tif", FRAME, ome=True, metadata=sizes)
    about = {"axes": "ZYX", "unit": "um", "spacing": -0.3}
    tifffile.imwrite(tmp_path / "down.tif", STACK, imagej=True, metadata=about)
    through(tmp_path, "percent.fits", "atoms.tif", "down.tif")
    assert fits.getval(tmp_path / "out/percent/image.fits", "BUNIT") == "% of continuum"
    for name, key, value in ("atoms", "unit", "angstrom"), ("down", "spacing", 0.3):
        with tifffile.TiffFile(tmp_path / "out" / name / "image.tif") as file:
            assert file.imagej_metadata[key] == value
