"""The peer of ./cbr reconstruct, as a whole process: flare_script.py EVENT_LIST FOLDER."""

import sys
from pathlib import Path

import numpy as np
import peers
from astropy.io import fits
from matplotlib.figure import Figure

flare = peers.Flare(Path(sys.argv[1]))
h, y = flare.matrix(), flare.counts
square, seen = h * h, h.sum(axis=0)
x = np.full_like(seen, y.sum() / seen.sum())
for k in range(10_000):
    inverse = 1 / (h @ x)
    back = h.T @ (y * inverse)
    if k > 0 and np.sum((x * (seen - back)) ** 2) <= len(y) / y.sum() * (x * x) @ (
        square.T @ inverse
    ):
        break
    x *= back / seen
print(f"stopped at iteration {k}")
fits.writeto(Path(sys.argv[2]) / "image.fits", x.reshape(64, 64), overwrite=True)
figure = Figure()
figure.colorbar(figure.subplots().imshow(x.reshape(64, 64), origin="lower"))
figure.savefig(Path(sys.argv[2]) / "image.png")
