"""The benchmarks of deconvolution, on simulated frames and volumes."""

import sys
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import blur
import numpy as np
import tifffile
from scipy import signal
from skimage.restoration import richardson_lucy
from timing import CBR, Java, Process, Timer, iterations, medians, report, report_processes

Shape = tuple[int, ...]
VOLUME, VOLUME_PSF = (40, 480, 520), (31, 41, 41)


def name(shape: Shape) -> str:
    return " x ".join(map(str, shape))


def simulate(shape: Shape, psf_shape: Shape, folder: Path) -> tuple[blur.Array, blur.Array]:
    """Stars on a texture under a Moffat PSF, also saved as image.npy and psf.npy."""
    axes = np.meshgrid(*((np.arange(n) - n // 2) / (n / 8) for n in psf_shape), indexing="ij")
    psf = ((1 + np.sum(np.square(axes), axis=0)) ** -2.5).astype("f4")
    psf /= psf.sum()
    rng = np.random.default_rng(1)
    scene = rng.exponential(100, shape).astype("f4")
    scene[rng.random(shape) < 1e-3] = 1e5
    image = rng.poisson(signal.fftconvolve(scene, psf, "same") + 10).astype("u2")
    np.save(folder / "image.npy", image)
    np.save(folder / "psf.npy", psf)
    return image, psf


def frames(command: list[str], folder: Path) -> None:
    one_size(command, folder, (512, 512), (31, 31), 100)
    one_size(command, folder, (1619, 1619), (31, 31), 10)


def volumes(command: list[str], folder: Path) -> None:
    one_size(command, folder, VOLUME, VOLUME_PSF, 3)
    one_size(command, folder, (40, 201, 101), (79, 181, 181), 3)
    process(folder)


def one_size(command: list[str], folder: Path, shape: Shape, psf_shape: Shape, count: int) -> None:
    image, psf = simulate(shape, psf_shape, folder)

    def scipy() -> Iterator[float]:
        return (0.0 for _ in blur.em(image, psf))

    def scikit() -> float:
        began = time.perf_counter()
        richardson_lucy(image.astype("f4"), psf, num_iter=count, clip=False)
        return (time.perf_counter() - began) / count

    with Java(command) as java:
        java.ask("blur", folder / "image.npy", folder / "psf.npy")
        ours, theirs = java.ask("peak", 4)["peak"], next(islice(blur.em(image, psf), 4, None)).max()
        if not abs(ours / theirs - 1) < 1e-3:
            raise SystemExit(f"cbr: the peak is {ours}, but the peer's is {theirs}")
        timers: dict[str, Timer] = {
            "cbr4j": java.timer("iterate", "none", count),
            "SciPy, float32": iterations(scipy, count),
            "cbr4j with CBR": java.timer("iterate", "cbr", count),
        }
        if len(shape) == 2:
            timers["cbr4j with auto"] = java.timer("iterate", "auto", count)
            timers["scikit-image, float32"] = scikit
        title = f"Deconvolution of {name(shape)}, PSF {name(psf_shape)}, one iteration"
        report(title, medians(timers) if len(shape) == 2 else medians(timers, 3, 1))
        if shape == VOLUME:
            # auto looks back at 17 of the first 30 iterations, and at 4 for each doubling after.
            long = {
                f"cbr4j, rule {rule}": java.timer("iterate", rule, 30) for rule in ("none", "auto")
            }
            report("The same, as the mean of the first 30", medians(long, 1, 0))


def deconvolve(image: Path, steps: int, *options: str, heap: str = "") -> Process:
    psf, out = image.with_name("psf.npy"), image.with_name("out")
    return Process(
        CBR,
        "deconvolve",
        image,
        "--psf",
        psf,
        "--max-iterations",
        steps,
        "--out",
        out,
        *options,
        heap=heap,
    )


def process(folder: Path) -> None:
    simulate(VOLUME, VOLUME_PSF, folder)
    image = folder / "image.npy"
    processes = {
        "./cbr deconvolve --rule none": deconvolve(image, 30, "--rule", "none"),
        "SciPy, float32": Process(
            sys.executable, blur.__file__, image, folder / "psf.npy", 30, folder / "x"
        ),
    }
    report_processes(f"30 iterations of {name(VOLUME)}, as a whole process", processes, 3)
    auto = {"./cbr deconvolve --rule auto": deconvolve(image, 30, "--rule", "auto")}
    report_processes("The same with auto", auto, 1)


def stack(_: list[str], folder: Path) -> None:
    """A camera's stack in an 8 GB heap, and a tenth of it."""
    piece, _psf = simulate((50, 256, 256), VOLUME_PSF, folder)
    whole = np.tile(piece, (1, 8, 8))
    tifffile.imwrite(folder / "tenth.tif", whole[:, :410, :1024], photometric="minisblack")
    tifffile.imwrite(folder / "whole.tif", whole, photometric="minisblack")
    processes = {
        "50 x 410 x 1024": deconvolve(
            folder / "tenth.tif", 10, "--rule", "none", "--tile", "512", heap="8g"
        ),
        "50 x 2048 x 2048": deconvolve(folder / "whole.tif", 10, "--rule", "none", heap="8g"),
    }
    report_processes("10 iterations in tiles, as a whole process", processes, 1)
