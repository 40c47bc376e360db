"""TIFF and FITS give the values that tifffile and astropy give, however they are stored."""

import itertools
import json

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image
from scipy import sparse
from support import image, jshell, refusal, solve

RNG = np.random.default_rng(7)
FRAME = RNG.poisson(40, (20, 24)).astype("u2")
ONE_STEP = "--fwhm", 0.01, "--rule", "none", "--max-iterations", 1


def read(folder, paths, values="DataFile.at(name).image().values()"):
    """What the library makes of each file: an array, or its refusal."""
    (folder / "names").write_text("\n".join(map(str, paths)))
    code = f"""
        var lines = new ArrayList<String>();
        for (String name : Files.readAllLines(Path.of("names"))) {{
          try {{
            var array = {values};
            var flat = Arrays.toString(array.ravel().toDoubleVector());
            lines.add("[" + Arrays.toString(array.shape()) + "," + flat + "]");
          }} catch (IllegalArgumentException e) {{
            lines.add(e.getMessage());
          }}
        }}
        Files.write(Path.of("read"), lines);
        """
    jshell(code, folder)
    lines = (folder / "read").read_text().splitlines()
    return [np.reshape(*json.loads(line)[::-1]) if line[0] == "[" else line for line in lines]


def assert_read(folder, expected, rtol=0, **options):
    for (path, values), got in zip(
        expected.items(), read(folder, expected, **options), strict=True
    ):
        assert not isinstance(got, str), got
        np.testing.assert_allclose(got, np.asarray(values, float), rtol, err_msg=path, strict=True)


def test_tiffs_of_every_type_and_packing(tmp_path):
    expected = {}

    def add(values, **options):
        path = tmp_path / f"{len(expected)}.tif"
        tifffile.imwrite(path, values, **{"photometric": "minisblack", **options})
        expected[str(path)] = values

    kinds = "u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"
    packings = (None, False), ("lzw", False), ("lzw", True), ("zlib", True), ("packbits", False)
    layouts = {"rowsperstrip": 7}, {"tile": (16, 16), "bigtiff": True}
    for kind, (codec, predictor), layout, order in itertools.product(
        kinds, packings, layouts, "<>"
    ):
        limits = np.iinfo(kind if kind[0] != "f" else "i2")
        values = RNG.integers(max(limits.min, -(2**53)), min(limits.max, 2**53), (2, 20, 24))
        values = (values / 7 if kind[0] == "f" else values).astype(kind)
        predictor = predictor and kind not in ("u8", "i8")
        add(values, compression=codec, predictor=predictor, byteorder=order, **layout)
    for bits in 2, 4, 10, 12, 14:
        add(RNG.integers(0, 2**bits, (9, 11), "u1" if bits < 8 else "u2"), bitspersample=bits)
    for values in FRAME, FRAME.astype("f4"), FRAME > 40:
        add(values, photometric="miniswhite")
    ramp = 256 * np.arange(256, dtype="u2")
    for colours in [ramp] * 3, [ramp[::-1]] * 3, [0 * ramp, ramp, 0 * ramp]:
        add(FRAME.astype("u1"), photometric="palette", colormap=np.array(colours))
    add(FRAME > 40)
    add(
        np.stack([FRAME] * 5) + np.arange(5, dtype="u2")[:, None, None],
        imagej=True,
        truncate=True,
        metadata={"axes": "ZYX"},
    )
    # Long enough for LZW to fill its table and start again.
    add(RNG.poisson(3, (200, 200)).astype("u2"), compression="lzw")
    colours = RNG.integers(0, 9999, (3, 20, 24), "u2")
    add(colours, photometric="rgb", planarconfig="separate")
    add(np.moveaxis(colours, 0, -1), photometric="rgb", compression="lzw", predictor=True)
    expected[list(expected)[-1]] = colours
    assert_read(tmp_path, expected)


def test_imagejs_signed_values_lose_their_offset(tmp_path):
    values = RNG.integers(-300, 2000, (2, 5, 6))
    stored = (values + 32768).astype("u2")
    for name, c0 in ("signed.tif", -32768.0), ("calibrated.tif", -3.5):
        about = {"axes": "ZYX", "cf": 0, "c0": c0, "c1": 1.0, "vunit": "Gray Value"}
        tifffile.imwrite(tmp_path / name, stored, imagej=True, metadata=about)
    assert_read(tmp_path, {"signed.tif": values, "calibrated.tif": stored})


def test_compressed_and_odd_fits_images(tmp_path):
    sky = RNG.normal(100, 5, (20, 24))
    sky[3, 4], sky[7] = 0, 17
    holed = np.where(RNG.random(sky.shape) < 0.05, np.nan, sky)
    paths = []
    for codec, method, tile, kind, values in itertools.product(
        ("RICE_1", "GZIP_1", "GZIP_2"), (-1, 1, 2), (None, (8, 10)), ("f4", "f8"), (sky, holed)
    ):
        paths.append(tmp_path / f"{len(paths)}.fits")
        options = {"quantize_method": method, "tile_shape": tile, "dither_seed": 9990}
        fits.CompImageHDU(values.astype(kind), compression_type=codec, **options).writeto(paths[-1])
    units = [
        fits.CompImageHDU(sky.astype("f4"), compression_type="HCOMPRESS_1"),
        fits.CompImageHDU(holed.astype("f4"), compression_type="GZIP_2", quantize_level=0),
        fits.CompImageHDU(FRAME.astype("i4"), compression_type="PLIO_1"),
        fits.PrimaryHDU(FRAME.astype("u8")),
        fits.PrimaryHDU(FRAME.astype("i1") - 50),
    ]
    for unit in units:
        paths.append(tmp_path / f"{len(paths)}.fits")
        unit.writeto(paths[-1])
    fits.writeto(tmp_path / "radio.fits", sky[None, None])
    expected = {str(path): fits.getdata(path) for path in paths}
    assert_read(tmp_path, {**expected, "radio.fits": sky}, rtol=2e-7)


