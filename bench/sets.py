"""Many small data sets for one H, as in a map of spectra."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from peers import Array
from scipy.optimize import nnls
from timing import CBR, Java, Process, medians, report, report_processes

SETS, LIMIT = 100_000, 10_000
# A block of this many sets stays in the processor's cache.
BLOCK = 1000


def stops(h: Array, y: Array) -> Array:
    """CBR's stop for each row of counts, by EM on all at once. A set that has stopped drops out."""
    sensitivity, square = h.sum(0), h * h
    x = np.outer(y.sum(1) / sensitivity.sum(), np.ones_like(sensitivity))
    tau, running, found = len(h) / y.sum(1), np.arange(len(y)), np.full(len(y), LIMIT)
    for k in range(LIMIT):
        inverse = 1 / (x @ h.T)
        moved = x * ((y * inverse) @ h)
        residual = x * sensitivity - moved
        expected = np.einsum("ij,ij->i", (x * x) @ square.T, inverse)
        going = np.einsum("ij,ij->i", residual, residual) > tau * expected
        x = moved / sensitivity
        if k > 0 and not going.all():
            found[running[~going]] = k
            x, y, tau, running = x[going], y[going], tau[going], running[going]
            if not len(running):
                break
    return found


def run(command: list[str], folder: Path) -> None:
    rng, axis = np.random.default_rng(3), np.linspace(0, 1, 40)
    h = np.exp(-(((axis - np.linspace(0.1, 0.9, 6)[:, None]) / 0.2) ** 2))
    peaks = np.exp(-(((axis - rng.uniform(0.3, 0.7, (SETS, 1))) / 0.2) ** 2))
    y = rng.poisson(rng.uniform(5, 50, (SETS, 1)) * peaks @ h.T).astype(float)
    files = folder / "h.npy", folder / "y.npy"
    np.save(files[0], h)
    np.save(files[1], y)

    def peer(threads: int) -> Array:
        with ThreadPoolExecutor(threads) as pool:
            return np.concatenate(
                [*pool.map(lambda part: stops(h, part), np.split(y, SETS // BLOCK))]
            )

    def timed(threads: int) -> float:
        began = time.perf_counter()
        peer(threads)
        return time.perf_counter() - began

    with Java(command) as java:
        theirs = peer(1)
        if np.mean(java.ask("sets", *files)["stops"] == theirs) < 0.999:
            raise SystemExit("cbr: the peer's stops differ from ours")
        timers = {
            "cbr4j": java.timer("sets", *files),
            "NumPy, in blocks": lambda: timed(1),
            "NumPy, in blocks on two threads": lambda: timed(2),
        }
        title = f"{SETS} sets of 6 x 40, EM + CBR to each stop (mean {theirs.mean():.0f})"
        report(title, medians(timers, 5, 6))
    command_line = (
        CBR,
        "solve",
        "--matrix",
        files[0],
        "--data",
        files[1],
        "--overwrite",
        "--out",
        folder / "out",
    )
    processes = {
        "./cbr solve --rule cbr": Process(*command_line, "--rule", "cbr"),
        "./cbr solve": Process(*command_line),
    }
    report_processes("The same, as a whole process", processes, 3)


def tikhonov(h: Array, y: Array, sigma: float) -> Array:
    """Non-negative least squares with a penalty on second differences, chosen by AIC."""
    a, bends = h / sigma, np.diff(np.eye(h.shape[1]), 2, axis=0)
    fits = []
    for weight in np.logspace(-8, 4, 25) * np.mean(np.sum(a * a, axis=0)):
        both = np.vstack([a, np.sqrt(weight) * bends])
        x = nnls(both, np.concatenate([y / sigma, np.zeros(len(bends))]), maxiter=10_000)[0]
        freedom = np.sum(np.linalg.qr(both[:, x > 0])[0][: len(y)] ** 2)
        fits.append((np.sum((a @ x - y / sigma) ** 2) + 2 * freedom, x))
    return np.asarray(min(fits, key=lambda fit: fit[0])[1])


def small(command: list[str], folder: Path) -> None:
    """The default on a simulated problem of 64 x 64: Hansen's gravity, with 1% of noise."""
    t = (np.arange(64) + 0.5) / 64
    h = 0.25 / (0.0625 + (t[:, None] - t) ** 2) ** 1.5
    mean = h @ (np.sin(np.pi * t) + 0.5 * np.sin(2 * np.pi * t))
    sigma = 0.01 * float(np.sqrt(np.mean(mean**2)))
    y = np.random.default_rng(4).normal(mean, sigma)
    np.save(folder / "h.npy", h)
    np.save(folder / "y.npy", y)

    def peer() -> float:
        began = time.perf_counter()
        tikhonov(h, y, sigma)
        return time.perf_counter() - began

    with Java(command) as java:
        ours = java.timer("fit", folder / "h.npy", folder / "y.npy", sigma)
        report(
            "One problem of 64 x 64",
            medians({"cbr4j, with errors": ours, "SciPy, Tikhonov": peer}, 7, 8),
        )
