"""Stationary points of the density, where the formulas are singular."""

import numpy as np
import pytest
from pyscf import dft
from pyscf.hessian import thermo
from pyscf.pbc import dft as cell_dft
from pyscf.pbc import gto as cells
from pytest import approx
from support.molecules import TPSS, WATER, coarse, energy, molecule

import acii_xc
from acii_xc.pyscf import attach


@pytest.mark.parametrize("spin", ["unpolarized", "polarized"])
@pytest.mark.parametrize(
    "name", [n for n in acii_xc.available() if n.startswith("mgga") and "scanl" not in n]
)
def test_rounding_noise_does_not_reach_the_potential(name, spin):
    params = {"p0": 1e-6} if "p0" in acii_xc.info(name).params else None
    functional = acii_xc.Functional(name, spin, params)
    gradient, tau = np.random.default_rng(0).uniform(0.1, 1, (2, 20)) * [[1e-16], [1e-29]]
    inputs = [np.full(20, 0.2), gradient**2, tau]
    if spin == "polarized":
        inputs = [np.stack([x] * count, axis=1) for x, count in zip(inputs, (2, 3, 2), strict=True)]
    out = functional.compute(*inputs)
    assert not out["vtau"].any()
    for values in out.values():
        assert np.ptp(values, axis=0) == approx(0, abs=1e-9 * abs(values).max() + 1e-30)


@pytest.mark.parametrize("name", [TPSS, "TPSS-ACSC"])
def test_a_mesh_point_in_the_middle_of_a_bond(name):
    def solved(centre):
        atoms = [("H", (centre + x, centre, centre)) for x in (-0.375, 0.375)]
        options = {"basis": "gth-dzv", "pseudo": "gth-pbe", "mesh": [24] * 3, "verbose": 0}
        mf = cell_dft.RKS(cells.M(atom=atoms, a=3 * np.eye(3), **options))
        return energy(attach(mf, name).set(max_cycle=12))

    assert solved(1.5) == approx(solved(1.54), abs=2e-3)


def test_hydrogens_excitation_depends_less_on_the_grid_than_with_pyscfs_tpss():
    def lowest(level, prepare):
        mf = prepare(dft.KS(molecule("H 0 0 0; H 0 0 0.74", "def2-svp"), xc="tpss"))
        mf.grids.level = level
        energy(mf.set(max_cycle=8))
        return mf.TDDFT().run(nstates=1).e[0]

    ours = np.ptp([lowest(level, lambda mf: attach(mf, "TPSS-ACSC")) for level in (1, 3, 5)])
    assert ours < min(2e-3, np.ptp([lowest(level, lambda mf: mf) for level in (1, 3, 5)]) / 5)


def stretch_from_energies(make, bond, step=0.01):
    """The force constant of a diatomic, in hartree/bohr², with no derivative code involved."""
    energies, density = [], None
    for k in range(-2, 3):
        mf = make(bond + k * step)
        mf.grids.level = 5
        # From a fresh guess, rounding would turn OH's open shell against the grid, for 1e-6 Ha.
        mf.kernel(dm0=density)
        assert mf.converged
        energies.append(mf.e_tot)
        density = mf.make_rdm1()
    return np.dot([-1, 16, -30, 16, -1], energies) / (12 * step**2)


@pytest.mark.parametrize(
    ("other", "bond", "options", "wrap"),
    [
        ("F", 1.75, {"basis": "6-31g*"}, lambda mf: mf),
        ("Li", 3.0, {"symmetry": True}, lambda mf: mf.density_fit()),
        ("Be", 2.5, {"spin": 1}, lambda mf: mf),
        pytest.param("O", 1.85, {"spin": 1}, lambda mf: mf.newton(), marks=pytest.mark.full),
        pytest.param("Li", 3.0, {}, lambda mf: mf.PCM(), marks=pytest.mark.full),
    ],
)
@pytest.mark.slow
def test_the_hessian_is_the_curvature_of_the_energy(other, bond, options, wrap):
    def make(length):
        mol = molecule(
            f"{other} 0 0 0; H 0 0 {length}", unit="bohr", **{"basis": "sto-3g"} | options
        )
        return wrap(attach(dft.KS(mol), "TPSS-ACSC").set(conv_tol=1e-11))

    mf = make(bond).run()
    before = mf.e_tot, mf.grids.level, mf.mol.atom_coords().tolist()
    hessian = mf.Hessian().kernel(atmlst=[1])
    assert hessian.shape == (1, 1, 3, 3)
    assert hessian[0, 0, 2, 2] == approx(stretch_from_energies(make, bond), rel=1e-3)
    assert (mf.energy_tot(), mf.grids.level, mf.mol.atom_coords().tolist()) == (
        approx(before[0], abs=1e-8),
        *before[1:],
    )


def test_other_functionals_keep_pyscfs_hessian():
    mol = molecule("Li 0 0 0; H 0 0 1.6", "sto-3g")
    attach(coarse(mol), "TPSS-ACSC")
    ours, theirs = attach(coarse(mol), "lda_x"), coarse(mol, xc="lda,")
    assert ours.run().Hessian().kernel() == approx(theirs.run().Hessian().kernel(), abs=1e-7)


@pytest.mark.full
def test_the_frequencies_of_water_do_not_depend_on_the_grid():
    def frequencies(level):
        mf = attach(dft.KS(molecule(WATER, "def2-svp")), "TPSS-ACSC")
        mf.grids.level = level
        return thermo.harmonic_analysis(mf.mol, mf.run().Hessian().kernel())["freq_wavenumber"]

    assert frequencies(3) == approx(frequencies(7), abs=2)


def test_the_hessian_with_symmetry_and_in_a_field():
    def solved(**options):
        mf = attach(dft.RKS(molecule("Li 0 0 0; H 0 0 1.6", "sto-3g", **options)), "TPSS-ACSC")
        return mf.set(irrep_nelec={"A1": 4} if options else {}).run()

    expected = solved().Hessian().kernel(atmlst=[1])
    mf = solved(symmetry="C2v")
    along_the_bond = mf.Hessian().kernel(atmlst=[1])[0, 0, 2]
    assert along_the_bond == pytest.approx(expected[0, 0, 2], abs=1e-6)
    in_field = mf.get_hcore() + 1e-3 * mf.mol.intor("int1e_r")[2]
    mf.get_hcore = lambda *_: in_field
    with pytest.raises(NotImplementedError, match="get_hcore of its own"):
        mf.run().Hessian().kernel()
