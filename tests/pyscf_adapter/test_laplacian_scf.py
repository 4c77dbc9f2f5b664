"""Functionals of the Laplacian, which PySCF cannot run, against Libxc and finite differences."""

import numpy as np
import pytest
from pyscf import dft
from pyscf.grad import rks as rks_gradients
from pyscf.pbc import dft as pbc_dft
from pyscf.pbc import gto as pbc_gto
from pyscf.pbc.tools import super_cell
from support.libxc_oracle import Libxc
from support.molecules import cation, coarse, energy, molecule

from acii_xc.pyscf import attach

SMOOTH = "gga_x_b88+libxc:mgga_c_cs"


def test_the_energy_is_libxcs_on_pyscfs_density():
    mf = attach(coarse(molecule(), xc="r2scanl")).run()
    assert mf.converged
    functions = dft.numint.eval_ao(mf.mol, mf.grids.coords, deriv=2)
    n, *gradient, lapl, tau = dft.numint.eval_rho(mf.mol, functions, mf.make_rdm1(), xctype="MGGA")
    inputs = {"rho": n, "sigma": np.sum(np.square(gradient), axis=0), "tau": tau, "lapl": lapl}
    zk = sum(Libxc(f"mgga_{part}_r2scanl").compute(**inputs)["zk"] for part in "xc")
    assert mf.scf_summary["exc"] == pytest.approx(mf.grids.weights @ (n * zk), abs=1e-7)
    by_our_name = attach(coarse(molecule()), "r2SCAN-L", integrator=False)
    assert by_our_name.energy_tot(mf.make_rdm1()) == pytest.approx(mf.e_tot, abs=1e-9)
    with pytest.raises(NotImplementedError, match=r"mf\.nuc_grad_method"):
        rks_gradients.Gradients(by_our_name.run(mf.make_rdm1())).kernel()


@pytest.mark.parametrize(
    ("name", "mol"), [("r2SCAN-L", molecule()), ("r2SCAN-L", cation()), (SMOOTH, cation())]
)
def test_forces(name, mol):
    mf, direction = attach(coarse(mol), name).run(), np.random.default_rng(0).normal(size=(3, 3))
    found = mf.nuc_grad_method().set(grid_response=True).kernel()
    places = (mol.atom_coords() + step * direction for step in (2e-5, -2e-5))
    ahead, behind = (
        energy(attach(coarse(mol.set_geom_(own, "bohr", inplace=False), conv_tol=1e-13), name))
        for own in places
    )
    assert np.vdot(found, direction) == pytest.approx((ahead - behind) / 4e-5, abs=1e-6)


@pytest.mark.parametrize(("other", "charge"), [("Li", 0), ("H", 1)])
def test_the_hessian_on_a_grid_held_still(other, charge):
    mol = molecule(f"{other} 0 0 0; H 0.3 0.5 1.5", charge=charge, spin=charge)
    mf = attach(coarse(mol), SMOOTH).run()

    def forces(step):
        places = mol.atom_coords() + np.outer([0, step], [0, 0, 1])
        moved = attach(coarse(mol.set_geom_(places, "bohr", inplace=False), conv_tol=1e-14), SMOOTH)
        moved.grids.set(coords=mf.grids.coords, weights=mf.grids.weights)
        return moved.run().nuc_grad_method().kernel()

    expected = (forces(1e-3) - forces(-1e-3)) / 2e-3
    assert mf.Hessian().kernel()[1, :, 2] == pytest.approx(expected, abs=2e-5)


def chain(shift=0.0):
    cell = pbc_gto.Cell(a=np.diag([4.0, 4, 4.5]), basis="gth-szv", pseudo="gth-pbe", unit="bohr")
    return cell.build(atom=f"H 0 0 0; H 0.2 0.1 {1.5 + shift}", mesh=[15] * 3, verbose=0)


def in_cell(cell, kind=pbc_dft.KRKS, name=SMOOTH):
    return attach(kind(cell, cell.make_kpts([1, 1, 2])), name).run(conv_tol=1e-11)


@pytest.mark.slow
def test_k_points_equal_a_supercell_and_have_bands_and_forces():
    mf = in_cell(chain())
    twice = attach(pbc_dft.RKS(super_cell(chain(), [1, 1, 2]).set(mesh=[15, 15, 30])), SMOOTH)
    assert energy(twice) / 2 == pytest.approx(mf.e_tot, abs=1e-6)
    assert in_cell(chain(), pbc_dft.KUKS).e_tot == pytest.approx(mf.e_tot, abs=1e-9)
    assert mf.get_bands(mf.kpts[1:])[0][0] == pytest.approx(mf.mo_energy[1], abs=1e-6)
    slope = (in_cell(chain(1e-3)).e_tot - in_cell(chain(-1e-3)).e_tot) / 2e-3
    assert mf.nuc_grad_method().kernel()[1, 2] == pytest.approx(slope, abs=2e-6)


def test_a_cell_keeps_pyscfs_name():
    theirs = pbc_dft.RKS(chain(), xc="0.9*b88+0.1*gga_x_am05,lyp")
    assert energy(attach(theirs.copy())) == pytest.approx(energy(theirs), abs=1e-9)