def test_extensions_are_chosen_and_the_primary_header_kept(tmp_path):
    primary = fits.PrimaryHDU(header=fits.Header({"FILTER": "F555W", "EXPTIME": 30.0}))
    rolled = fits.Header({"CTYPE1": "arcsec", "CTYPE2": "arcsec", "CDELT1": 0.5, "CROTA2": 30.0})
    parts = [("SCI", 1, FRAME), ("ERR", 1, np.full(FRAME.shape, 6.0)), ("SCI", 2, FRAME + 1)]
    path = tmp_path / "f.fits"
    fits.HDUList([primary, *(fits.ImageHDU(a, rolled, n, ver=v) for n, v, a in parts)]).writeto(
        path
    )
    assert_read(
        tmp_path,
        {
            "f.fits": FRAME,
            "f.fits[err]": parts[1][2],
            "f.fits[SCI,2]": FRAME + 1,
            "f.fits[3]": FRAME + 1,
        },
    )
    assert "[SCI,1], [ERR,1], [SCI,2]" in refusal(tmp_path, "deconvolve", f"{path}[DQ]", *ONE_STEP)
    assert "data themselves" in refusal(
        tmp_path, "deconvolve", path, "--sigma", f"{path}[1]", *ONE_STEP
    )
    summary = solve(tmp_path, "deconvolve", path, "--sigma", path, "--fwhm", 3)
    assert summary["noise"]["varianceRatio"] == pytest.approx(40 / 36, rel=0.2)
    written = fits.getheader(tmp_path / "out/image.fits")
    assert [written[key] for key in ("FILTER", "EXPTIME", *rolled)] == [
        "F555W",
        30,
        *rolled.values(),
    ]


def test_columns_of_variable_length(tmp_path):
    for name, rows in ("even", [[1, 2], [3, 4]]), ("ragged", [[1, 2], [3]]), ("one", [[1, 2, 3]]):
        cells = np.empty(len(rows), object)
        cells[:] = [np.array(row, "f4") for row in rows]
        fits.BinTableHDU.from_columns([fits.Column("y", "PE()", array=cells)]).writeto(
            tmp_path / name
        )
    even, ragged, one = read(
        tmp_path, ["even", "ragged", "one"], 'DataFile.at(name).column("y").array()'
    )
    assert even.tolist() == [[1, 2], [3, 4]] and one.ravel().tolist() == [1, 2, 3]
    assert "differ in length" in ragged


def test_scipys_sparse_matrices(tmp_path):
    h = RNG.poisson(0.7, (6, 4))
    for kind in "csr", "csc", "coo", "dia":
        sparse.save_npz(
            tmp_path / kind, sparse.coo_array(h).asformat(kind), compressed=kind != "csc"
        )
    x = [1, 10, 100, 1000]
    product = (
        "Nd4j.createFromArray(DataFile.at(name).matrix().apply(new double[] {1, 10, 100, 1000}))"
    )
    *products, refused = read(tmp_path, ["csr.npz", "csc.npz", "coo.npz", "dia.npz"], product)
    assert [each.tolist() for each in products] == [(h @ x).tolist()] * 3
    assert "tocsr()" in refused


@pytest.mark.parametrize("kind", ["imagej", "ome"])
def test_a_hyperstack_comes_back_with_its_axes_and_voxels(kind, tmp_path):
    stack = RNG.poisson(40, (2, 5, 3, 20, 24)).astype("u2")
    path = tmp_path / "in.tif"
    if kind == "imagej":
        about = {"axes": "TZCYX", "unit": "um", "spacing": 0.3, "finterval": 2.5}
        tifffile.imwrite(path, stack, imagej=True, resolution=(10, 8), metadata=about)
    else:
        sizes = {"PhysicalSizeX": 0.1, "PhysicalSizeY": 0.125, "PhysicalSizeZ": 0.3}
        about = {"axes": "CTZYX", "TimeIncrement": 2.5, **sizes}
        tifffile.imwrite(path, np.moveaxis(stack, 2, 0), ome=True, metadata=about)
    # Under a PSF of one pixel, EM's first step gives the data.
    assert len(solve(tmp_path, "deconvolve", path, *ONE_STEP)["parts"]) == 6
    with tifffile.TiffFile(tmp_path / "out/image.tif") as back:
        assert (back.series[0].axes, back.series[0].dtype) == ("TZCYX", "f4")
        np.testing.assert_allclose(back.asarray(), stack, 1e-6)
        assert back.pages[0].resolution == (10, 8)
        about = back.imagej_metadata
        assert (about["unit"], about["spacing"], about["finterval"]) == ("um", 0.3, 2.5)
    np.testing.assert_allclose(image(tmp_path), stack, 1e-9)


def test_a_jpeg_is_read_colour_by_colour_with_a_warning(tmp_path):
    ramp = np.add.outer(np.arange(32), np.arange(40))
    Image.fromarray(np.dstack([20 + ramp, 200 - ramp, 90 + 0 * ramp]).astype("u1")).save(
        tmp_path / "a.jpg"
    )
    summary = solve(tmp_path, "deconvolve", tmp_path / "a.jpg", *ONE_STEP)
    assert "JPEG" in summary["warnings"][0]
    decoded = np.moveaxis(np.asarray(Image.open(tmp_path / "a.jpg")), -1, 0)
    np.testing.assert_allclose(tifffile.imread(tmp_path / "out/image.tif"), decoded, atol=2)
