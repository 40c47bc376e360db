"""The benchmarks: run.py [PART ...] -- JAVA COMMAND. ./cbr bench supplies the command."""

import os
import platform
import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import adaptive
import deconvolution
import numpy as np
import peers
import sets
from scipy import io, sparse
from timing import CBR, Java, Process, iterations, medians, report, report_processes


def flare(command: list[str], _: Path) -> None:
    plain_command = [word for word in command if "jdk.incubator.vector" not in word]
    with Java(command) as java, Java(plain_command) as plain:
        sample = java.ask("sample")
        data = peers.Flare(Path(sample["path"]))
        h, y = data.matrix(), data.counts
        double = peers.stored(h, h * h)
        single = peers.stored(h.astype("f4"), (h * h).astype("f4"))
        factorised = data.factorised()
        for side in java, plain:
            side.ask("flare")
            side.check(peers.em(double, y))
            side.check(peers.em(factorised, y))
        timers = {
            "cbr4j": java.timer("iterate", "cbr", 2000),
            "cbr4j without the Vector API": plain.timer("iterate", "cbr", 2000),
            "NumPy, dense float64": iterations(lambda: peers.em(double, y), 100),
            "NumPy, dense float32": iterations(lambda: peers.em(single, y.astype("f4")), 100),
            "NumPy, the same factorisation": iterations(lambda: peers.em(factorised, y), 1000),
            "cbr4j, over 40,000 iterations": java.timer("iterate", "cbr", 40_000),
            "cbr4j, the last 4,000 of those": lambda: java.ask("iterate", "cbr", 40_000)[
                "lastTenth"
            ],
            "cbr4j, EM with no rule": java.timer("iterate", "none", 2000),
            "cbr4j, EM + auto": java.timer("iterate", "auto", 2000),
        }
        title = f"Real flare, one EM + CBR iteration (Vector API: {sample['vector']})"
        report(title, medians(timers, 5))


def stix(command: list[str], _: Path) -> None:
    folder = Path(os.environ.get("CBR_DATA", ".")) / "../stix"
    if not folder.is_dir():
        print("\nSTIX is skipped: ./cbr fetch gets its files")
        return
    b6, m1, quiet = (next(folder.glob(f"*_{n}-*")) for n in (1178428688, 2211116471, 2211098157))
    with Java(command) as java:
        java.ask("stix", b6)
        rows = java.ask("rows")
        h, y = np.array(rows["h"]), np.array(rows["y"])
        double, single = peers.stored(h, h * h), peers.stored(h.astype("f4"), (h * h).astype("f4"))
        java.check(peers.em(double, y))
        timers = {
            "cbr4j": java.timer("iterate", "cbr", 2000),
            "NumPy, dense float64": iterations(lambda: peers.em(double, y), 200),
            "NumPy, dense float32": iterations(lambda: peers.em(single, y.astype("f4")), 200),
        }
        report("STIX, 96 x 129 x 129, one EM + CBR iteration", medians(timers))
        cube = {"read and image 59 time bins x 3 bands": java.timer("stix-cube", m1, quiet)}
        cube["fit two sources at 18-28 keV"] = java.timer("sources", 2, m1)
        report("STIX, the M1.2 flare, warm", medians(cube, 3))


def jobs(command: list[str], _: Path) -> None:
    with Java(command) as java:
        timers = {
            "read and reconstruct the real flare": java.timer("reconstruct"),
            "read and image nine visibility intervals": java.timer("cube"),
            "bootstrap of the real flare, 100 resamples": java.timer("bootstrap"),
        }
        report("Whole jobs, warm", medians(timers))
        fit, ours = (
            peers.Flare(Path(java.ask("sample")["path"])).two_sources,
            java.ask("sources", 2),
        )
        if not abs(fit() / ours["deviance"] - 1) < 1e-4:
            raise SystemExit(f"cbr: the deviance is {ours['deviance']}, but the peer's is {fit()}")
        timers = {
            "cbr4j, with its search and checks": java.timer("sources", 2),
            "SciPy, from the answer's pixels": lambda: timeit.timeit(fit, number=1),
            "cbr4j, four sources": java.timer("sources", 4),
        }
        report("Fit two sources to the real flare, warm", medians(timers, warm=10))
        both = {name: java.timer(name) for name in ("accelerated", "plain")}
        report("EM + CBR to the stop, five simulated scenes of 1e6 counts", medians(both))


