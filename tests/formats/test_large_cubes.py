"""A large cube is read and evaluated in pieces."""

import tracemalloc

import numpy as np
import pytest

from acii_xc import PeriodicGrid, evaluate, evaluate_file
from acii_xc.grids import _slabs
from acii_xc.sums import ResolvedSum

CELL = np.array([[6.0, 0.4, 0], [0.8, 7, 0], [0, 0.6, 8]])


def waves(shape):
    x, y, z = 2 * np.pi * np.indices(shape) / np.reshape(shape, (3, 1, 1, 1))
    return 0.02 * np.exp(0.8 * np.cos(x + 1) + 0.6 * np.sin(y + z))


@pytest.mark.parametrize("name", ["LDA", "PBE", "TPSS"])
@pytest.mark.parametrize("is_polarized", [False, True])
def test_slabs_give_what_the_whole_cell_gives(name, is_polarized, monkeypatch):
    monkeypatch.setattr(_slabs, "_POINTS_AT_ONCE", 300)
    grid = PeriodicGrid(CELL, (10, 11, 12))
    rho = waves(grid.shape)
    rho = np.stack([rho, np.roll(rho, 3, axis=1) / 2], axis=-1) if is_polarized else rho
    tau = 2 * rho if name == "TPSS" else None
    found = _slabs.evaluate_in_slabs(ResolvedSum(name), grid, rho, tau)
    expected = evaluate(name, grid, rho, tau)
    assert found.energy == pytest.approx(expected.energy, rel=1e-13)
    assert found.potential == pytest.approx(expected.potential, abs=1e-12)


def test_memory_is_in_proportion_to_the_numbers(tmp_path):
    rho = waves((128, 128, 132))
    steps = (f"{n} {x} {y} {z}" for n, (x, y, z) in zip(rho.shape, CELL.T / rho.shape, strict=True))
    rows = (" %.5E" * 6 + "\n") * (rho.size // 6) % tuple(rho.ravel().tolist())
    (tmp_path / "a.cube").write_text("\n".join(["density", "", "0 0 0 0", *steps, rows]))
    tracemalloc.start()
    try:
        found = evaluate_file(tmp_path / "a.cube", "PBE", keep_outputs=False)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert found.energies["PBE"] < 0
    assert peak < 6 * rho.nbytes
