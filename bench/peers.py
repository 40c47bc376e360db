"""Independent NumPy and SciPy implementations, for the benchmarks and the cross-checks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import fits
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[Any]
Product = Callable[[Array], Array]

PITCH = [4.52467, 7.85160, 13.5751, 23.5542, 40.7241, 70.5309, 122.164, 211.609, 366.646]
ANGLE = [3.53547, 2.75007, 3.53569, 2.74962, 3.92596, 2.35647, 0.786083, 0.00140674, 1.57147]


@dataclass
class Products:
    """Hx, its adjoint, and the adjoint of its elementwise square."""

    forward: Product
    adjoint: Product
    squared: Product


def stored(matrix: Any, square: Any) -> Products:
    """A dense or sparse matrix, with its square made beforehand."""
    return Products(lambda x: matrix @ x, lambda y: matrix.T @ y, lambda v: square.T @ v)


def em(h: Products, y: Array) -> Iterator[float]:
    """Yields CBR's r/E at k = 0, 1, ..., from three products an iteration."""
    sensitivity = h.adjoint(np.ones_like(y))
    x = np.full_like(sensitivity, y.sum() / sensitivity.sum())
    while True:
        inverse = 1 / h.forward(x)
        back = h.adjoint(y * inverse)
        residual = x * (sensitivity - back)
        yield float(residual @ residual / ((x * x) @ h.squared(inverse)))
        x = x * back / sensitivity


def isra(h: Products, y: Array, sigma: float, *, hoist: bool) -> Iterator[float]:
    """As em. With hoist, the constant in E is made once, which leaves two products."""
    back = h.adjoint(y)
    variances = np.full_like(y, sigma**2)
    spread = h.squared(variances)
    x = np.full_like(back, y.sum() / h.adjoint(np.ones_like(y)).sum())
    while True:
        normal = h.adjoint(h.forward(x))
        residual = x * (normal - back)
        yield float(residual @ residual / ((x * x) @ (spread if hoist else h.squared(variances))))
        x = x * back / normal