def cold(command: list[str], folder: Path) -> None:
    with Java(command) as java:
        sample = java.ask("sample")["path"]
    script = Path(__file__).with_name("flare_script.py")
    processes = {
        "./cbr reconstruct": Process(CBR, "reconstruct", sample, "--out", folder / "out"),
        "NumPy, astropy and Matplotlib": Process(sys.executable, script, sample, folder),
    }
    report_processes("The real flare, as a whole process", processes, 9)


def report_memory(java: Java, peer: str, run: Callable[[], object], held: int) -> None:
    """Java's live heap in mid-run, beside the peer's inputs and its peak allocation."""
    tracemalloc.start()
    run()
    theirs = held + tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    ours = java.ask("memory")["bytes"]
    print(
        f"  memory: cbr4j {ours / 1e6:.0f} MB, {peer} {theirs / 1e6:.0f} MB, {theirs / ours:.2f}x"
    )


def counts_for(matrix: Any, folder: Path) -> peers.Array:
    rng = np.random.default_rng(2)
    y: peers.Array = rng.poisson(matrix @ rng.exponential(5, matrix.shape[1])) + 1.0
    np.save(folder / "y.npy", y)
    return y


def dense(command: list[str], folder: Path, scale: int) -> None:
    h = np.random.default_rng(1).random((3816 * scale, 4096))
    np.save(folder / "h.npy", h)
    y, products, count = counts_for(h, folder), peers.stored(h, h * h), 60 // scale
    with Java(command) as java:
        ours = java.timer("iterate", "cbr", count)
        java.ask("matrix", folder / "h.npy", folder / "y.npy")
        java.check(peers.em(products, y))
        timers = {"cbr4j": ours, "NumPy": iterations(lambda: peers.em(products, y), count)}
        report(f"Dense {len(h)} x 4096, one EM + CBR iteration", medians(timers))
        report_memory(java, "NumPy", timers["NumPy"], 2 * h.nbytes)
        java.ask("matrix", folder / "h.npy", folder / "y.npy", 10)
        java.check(peers.isra(products, y, 10, hoist=True))
        timers = {
            "cbr4j": ours,
            "NumPy, three products": iterations(
                lambda: peers.isra(products, y, 10, hoist=False), count
            ),
            "NumPy, two products": iterations(
                lambda: peers.isra(products, y, 10, hoist=True), count
            ),
        }
        report(f"Dense {len(h)} x 4096, one ISRA + CBR iteration", medians(timers))


def sparse_matrix(command: list[str], folder: Path, scale: int) -> None:
    shape = (40_000 * scale, 16_384)
    h = sparse.random_array(shape, density=50 / shape[1], format="csr", rng=1)
    io.mmwrite(folder / "h.mtx", h)
    y, products, count = counts_for(h, folder), peers.stored(h, h * h), 100 // scale
    with Java(command) as java:
        java.ask("matrix", folder / "h.mtx", folder / "y.npy")
        java.check(peers.em(products, y))
        timers = {
            "cbr4j": java.timer("iterate", "cbr", count),
            "SciPy": iterations(lambda: peers.em(products, y), count),
        }
        report(f"Sparse {shape[0]} x {shape[1]}, 50 a row, one EM + CBR iteration", medians(timers))
        report_memory(java, "SciPy", timers["SciPy"], 2 * (h.data.nbytes + h.indices.nbytes))


def main() -> None:
    split = sys.argv.index("--")
    wanted, command = sys.argv[1:split], sys.argv[split + 1 :]
    whole: dict[str, Callable[[list[str], Path], None]]
    whole = {"flare": flare, "stix": stix, "jobs": jobs, "cold": cold}
    whole |= {"convolution": deconvolution.frames, "volume": deconvolution.volumes}
    whole |= {"adaptive": adaptive.run, "sets": sets.run, "matrix": sets.small}
    scaled = {"dense": dense, "sparse": sparse_matrix}
    usual = [*whole, *scaled]
    whole["stack"] = deconvolution.stack
    names = [*usual, "stack"]
    if not set(wanted) <= set(names):
        print(f"cbr: the benchmarks are {', '.join(names)}", file=sys.stderr)
        raise SystemExit(2)
    print(f"{platform.machine()}, {os.cpu_count()} cores, NumPy {np.__version__}.")
    print("Medians of rounds taken in turns. The last column is each time over the first.")
    with tempfile.TemporaryDirectory() as folder:
        for name in wanted or usual:
            if name in whole:
                whole[name](command, Path(folder))
            else:
                for scale in 1, 10:
                    scaled[name](command, Path(folder), scale)


if __name__ == "__main__":
    main()
