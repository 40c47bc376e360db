"""solve on simulated problems, read back by NumPy."""

import numpy as np
import scipy.sparse
from support import refusal, solve

AXIS = np.linspace(0, 1, 12)
H = np.exp(-(((AXIS[:, None] - [0.1, 0.5, 0.9]) / 0.2) ** 2))


def test_a_map_of_spectra_gives_a_map_of_solutions(tmp_path):
    truth = np.random.default_rng(1).uniform(1e5, 1e6, (4, 5, 3))
    np.save(tmp_path / "h.npy", H)
    np.save(tmp_path / "y.npy", np.random.default_rng(2).poisson(truth @ H.T))
    files = "--matrix", tmp_path / "h.npy", "--data", tmp_path / "y.npy"
    assert solve(tmp_path, "solve", *files, "--errors", 200)["sets"] == 20
    solution, errors, measured = (
        np.load(tmp_path / f"out/{name}.npy") for name in ("solution", "errors", "measured")
    )
    assert (abs(solution - truth) < 4 * errors).all()
    assert measured.shape == truth.shape and measured.all()
    # H is well conditioned, so the errors are those of Fisher's information.
    information = np.einsum("ij,ik,abi->abjk", H, H, 1 / (truth @ H.T))
    expected = np.sqrt(np.einsum("abjj->abj", np.linalg.inv(information)))
    np.testing.assert_allclose(errors, expected, rtol=0.2)


def test_a_pickled_sparse_matrix_is_told_how_to_be_saved(tmp_path):
    np.save(tmp_path / "h.npy", scipy.sparse.csr_matrix(H))
    files = "--matrix", tmp_path / "h.npy", "--data", tmp_path / "y.npy"
    assert "save_npz" in refusal(tmp_path, "solve", *files)


def test_many_sets_take_their_own_sigmas_only_in_the_datas_shape(tmp_path):
    rng = np.random.default_rng(1)
    h, truth, sigma = rng.random((6, 1)), rng.uniform(50, 100, 4), rng.uniform(0.5, 2, (6, 4))
    y = h * truth + rng.normal(0, sigma)
    for name, values in {"H": h, "y": y, "sigma": sigma, "turned": sigma.T}.items():
        np.save(tmp_path / f"{name}.npy", values)
    command = "solve", "--matrix", tmp_path / "H.npy", "--data", tmp_path / "y.npy"
    assert "sigma has shape" in refusal(tmp_path, *command, "--sigma", tmp_path / "turned.npy")
    solve(tmp_path, *command, "--sigma", tmp_path / "sigma.npy", "--rule", "none")
    weighted = (h * y / sigma**2).sum(0) / (h * h / sigma**2).sum(0)
    assert np.allclose(np.load(tmp_path / "out/solution.npy").ravel(), weighted, rtol=1e-6)