class Flare:
    """Detectors 3 to 8 of a calibrated event list, on 64 x 64 pixels of 1.25 arcsec."""

    def __init__(self, path: Path) -> None:
        rows = []
        with fits.open(path) as units:
            control, info = units[1].data[0], units[2].data[0]
            for unit in units[3:]:
                d = unit.header["X_POS"]
                if not 2 <= d <= 7:
                    continue
                live = unit.data[unit.data["LIVETIME"] > 0]
                c = {name: live[name].astype(float) for name in live.names}
                seconds = float(control["TIME_BIN_DEF"][d]) * control["TIME_BIN_MIN"] / 2**20
                weight = c["LIVETIME"] * c["GRIDTRAN"] * c["FLUX_VAR"] * seconds
                weight *= float(info["CBE_DET_EFF$$REL"][d])
                wave = 2 * np.pi / PITCH[d] * np.exp(-1j * (c["ROLL_ANGLE"] + ANGLE[d] - np.pi / 2))
                depth = np.minimum(c["MODAMP"], 1) * np.exp(1j * c["PHASE_MAP_CTR"])
                rows.append([weight, wave, weight * depth, c["COUNT"]])
        weights, self.waves, self.depths, counts = np.hstack(rows)
        self.weights, self.counts = weights.real.copy(), counts.real.copy()
        self.axis = (np.arange(64) - 31.5) * 1.25

    def matrix(self) -> Array:
        x, y = (side.ravel() for side in np.meshgrid(self.axis, self.axis))
        phase = np.outer(self.waves.real, x) + np.outer(self.waves.imag, y)
        h: Array = self.weights[:, None] + (self.depths[:, None] * np.exp(1j * phase)).real
        return h

    def two_sources(self) -> float:
        """The least deviance a datum of two round Gaussians and flat light, with exact slopes."""
        y, kx, ky = self.counts, self.waves.real, self.waves.imag
        even = np.cos(np.outer(kx, self.axis)).mean(1) * np.cos(np.outer(ky, self.axis)).mean(1)
        flat, squares = self.weights + self.depths.real * even, (kx * kx + ky * ky) / 2

        def model(values: Array) -> tuple[Array, Array]:
            mean, slopes = values[0] * flat, [flat]
            for flux, x, north, variance in values[1:].reshape(2, 4):
                wave = self.depths * np.exp(1j * (kx * x + ky * north) - squares * variance)
                slopes += [self.weights + wave.real, -flux * kx * wave.imag]
                slopes += [-flux * ky * wave.imag, -flux * squares * wave.real]
                mean = mean + flux * slopes[-4]
            return mean, np.array(slopes).T

        def residuals(mean: Array) -> Array:
            signed: Array = np.sign(mean - y) * np.sqrt(2 * special.kl_div(y, mean))
            return signed

        def jacobian(values: Array) -> Array:
            mean, slopes = model(values)
            scaled: Array = slopes * ((1 - y / mean) / residuals(mean))[:, None]
            return scaled

        start = [70, 300, self.axis[29], self.axis[26], 8, 300, self.axis[26], self.axis[45], 8]
        found = optimize.least_squares(
            lambda v: residuals(model(v)[0]), start, jacobian, method="lm"
        )
        return float(2 * found.cost / len(y))

    def factorised(self) -> Products:
        """Shared, conjugate and separable waves as in cbr4j, with real matrix products."""
        flip = self.waves.imag < 0
        waves = np.where(flip, -self.waves, self.waves)
        depths = np.where(flip, self.depths.conj(), self.depths)
        first = (np.abs(waves[:, None] / waves - 1) < 1e-6).argmax(axis=1)
        distinct, index = np.unique(first, return_inverse=True)
        count, w, p, q = len(distinct), self.weights, depths.real.copy(), -depths.imag

        def tables(k: Array) -> tuple[Array, Array]:
            along_x, along_y = np.outer(k.real, self.axis), np.outer(k.imag, self.axis)
            return np.exp(1j * along_x), np.vstack([np.cos(along_y), np.sin(along_y)])

        x1, y1 = tables(waves[distinct])
        x2, y2 = tables(np.concatenate([waves[distinct], 2 * waves[distinct]]))
        cos1, sin1, cos2, sin2 = x1.real.copy(), x1.imag.copy(), x2.real.copy(), x2.imag.copy()
        mean_square = w * w + (p * p + q * q) / 2
        harmonics = [2 * w * p, (p * p - q * q) / 2, 2 * w * q, p * q]

        def forward(x: Array) -> Array:
            lines = y1 @ x.reshape(64, 64)
            even, odd = lines[:count], lines[count:]
            cos = np.einsum("ij,ij->i", even, cos1) - np.einsum("ij,ij->i", odd, sin1)
            sin = np.einsum("ij,ij->i", even, sin1) + np.einsum("ij,ij->i", odd, cos1)
            out: Array = w * x.sum() + p * cos[index] + q * sin[index]
            return out

        def synthesise(a: Array, b: Array, cos: Array, sin: Array, along_y: Array) -> Array:
            a, b = a[:, None], b[:, None]
            image: Array = along_y.T @ np.vstack([a * cos + b * sin, b * cos - a * sin])
            return image.ravel()

        def adjoint(y: Array) -> Array:
            a, b = np.bincount(index, y * p), np.bincount(index, y * q)
            out: Array = synthesise(a, b, cos1, sin1, y1) + y @ w
            return out

        def squared(v: Array) -> Array:
            sums = np.concatenate([np.bincount(index, v * term) for term in harmonics])
            out: Array = synthesise(sums[: 2 * count], sums[2 * count :], cos2, sin2, y2)
            out += v @ mean_square
            return out

        return Products(forward, adjoint, squared)
