"""The shortcuts that the Yukawa terms take in large molecules, against the plain sums."""

import numpy as np
import pytest
from pyscf import dft, gto, lib

from acii_xc import evaluate
from acii_xc.pyscf.yukawa import metric
from acii_xc.pyscf.yukawa.grid import MolecularGrid
from acii_xc.pyscf.yukawa.multipoles import Multipoles
from acii_xc.pyscf.yukawa.semiseparable import Panel, SemiseparableCholesky
from acii_xc.yukawa import boxes
from acii_xc.yukawa.expansion import Expansion


@pytest.mark.parametrize("columns", [1, 16])
def test_interpolation_and_its_transpose(columns, monkeypatch):
    random = np.random.default_rng(0)
    centres = np.outer(np.arange(24), [0.5, 0, 3])
    points = np.repeat(centres, 1500, axis=0) + random.normal(0, 0.5, (24 * 1500, 3))
    points[:5000] = points[0]
    fast = Expansion(centres, [1] * 24, 0.1, points)
    monkeypatch.setattr(boxes, "_FEW_ATOMS", 24)
    plain = Expansion(centres, [1] * 24, 0.1, points)
    assert fast._root.cost < 0.6 * plain._root.cost

    tables = fast.zeros(columns)
    for table in fast.by_atom(tables):
        table[:] = random.normal(size=table.shape[1:]) / (1 + fast.knots**2)[:, None, None]
    values = fast.evaluate(tables, 1)
    assert abs(values - plain.evaluate(tables, 1)).max() < 1e-6
    assert np.array_equal(values, fast.evaluate(tables, 3))
    sources, weights = random.normal(size=values.shape), random.random(len(points))
    for threads in (1, 3):
        transposed = np.vdot(fast.project(sources, threads, weights), tables)
        assert transposed == pytest.approx(np.vdot(sources * weights, values), rel=1e-10)
    assert np.array_equal(fast.project(sources * weights, 1), fast.project(sources, 1, weights))


@pytest.mark.parametrize("width", [3, 0.01])
def test_the_factorisation_solves_a_matrix_of_any_rank(width):
    x = np.linspace(0, 60, 1500)
    matrix = np.exp(-abs(x - x[:, None]) / width) + 1 / (1 + (x - x[:, None]) ** 2)
    columns = (matrix[first:, first : first + 400] for first in range(0, len(x), 400))
    panels = (Panel(own, np.arange(len(own)), np.ones(len(own))) for own in columns)
    solution = SemiseparableCholesky(panels).solve(np.cos(x))
    assert matrix @ solution == pytest.approx(np.cos(x), abs=1e-5)


def test_distant_functions_have_the_integrals_of_their_proxies():
    exponents = tuple(tuple(0.04 * (1 + ell) * 2.1 ** np.arange(8)) for ell in range(5))
    centres = np.outer([0, 2, 20, 23, 24, 26, 29, 32, 35, 60], [0.6, 0, 0.8])
    functions = metric._functions(centres, [exponents] * len(centres))
    exact = functions.intor("int2c2e")
    scales = exact.diagonal() ** -0.5
    exact = (exact * scales * scales[:, None])[:, :400]
    multipoles = Multipoles(functions)
    for shells in (slice(0, 40), slice(40, 80)):
        multipoles.add_sources(shells)
    proxies = multipoles.proxies()
    factors = multipoles.moments / multipoles.moments[proxies]
    assert abs(exact[proxies] * factors[:, None] - exact).max() < 1e-9
    assert len(set(proxies[-200:])) == 25


@pytest.mark.slow
def test_a_bonded_chain_has_the_plain_energy_and_potential(monkeypatch):
    """C12H26, along no axis."""
    places = [
        (symbol, (1.27 * i, side * (-1) ** i, height))
        for i in range(12)
        for symbol, side, height in (("C", 0.43, 0), ("H", 1.07, 0.88), ("H", 1.07, -0.88))
    ]
    places += [("H", (-0.9, -0.2, 0)), ("H", (14.87, 0.2, 0))]
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    mol = gto.M(atom=[(symbol, turn @ at) for symbol, at in places], basis="6-31g", verbose=0)
    grids = dft.Grids(mol).set(level=2)
    fast = MolecularGrid(mol, grids)
    rho = dft.numint.NumInt().get_rho(mol, mol.RHF().get_init_guess(), grids)
    with lib.with_omp_threads(2):
        found = evaluate("yukx1+yukc", fast, rho)
    assert len(fast._solver._metric._factor._groups) > 1

    monkeypatch.setattr(boxes, "_FEW_ATOMS", 100)
    monkeypatch.setattr(metric, "_WHOLE", 10**6)
    expected = evaluate("yukx1+yukc", MolecularGrid(mol, grids), rho)
    mean = fast.integrate(rho * abs(found.potential - expected.potential)) / mol.nelectron
    print("errors:", found.energy / expected.energy - 1, mean)
    assert found.energy == pytest.approx(expected.energy, rel=5e-7)
    assert mean < 2e-4
