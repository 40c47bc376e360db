"""The default of ./cbr deconvolve as a whole process, beside its peers.

If CBR_EARLIER names the launcher of another checkout, that release is timed too.
"""

import os
import shutil
import sys
from pathlib import Path

import blur
import numpy as np
import tifffile
from deconvolution import VOLUME, VOLUME_PSF, name, simulate
from scipy import ndimage, signal, special
from timing import CBR, Process, report_processes


def deconvolve(folder: Path, *arguments: object) -> Process:
    return Process(CBR, "deconvolve", *arguments, "--out", folder / "out")


def earlier(folder: Path, *arguments: object) -> dict[str, Process]:
    launcher = os.environ.get("CBR_EARLIER")
    if not launcher:
        return {}
    # Its first command may build it.
    Process(launcher, "--version")()
    job = Process(launcher, "deconvolve", *arguments, "--out", folder / "earlier")
    return {"The earlier release": job}


def deconwolf(folder: Path, stack: Path, psf: Path) -> dict[str, Process]:
    if not shutil.which("dw"):
        print("\ndeconwolf was not run, since dw is not on the path")
        return {}
    options = "--iter", 50, "--threads", os.cpu_count(), "--overwrite", "--out", folder / "dw.tif"
    job = Process("dw", *options, stack, psf)
    # Its first run plans its transforms, which it then remembers.
    job()
    return {"deconwolf, 50 iterations": job}


def beside_auto(title: str, folder: Path, *arguments: object) -> None:
    processes = {
        "./cbr deconvolve": deconvolve(folder, *arguments),
        "./cbr deconvolve --rule auto": deconvolve(folder, *arguments, "--rule", "auto"),
    }
    report_processes(title, processes, 1)


def born_wolf(path: Path) -> None:
    """The stack's PSF, with paraxial defocus: NA 1.45, 461 nm, oil, voxels of 300 x 130 x 130."""
    k, pupil = 2 * np.pi / 461, (np.arange(400) + 0.5) / 400
    across, depths = (np.arange(183) - 91) * 130 / 3, (np.arange(41) - 20) * 300
    radii, index = np.unique(np.hypot(*np.meshgrid(across, across)), return_inverse=True)
    defocus = np.exp(-1j * k * np.outer(depths, pupil**2) * 1.45**2 / (2 * 1.512))
    light = abs(defocus * pupil @ special.j0(k * 1.45 * np.outer(pupil, radii))) ** 2
    psf = light[:, index].reshape(41, 61, 3, 61, 3).sum((2, 4))
    tifffile.imwrite(path, (psf / psf.sum()).astype("f4"), photometric="minisblack")


def dapi(folder: Path) -> None:
    stack = Path(os.environ.get("CBR_DATA", ".")) / "../images/dapi.tif"
    psf = folder / "dapi_psf.tif"
    if stack.exists():
        born_wolf(psf)
        processes = {"./cbr deconvolve": deconvolve(folder, stack, "--psf", psf)}
        processes |= deconwolf(folder, stack, psf) | earlier(folder, stack, "--psf", psf)
        report_processes("A real widefield stack, 40 x 201 x 101", processes, 7)
        beside_auto("The same beside auto", folder, stack, "--psf", psf)
        large = folder / "mirrored.tif"
        mirrored = np.pad(tifffile.imread(stack), ((0, 0), (0, 201), (0, 303)), "symmetric")
        tifffile.imwrite(large, mirrored, photometric="minisblack")
        processes = {"./cbr deconvolve": deconvolve(folder, large, "--psf", psf)}
        processes |= deconwolf(folder, large, psf) | earlier(folder, large, "--psf", psf)
        report_processes("That stack mirrored to 40 x 402 x 404", processes, 3)
    else:
        print("\nThe widefield stack is skipped: ./cbr fetch gets it")


def volume(folder: Path) -> None:
    simulate(VOLUME, VOLUME_PSF, folder)
    image, psf = folder / "image.npy", folder / "psf.npy"
    processes = {
        "./cbr deconvolve, to its end": deconvolve(folder, image, "--psf", psf),
        "SciPy, float32, 150 iterations": Process(
            sys.executable, blur.__file__, image, psf, 150, folder / "x"
        ),
    }
    report_processes(f"A simulated stack of {name(VOLUME)}", processes, 1)


def film(folder: Path) -> None:
    """Round blobs on a sky, in frames that are solved one by one."""
    _, psf = simulate((64, 64), (15, 15), folder)
    rng = np.random.default_rng(2)
    points = rng.exponential(3000, (1000, 64, 64)) * (rng.random((1000, 64, 64)) < 0.003)
    scenes = ndimage.gaussian_filter(points, (0, 1.5, 1.5))
    frames = rng.poisson(signal.fftconvolve(scenes, psf[None], "same", axes=(1, 2)) + 10)
    np.save(folder / "film.npy", frames.astype("u2"))
    title = "1000 simulated frames of 64 x 64"
    beside_auto(title, folder, folder / "film.npy", "--psf", folder / "psf.npy")


def star_field(folder: Path) -> None:
    """Moffat stars between pixels, among half as many galaxies."""
    rng, (rows, columns) = np.random.default_rng(1), (3000, 4000)
    y, x = np.indices((61, 61)) - 30.0

    def star(down: float, across: float) -> np.ndarray:
        return np.asarray((1 + 0.1 * ((y - down) ** 2 + (x - across) ** 2)) ** -3)

    def add(image: np.ndarray, stamp: np.ndarray) -> None:
        row, column = rng.integers(rows), rng.integers(columns)
        image[row : row + 61, column : column + 61] += stamp

    light = np.zeros((rows + 60, columns + 60))
    for _ in range(3000):
        radius = np.hypot(y, x / rng.uniform(0.5, 1)) / (1.2 * 5 ** rng.random())
        add(light, 20 * 30 ** rng.random() * np.exp(-radius))
    light = signal.fftconvolve(light, star(0, 0) / star(0, 0).sum(), "same")
    for _ in range(6000):
        add(light, 200 * 200 ** (rng.random() ** 2) * star(rng.random(), rng.random()))
    np.save(folder / "field.npy", rng.poisson(light[30:-30, 30:-30] + 400).astype("f4"))
    own = folder / "field.npy", "--psf-from-stars"
    processes = {
        "./cbr deconvolve --psf-from-stars --no-stars": deconvolve(folder, *own, "--no-stars"),
        "The same, with its stars fitted": deconvolve(folder, *own),
    } | earlier(folder, *own)
    report_processes("A simulated field of 3000 x 4000 with 6000 stars", processes, 1)


def run(_: list[str], folder: Path) -> None:
    for part in dapi, volume, film, star_field:
        part(folder)
