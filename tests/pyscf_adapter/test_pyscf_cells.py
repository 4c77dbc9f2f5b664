"""Periodic cells in PySCF."""

import numpy as np
import pytest
from pyscf.pbc import dft, gto
from support.molecules import TPSS, energy

from acii_xc.pyscf import attach

PBE = "gga_x_pbe+gga_c_pbe"


@pytest.fixture(scope="module")
def cell():
    """Hydrogen chains, in a basis so compact that lattice sums are short."""
    return gto.M(
        atom="H 0 0 0; H 0.8 0.1 0.2",
        a=np.diag([2.0, 2.4, 2.4]),
        basis=[[0, [1.2, 1]], [0, [0.5, 1]]],
        pseudo="gth-pade",
        mesh=[15] * 3,
        precision=1e-7,
        verbose=0,
    )


def method(cell, kind):
    points = (cell.make_kpts([2, 1, 1]),) if kind.startswith("K") else ()
    return getattr(dft, kind)(cell, *points).set(conv_tol=1e-11, chkfile=None)


@pytest.mark.parametrize("kind", ["RKS", "UKS", "KRKS", "KUKS", "KROKS"])
def test_energy_equals_pyscfs_tpss(cell, kind):
    expected = energy(method(cell, kind).set(xc="tpss"))
    assert energy(attach(method(cell, kind), TPSS)) == pytest.approx(expected, abs=1e-8)


def test_hybrid_with_k_points(cell):
    ours = attach(method(cell, "KRKS"), "0.1*hf+0.9*mgga_x_tpss+mgga_c_tpss")
    assert energy(ours) == pytest.approx(energy(method(cell, "KRKS").set(xc="tpssh")), abs=1e-8)


def test_forces_and_excitations_with_k_points(cell):
    pair = attach(method(cell, "KRKS"), PBE).run(), method(cell, "KRKS").run(xc="pbe")
    found, expected = (mf.Gradients().kernel() for mf in pair)
    assert found == pytest.approx(expected, abs=1e-7)
    pair = attach(method(cell, "KRKS"), TPSS).run(), method(cell, "KRKS").run(xc="tpss")
    found, expected = (np.ravel(mf.TDA().run(nstates=1).e) for mf in pair)
    assert found == pytest.approx(expected, abs=1e-7)


def test_acsc_converges_with_the_p0_of_cells(cell):
    default = energy(attach(method(cell, "KRKS"), "TPSS-ACSC"))
    stated, other = (
        energy(attach(method(cell, "KRKS"), "TPSS-ACSC", {"p0": p0})) for p0 in (1e-4, 1e-3)
    )
    assert default == pytest.approx(stated, abs=1e-10)
    assert abs(default - other) > 1e-7


@pytest.mark.parametrize("kind", ["RKS", "KRKS"])
def test_multigrid_refuses_until_attached_again(cell, kind):
    ours = attach(method(cell, kind), PBE).multigrid_numint()
    theirs = method(cell, kind).set(xc="pbe").multigrid_numint()
    matrix = theirs.get_init_guess()
    with pytest.raises(RuntimeError, match="lost the hook"):
        ours.get_veff(dm=matrix)
    found, expected = (mf.get_veff(dm=matrix) for mf in (attach(ours, PBE), theirs))
    assert found.exc == pytest.approx(expected.exc, abs=1e-10)
    np.testing.assert_allclose(found, expected, atol=1e-9)
