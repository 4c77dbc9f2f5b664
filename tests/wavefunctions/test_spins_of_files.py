"""Spin, which many files state wrongly or not at all."""

import numpy as np
import pytest
from pyscf import dft, mcscf, mp, scf
from pyscf.tools import molden
from support import printed
from support.molecules import molecule
from support.wavefunctions import our_energy, pyscfs_energy, saved

from acii_xc.pyscf import acii

pytestmark = pytest.mark.filterwarnings("error", "ignore::acii_xc.pyscf.adiabatic.OrbitalWarning")


def broken_bond(atoms):
    mf = scf.UHF(molecule(atoms)).set(conv_tol=1e-11)
    triplet = scf.UHF(molecule(atoms, spin=2)).run()
    *core, bonding, antibonding = triplet.mo_coeff[0][:, : triplet.nelec[0]].T
    spins = [np.array([*core, (bonding + sign * antibonding) / 2**0.5]) for sign in (1, -1)]
    mf.kernel(np.array([own.T @ own for own in spins]))
    assert mf.spin_square()[0] > 0.5
    return mf


@pytest.mark.parametrize("form", ["molden", "chk"])
@pytest.mark.parametrize("density_fit", [False, True])
def test_acii_on_an_unrestricted_singlet(form, density_fit, tmp_path):
    mf = broken_bond("Li 0 0 0; Li 0 0 5")
    found = acii(saved(mf, tmp_path, form), "spl2", density_fit=density_fit, grid_level=1)
    expected = [mf.e_tot, mp.MP2(mf).kernel()[0]]
    assert [found.e_ref, found.e_doubles] == pytest.approx(expected, abs=1e-4 * density_fit + 1e-6)


def test_an_unrestricted_singlet_starts_the_oep(tmp_path):
    """With one orbital of each spin, exchange is local."""
    mf = broken_bond("H 0 0 0; H 0 0 2.2")
    found = acii(saved(mf, tmp_path), orbitals="oepx", grid_level=1)
    assert found.e_ref == pytest.approx(mf.e_tot, abs=1e-5)


def test_a_closed_shell_that_was_run_unrestricted(tmp_path):
    closed = dft.RKS(molecule("Li 0 0 0; H 0 0 1.6"), xc="b3lyp").run(conv_tol=1e-12)
    found = acii(saved(closed.to_uks(), tmp_path), grid_level=1)
    assert found.e_tot == pytest.approx(acii(closed, grid_level=1).e_tot, abs=1e-6)


def test_a_checkpoint_with_symmetry_and_two_spins(tmp_path):
    mol = molecule("N 0 0 0; H 0 0 1.04", spin=2, symmetry=True)
    mf = scf.UHF(mol).run(chkfile=str(tmp_path / "a.chk"))
    assert our_energy(mf.chkfile) == pytest.approx(pyscfs_energy(mol, mf.make_rdm1()), abs=1e-8)


def test_an_active_space_of_another_spin_than_the_molecule(tmp_path):
    mol, path = molecule("Be"), str(tmp_path / "a.chk")
    cas = mcscf.CASSCF(scf.RHF(mol).run(chkfile=path), 2, (2, 0)).run(chkfile=path)
    with pytest.warns(UserWarning, match="spin"):
        our_energy(path, density="correlated")
    assert cas.converged


def test_counts_that_were_set_on_the_scf_object(tmp_path, capsys):
    mf = scf.rohf.ROHF(molecule("N 0 0 0; H 0 0 1.04"))
    mf.nelec = 5, 3
    mf.run(chkfile=str(tmp_path / "a.chk"))
    with pytest.warns(UserWarning, match="marked as a singlet.*--unpaired"):
        our_energy(mf.chkfile)
    found = printed(capsys, "eval", mf.chkfile, "--xc", "TPSS", "--grid-level", 1, "--unpaired", 2)
    assert found["energies"]["TPSS"] == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()))
    with pytest.raises(ValueError, match="cannot give 4 unpaired"):
        our_energy(mf.chkfile, unpaired=4)


def test_the_natural_orbitals_of_a_broken_bond(tmp_path):
    mol, path = molecule("Li 0 0 0; Li 0 0 20"), str(tmp_path / "a.molden")
    triplet = scf.ROHF(molecule("Li 0 0 0; Li 0 0 20", spin=2)).run()
    molden.from_mo(mol, path, triplet.mo_coeff, occ=triplet.mo_occ)
    with pytest.warns(UserWarning, match="may be a singlet"):
        our_energy(path)
    by_spin = triplet.make_rdm1()
    for unpaired, matrices in ((2, by_spin), (0, np.sum(by_spin, axis=0))):
        assert our_energy(path, unpaired=unpaired) == pytest.approx(pyscfs_energy(mol, matrices))
