"""The standard kernels against Libxc, to third order, at random points and on real grids."""

from functools import cache

import numpy as np
import pytest
from pyscf import dft
from support import BOUNDS, SPINS, assert_close, random_points
from support.libxc_oracle import Libxc, where_libxc_is_accurate
from support.molecules import molecule

from acii_xc import Functional
from acii_xc._checks import scaling
from acii_xc.functional.density import Density
from acii_xc.pylibxc.counterparts import NUMBERS

# Libxc loses digits by cancellation in these, and rounds Chachiyo's constants. test_accuracy.py
# holds our own digits to the usual bounds.
LOOSER = {
    "lda_c_chachiyo": (1e-6,) * 4,
    **dict.fromkeys(["gga_c_pbe", "gga_c_pbe_sol", "gga_c_pw91"], (1e-9,) * 4),
    **dict.fromkeys(["mgga_c_tpss", "mgga_c_revtpss"], (1e-8,) * 4),
}


def assert_as_libxc(name, spin, points, least):
    functional, points = Functional(name, spin), where_libxc_is_accurate(name, points)
    inputs = {key: points[key] for key in functional.inputs}
    assert len(inputs["rho"]) >= least
    peer = Libxc(name, spin)
    found, expected = functional.compute(**inputs, order=3), peer.compute(**inputs, order=3)
    # Where a correlation energy passes through 0, it is not a measure of its own error.
    scale = abs(expected["zk"]) + abs(scaling.as_columns(expected["vrho"])).max(axis=1)
    bounds = LOOSER.get(name, BOUNDS)
    assert np.all(abs(found["zk"] - expected["zk"]) <= bounds[0] * scale)
    assert_close(found | {"zk": expected["zk"]}, expected, inputs, bounds)


@cache
def real_grid(spin):
    """Water, or the triplet of O2, where each spin's density is above 1e-5."""
    mol = molecule("O 0 0 0; O 0 0 1.21", spin=2) if spin == "polarized" else molecule()
    mf = dft.KS(mol, xc="pbe").set(conv_tol=1e-6)
    mf.grids.level = 1
    matrices = np.reshape(mf.run().make_rdm1(), (-1, mol.nao, mol.nao))
    basis = dft.numint.eval_ao(mol, mf.grids.coords, deriv=2)
    rows = np.stack([dft.numint.eval_rho(mol, basis, m, xctype="MGGA") for m in matrices], axis=-1)
    rows = rows[:, rows[0].min(axis=1) > 1e-5]
    return Density(rows[0], rows[1:4], rows[5], rows[4]).inputs()


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", NUMBERS)
def test_at_random_points(name, spin, isa):
    shapes = Functional("TPSS+r2SCAN-L", spin)
    assert_as_libxc(name, spin, random_points(shapes, 500, density=(1e-4, 1e3), s=(0.05, 3)), 50)


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", NUMBERS)
def test_on_a_real_grid(name, spin):
    assert_as_libxc(name, spin, real_grid(spin), 1000)
