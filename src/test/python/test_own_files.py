"""Matrices and images as NumPy, SciPy, astropy, Pillow and tifffile write them."""

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from astropy.wcs import WCS
from PIL import Image
from scipy import io, signal, sparse
from skimage import data, transform
from skimage.restoration import richardson_lucy
from support import image, jshell, refusal, solve

H = np.array([[1, 0, 2], [4, 200, 0], [0, 7, 9], [3, 3, 1]])
PICTURE = np.array([[0, 1000, 255], [40_000, 65_535, 32_768]], dtype=np.uint16)


def read_back(folder, names):
    """Each file's shape and values, as the library reads them."""
    code = """
        void show(String name) {
          var array = DataFile.at(name).array();
          var values = Arrays.toString(array.ravel().toDoubleVector());
          System.out.println("\\nread " + Arrays.toString(array.shape()) + values);
        }
        """
    output = jshell(code + "\n".join(f'show("{name}")' for name in names), folder)
    return [line[5:] for line in output.splitlines() if line.startswith("read ")]


def described(array):
    return f"{list(array.shape)}{array.astype(float).ravel().tolist()}"


def test_matrices_in_every_format(tmp_path):
    for kind in "<f8", ">f8", "<f4", "<f2", "<i8", ">i4", "<i2", "|u1", "<u2", "<u4", "<u8":
        np.save(tmp_path / f"{kind[1:]}{ord(kind[0])}.npy", H.astype(kind))
    np.save(tmp_path / "fortran.npy", np.asfortranarray(H))
    np.savetxt(tmp_path / "plain.txt.gz", H, header="a b c")
    io.mmwrite(tmp_path / "array.mtx", H)
    io.mmwrite(tmp_path / "sparse.mtx", sparse.coo_array(H))
    fits.writeto(tmp_path / "bytes.fits", H.astype(np.uint8))
    scaled = fits.ImageHDU(H.astype(float))
    scaled.scale("int16", bscale=0.5, bzero=100)
    fits.HDUList([fits.PrimaryHDU(), scaled]).writeto(tmp_path / "scaled.fits")
    names = [path.name for path in tmp_path.iterdir()]
    assert read_back(tmp_path, names) == [described(H)] * 17


def test_sixteen_bit_images_keep_their_values(tmp_path):
    fits.writeto(tmp_path / "a.fits", PICTURE)
    fits.CompImageHDU(PICTURE).writeto(tmp_path / "a.fits.fz")
    Image.fromarray(PICTURE).save(tmp_path / "a.png")
    tifffile.imwrite(tmp_path / "a.tif", PICTURE)
    tifffile.imwrite(tmp_path / "b.TIFF", PICTURE, byteorder=">", compression="zlib")
    tifffile.imwrite(tmp_path / "c.tif", PICTURE.astype("f4"))
    assert (
        read_back(tmp_path, [path.name for path in tmp_path.iterdir()]) == [described(PICTURE)] * 6
    )


def test_volumes_and_grey_pictures(tmp_path):
    volume = np.arange(30, dtype=np.uint16).reshape(5, 3, 2) * 2000
    tifffile.imwrite(tmp_path / "v.tif", volume, photometric="minisblack")
    np.save(tmp_path / "v.npy", np.asfortranarray(volume))
    grey = Image.fromarray(H.astype(np.uint8))
    for mode in "L", "RGB", "P":
        grey.convert(mode).save(tmp_path / f"{mode}.png")
    names = "v.tif", "v.npy", "L.png", "RGB.png", "P.png"
    assert read_back(tmp_path, names) == [described(volume)] * 2 + [described(H)] * 3


