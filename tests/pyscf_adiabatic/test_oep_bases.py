"""The OEP in the contracted bases that people use."""

import numpy as np
import pytest
from pytest import approx
from support.molecules import molecule

from acii_xc.pyscf import acii

KCAL = 627.509474
BASES = [
    "def2-svp",
    *(
        pytest.param(basis, marks=pytest.mark.full)
        for basis in ("def2-tzvp", "cc-pvdz", "cc-pvtz", "aug-cc-pvdz")
    ),
]


def fluorine(bond, basis):
    return acii(molecule(f"F 0 0 0; F 0 0 {bond}", basis))


@pytest.mark.parametrize("basis", BASES)
def test_fluorine_is_bound_as_in_the_uncontracted_basis(basis):
    def binding_and_gap(basis):
        dimer = fluorine(1.412, basis)
        return (2 * acii(molecule("F", basis, spin=1)).e_tot - dimer.e_tot) * KCAL, dimer.gap

    (binding, gap), expected = binding_and_gap(basis), binding_and_gap(f"unc-{basis}")
    assert binding == approx(expected[0], abs=8)
    assert gap == approx(expected[1], rel=0.06)


@pytest.mark.parametrize("basis", BASES)
def test_neon_is_the_same_beside_a_neighbour_or_a_ghost(basis):
    def gl2(atoms):
        return acii(molecule(atoms, basis)).ingredients["gl2"]

    neon, helium = gl2("Ne"), gl2("He")
    assert gl2("Ne 0 0 0; ghost-Ne 0 0 3.2") == approx(neon, abs=1e-4)
    assert gl2("Ne 0 0 0; He 0 0 3.2") == approx(neon + helium, abs=1.5e-4)
    assert gl2("Ne 0 0 0; Ne 0 0 3.2") == approx(2 * neon, abs=3e-4)
    assert gl2("Ne 0 0 0; Ne 0 0 30") == approx(2 * neon, abs=2e-6)


@pytest.mark.parametrize("basis", BASES)
def test_the_energy_is_smooth_along_a_bond(basis):
    bonds = np.linspace(1.3, 1.55, 8)
    energies = [fluorine(bond, basis).e_tot for bond in bonds]
    assert energies == approx(np.polynomial.Polynomial.fit(bonds, energies, 5)(bonds), abs=2e-6)


def test_the_gap_and_gl2_approach_the_uncontracted_values():
    def distances(basis):
        contracted, free = (acii(molecule("Ne", name)) for name in (basis, f"unc-{basis}"))
        gl2 = contracted.ingredients["gl2"] / free.ingredients["gl2"]
        return np.abs([contracted.gap / free.gap - 1, gl2 - 1])

    assert np.all(distances("cc-pvqz") < distances("cc-pvdz"))


@pytest.mark.filterwarnings("error", "ignore::acii_xc.pyscf.adiabatic.OrbitalWarning")
@pytest.mark.parametrize(
    "atoms", ["H 0 0 -2.23; F 0 0 -0.62; F 0 0 0.86", "H 0 0 -1.49; Cl 0 0 0; H 0 0 1.49"]
)
def test_the_minimum_is_found_at_a_transition_state(atoms):
    """No local potential gives a lower energy than Hartree–Fock, and the best comes close."""
    mol = molecule(atoms, "def2-svp", spin=1)
    result = acii(mol, grid_level=0)
    assert 0 < result.e_ref - mol.UHF().kernel() < 0.008
    assert result.gap > 0.02
