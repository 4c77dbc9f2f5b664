"""Every term on every basis, against finite differences of its own energy.

A new term needs one line in TERMS, and a new basis one in BASES.
"""

from functools import cache

import numpy as np
import pytest
from pyscf import dft
from pyscf.pbc import dft as pbc_dft
from pyscf.pbc import gto as pbc_gto
from support.molecules import molecule

from acii_xc._terms.base import summed
from acii_xc._terms.semilocal import Semilocal
from acii_xc._terms.vv10 import VV10
from acii_xc._terms.yukawa import Yukawa
from acii_xc.pyscf._libxc_terms import term_for
from acii_xc.pyscf.integrator._cells import in_cell
from acii_xc.pyscf.integrator._host_basis import HostBasis
from acii_xc.pyscf.integrator._integral import Integral
from acii_xc.pyscf.integrator.blocks import Blocks
from acii_xc.pyscf.integrator.passes import density_matrix
from acii_xc.pyscf.yukawa.solver import MolecularSolver
from acii_xc.sums import ResolvedSum

PLACES = np.array([[0.1, 0.2, 0.3], [0.9, 0.7, 1.6]])
SHELLS = [[0, [1.6, 0.5], [0.5, 0.6]], [1, [0.9, 1]], [2, [1.1, 1]]]
STEP = 1e-4


def yukawa(name):
    solver = cache(lambda: MolecularSolver(dimer(PLACES), grid(True).coords, grid(True).weights))
    return Yukawa(ResolvedSum(name), lambda _: solver())


TERMS = {
    "LDA": lambda: Semilocal(ResolvedSum("LDA")),
    "GGA": lambda: Semilocal(ResolvedSum("PBE")),
    "meta-GGA": lambda: Semilocal(ResolvedSum("mgga_x_revtpss")),
    "Laplacian": lambda: Semilocal(ResolvedSum("libxc:mgga_c_cs+0.1*libxc:mgga_k_gea4")),
    "Libxc beside ours": lambda: term_for("0.7*mgga_x_m11_l,lyp", None),
    "VV10": lambda: VV10(5.9, 0.0093),
    "VV10 in a sum": lambda: summed([VV10(6.0, 0.01, 0.5), TERMS["meta-GGA"]()]),
    "Yukawa": lambda: yukawa("yukx1+yukc"),
}


def dimer(places, **options):
    return molecule([("He", place) for place in places], {"He": SHELLS}, unit="bohr", **options)


@cache
def grid(is_fine):
    return (
        dft.Grids(dimer(PLACES)).set(atom_grid=(32, 50) if is_fine else (8, 14), prune=None).build()
    )


def by_our_loops(term, places, points, weights, **options):
    return Integral(term, Blocks(dimer(places, **options), points), points, weights)


def by_pyscfs_functions(term, places, points, weights):
    mol = dimer(places)
    basis = HostBasis(mol, points, lambda at, order: dft.numint.eval_ao(mol, at, deriv=order))
    return Integral(term, basis, points, weights)


def at_k_points(term, places, points, weights):
    cell = pbc_gto.Cell(a=np.diag([5, 5.5, 6]), basis={"He": SHELLS}, unit="bohr", verbose=0)
    cell.build(atom=[("He", place) for place in places], precision=1e-12)
    grids = pbc_dft.gen_grid.BeckeGrids(cell).set(coords=points, weights=weights)
    return in_cell(term, cell, grids, [[0.1, 0, 0.2], [-0.3, 0.2, 0]], None, 2000)


BASES = {
    "our loops": by_our_loops,
    "Cartesian": lambda *given: by_our_loops(*given, cart=True),
    "PySCF's functions": by_pyscfs_functions,
    "k-points": at_k_points,
}


def slope(function):
    return (function(STEP) - function(-STEP)) / (2 * STEP)


@pytest.mark.parametrize("spins", [1, 2])
@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("name", TERMS)
def test_a_terms_derivatives(name, basis, spins):
    term, random = TERMS[name](), np.random.default_rng(5)
    points, weights = grid(name == "Yukawa").coords, grid(name == "Yukawa").weights
    if name != "Yukawa":  # in far tails, rounding would spoil the differences
        is_near = np.linalg.norm(points - PLACES.mean(axis=0), axis=1) < 3
        points, weights = points[is_near], weights[is_near]
    integral = BASES[basis](term, PLACES, points, weights)
    blank = integral.basis._zeros(spins)

    def hermitian():
        factor = random.normal(size=blank.shape) / 5
        factor = factor + 0.2j * random.normal(size=blank.shape) if basis == "k-points" else factor
        return factor @ factor.conj().swapaxes(-1, -2)

    def listed(matrices):
        return [density_matrix(own) for own in matrices]

    ground, change = hermitian(), hermitian() - hermitian()
    k_points = blank[0].size / blank.shape[-1] ** 2
    found = np.vdot(integral.potential(listed(ground))[2], change).real / k_points
    expected = slope(lambda t: integral.potential(listed(ground + t * change))[1])
    assert found == pytest.approx(expected, rel=1e-6)

    def response():
        return integral.response(integral.expansion(listed(ground)), [listed(change)])[:, 0]

    if name == "Yukawa":
        for question in (response, lambda: integral.slopes(listed(ground), True)):
            with pytest.raises(NotImplementedError, match="only the energy and the potential"):
                question()
        return
    expected = slope(lambda t: integral.potential(listed(ground + t * change))[2])
    assert response() == pytest.approx(expected, abs=2e-6 * abs(expected).max())

    directions = random.normal(size=(2, 3)), random.normal(size=points.shape), weights
    for which, own in enumerate(integral.slopes(listed(ground), True)):

        def energy(t, which=which):
            moved = [PLACES, points, weights]
            moved[which] = moved[which] + t * directions[which] / 10
            return BASES[basis](term, *moved).potential(listed(ground))[1]

        found = np.vdot(own.T if which == 1 else own, directions[which]) / 10
        assert found == pytest.approx(slope(energy), rel=2e-6), which
