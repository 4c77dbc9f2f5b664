"""Self-consistent energies in def2-TZVP, from a separate implementation of TPSS-ACSC."""

import numpy as np
import pytest
from pyscf import dft
from support.molecules import TPSS, WATER, energy, molecule

from acii_xc.pyscf import attach

COLUMNS = ((TPSS, None), ("TPSS-ACSC", None), ("TPSS-ACSC", {"mu": 0.40}))
TABLE = {
    "H": ("H", 1, (-0.4998667, -0.4998667, -0.5066320)),
    "He": ("He", 0, (-2.9074870, -2.9047267, -2.9280276)),
    "Li": ("Li", 1, (-7.4886156, -7.4866754, -7.5271682)),
    "N": ("N", 3, (-54.6129325, -54.6081005, -54.7164792)),
    "H2": ("H 0 0 0; H 0 0 0.74", 0, (-1.1795593, -1.1772777, -1.1927356)),
    "N2": ("N 0 0 0; N 0 0 1.098", 0, (-109.5887046, -109.5915644, -109.7989960)),
    "O2": ("O 0 0 0; O 0 0 1.208", 2, (-150.4120563, -150.4112683, -150.6464149)),
    "H2O": (WATER, 0, (-76.4637613, -76.4624386, -76.5894064)),
}


@pytest.mark.parametrize("system", TABLE)
@pytest.mark.parametrize("column", range(3), ids=["TPSS", "TPSS-ACSC", "refit"])
def test_total_energy(system, column):
    atoms, spin, expected = TABLE[system]
    mf = attach(dft.KS(molecule(atoms, "def2-tzvp", spin=spin)), *COLUMNS[column])
    assert energy(mf) == pytest.approx(expected[column], abs=2e-6)
    assert mf.cycles <= 8


@pytest.mark.slow
def test_propyne_converges_although_the_functional_has_a_cusp():
    atoms = [("C", (0, 0, z)) for z in (0.21951, 1.42396, -1.24376)] + [("H", (0, 0, 2.48626))]
    for angle in 2 * np.pi / 3 * np.arange(3):
        atoms.append(("H", (1.01901 * np.sin(angle), 1.01901 * np.cos(angle), -1.62815)))
    mf = attach(dft.KS(molecule(atoms, "def2-tzvp")), "TPSS-ACSC").density_fit(
        "def2-universal-jfit"
    )
    assert energy(mf) == pytest.approx(-116.728876, abs=2e-6)
    assert mf.cycles <= 10
