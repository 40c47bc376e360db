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
