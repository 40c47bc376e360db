"""The strongest peer for deconvolution: EM in float32 on SciPy's FFT, with cbr4j's margin.

As a script, it is a whole process: blur.py IMAGE PSF ITERATIONS RESULT, all as .npy.
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Array = NDArray[Any]


def em(image: Array, psf: Array) -> Iterator[Array]:
    """Yields x at k = 0, 1, ..., without its margin. The transfer function is kept."""
    y, taps = image.astype("f4"), (psf / psf.sum()).astype("f4")
    whole = [n + k - 1 for n, k in zip(y.shape, psf.shape, strict=True)]
    grid = [fft.next_fast_len(n, real=True) for n in whole]
    data = tuple(slice(k - 1, m) for k, m in zip(psf.shape, whole, strict=True))
    shown = tuple(
        slice((k - 1) // 2, (k - 1) // 2 + n) for k, n in zip(psf.shape, y.shape, strict=True)
    )
    forward = fft.rfftn(taps, grid, workers=-1)
    backward = forward.conj()

    def product(values: Array, transfer: Array) -> Array:
        spectrum = fft.rfftn(values, workers=-1)
        spectrum *= transfer
        out: Array = fft.irfftn(spectrum, grid, workers=-1, overwrite_x=True)
        return out

    ratio = np.zeros(grid, "f4")
    ratio[data] = 1
    seen = product(ratio, backward)
    x = np.where(seen > 1e-5, y.mean(), np.float32(0))
    np.maximum(seen, 1e-5, out=seen)
    while True:
        yield x[shown]
        np.divide(y, np.maximum(product(x, forward)[data], 1e-9), out=ratio[data])
        x *= product(ratio, backward)
        x /= seen


if __name__ == "__main__":
    steps = em(np.load(sys.argv[1]), np.load(sys.argv[2]))
    for _ in range(int(sys.argv[3])):
        next(steps)
    np.save(sys.argv[4], next(steps))