def test_what_cannot_be_counts_is_refused(tmp_path):
    np.savetxt(tmp_path / "psf.txt", np.ones((3, 3)))
    Image.new("CMYK", (4, 4), (9, 0, 0, 0)).save(tmp_path / "print.jpg")
    Image.fromarray(np.random.default_rng(1).integers(0, 255, (64, 64), "u1")).save(
        tmp_path / "cut.jpg"
    )
    (tmp_path / "cut.jpg").write_bytes((tmp_path / "cut.jpg").read_bytes()[:-900])
    tifffile.imwrite(tmp_path / "lzma.tif", PICTURE, compression="lzma")
    tifffile.imwrite(tmp_path / "huge.tif", PICTURE.astype("i8") + 2**53)
    np.save(tmp_path / "complex.npy", H * 1j)
    np.save(tmp_path / "cut.npy", np.ones((40, 40)))
    (tmp_path / "cut.npy").write_bytes((tmp_path / "cut.npy").read_bytes()[:-9])
    causes = {
        "print.jpg": "CMYK",
        "cut.jpg": "truncated",
        "lzma.tif": "LZMA",
        "huge.tif": "2^53",
        "complex.npy": "c16",
        "cut.npy": "truncated",
    }
    for name, cause in causes.items():
        assert cause in refusal(
            tmp_path, "deconvolve", tmp_path / name, "--psf", tmp_path / "psf.txt"
        )


def test_deconvolution_agrees_with_scikit_image_and_keeps_the_wcs(tmp_path):
    rng = np.random.default_rng(1)
    psf = rng.random((5, 3))
    scene = np.pad(rng.exponential(300, (20, 30)), 12)
    data = rng.poisson(signal.convolve2d(scene, psf / psf.sum(), "same")).astype(np.uint16)
    wcs = WCS(naxis=2)
    wcs.wcs.ctype, wcs.wcs.crval, wcs.wcs.crpix = ["RA---TAN", "DEC--TAN"], [83.6, 22.01], [9, 4.5]
    wcs.wcs.cd = np.array([[-0.8, 0.6], [0.6, 0.8]]) / 7200.123456789
    header = wcs.to_header()
    header["OBJECT"], header["HISTORY"] = "Crab's " + "long name " * 9 + "end", "flat fielded" * 6
    fits.writeto(tmp_path / "in.fits", data, header, checksum=True)
    np.save(tmp_path / "psf.npy", psf)
    options = "--boundary", "zero", "--rule", "none", "--max-iterations", 20
    solve(tmp_path, "deconvolve", tmp_path / "in.fits", "--psf", tmp_path / "psf.npy", *options)
    expected = richardson_lucy(data.astype(float), psf / psf.sum(), num_iter=20, clip=False)
    assert image(tmp_path) == pytest.approx(expected, abs=1e-6 * expected.max())
    written = fits.getheader(tmp_path / "out/image.fits")
    assert all(written[key] == header[key] for key in header if key != "HISTORY")
    assert list(written["HISTORY"]) == ["flat fielded" * 6] and "CHECKSUM" not in written
    same = jshell(
        """
        var first = ImageFiles.read("out/image.fits");
        ImageFiles.write(first, "again.fits");
        System.out.println("same: " + first.equals(ImageFiles.read("again.fits")));
        """,
        tmp_path,
    )
    assert "same: true" in same


def test_the_projector_agrees_with_scikit_images_radon(tmp_path):
    phantom = np.pad(transform.resize(data.shepp_logan_phantom(), (101, 101)), 2)
    np.save(tmp_path / "phantom.npy", phantom)
    jshell(
        """
        var degrees = IntStream.range(0, 60).mapToDouble(view -> 3 * view).toArray();
        var scanner = Operators.parallelBeam(105, 105, degrees, 105);
        var sinogram = scanner.apply(DataFile.at("phantom.npy").array());
        ImageFiles.write(Image.of(sinogram), "sinogram.fits");
        """,
        tmp_path,
    )
    expected = transform.radon(phantom, np.arange(0, 180, 3)).T
    gap = fits.getdata(tmp_path / "sinogram.fits") - expected
    assert np.linalg.norm(gap) < 0.005 * np.linalg.norm(expected)
