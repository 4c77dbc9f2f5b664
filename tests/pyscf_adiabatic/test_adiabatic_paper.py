"""Tables III to V and the H₂ curve of the genISI2 paper, from the molecule on."""

import numpy as np
import pytest
from pyscf import dft, scf
from pyscf.data.nist import HARTREE2EV
from pytest import approx
from support.molecules import molecule

from acii_xc.interpolation import MODELS
from acii_xc.pyscf import acii
from acii_xc.reproduce import genisi2_data as paper

pytestmark = pytest.mark.filterwarnings("ignore::acii_xc.pyscf.adiabatic.OrbitalWarning")
TABLE_III_TOLERANCE = 1.4e-3
# These two are among the known differences of docs/evidence.md.
WIDER = {("Ne", "OEPx", "wprime"): 2.4e-3, ("He", "S-VWN", "gl2"): 2e-3}


def long(*names):
    return [pytest.param(name, marks=pytest.mark.full) for name in names]


def hydrogen_molecule(bohr, basis, **options):
    return molecule([("H", (0, 0, 0)), ("H", (0, 0, bohr))], basis, unit="bohr", **options)


def check_row(result, atom, orbitals):
    row = paper.TABLE_III[atom, orbitals]
    model = paper.TABLE_III_OTHER_MODEL.get((atom, orbitals), "genisi2")
    for name, printed in row.ingredients.items():
        allowed = WIDER.get((atom, orbitals, name), TABLE_III_TOLERANCE)
        assert result.ingredients[name] == approx(printed, abs=allowed), (orbitals, name)
    assert result.correlation(model) == approx(row.genisi2, abs=TABLE_III_TOLERANCE), orbitals


@pytest.mark.parametrize("atom", ["He", *long("Ne")])
def test_table_iii_on_hartree_fock_orbitals(atom):
    result = acii(molecule(atom, paper.TABLE_III_HF_BASIS), orbitals="hf")
    check_row(result, atom, "HF")
    assert result.gap * HARTREE2EV == approx(paper.TABLE_III[atom, "HF"].gap_ev, abs=0.01)


@pytest.mark.parametrize("atom", long("He", "Ne"))
def test_table_iii_on_kohn_sham_orbitals(atom):
    mol = molecule(atom, paper.TABLE_III_BASIS)
    hf = scf.RHF(mol).run()
    check_row(acii(hf, orbitals="oepx"), atom, "OEPx")
    for name, xc in paper.TABLE_III_XC.items():
        check_row(acii(dft.RKS(mol, xc=xc).set(_eri=hf._eri).run(hf.make_rdm1())), atom, name)


@pytest.mark.parametrize("basis", ["aug-cc-pvtz", *long(paper.H2_CURVE_BASIS)])
def test_table_iv(basis):
    halves = acii(hydrogen_molecule(1e4, basis, symmetry=True))
    atom = acii(molecule("H", basis, spin=1))
    assert halves.ingredients["gl2"] == -np.inf
    for name, row in paper.TABLE_IV.items():
        half, whole = (r.e_ref if name == "oepx" else r.total(name) for r in (halves, atom))
        assert half / 2 == approx(row["half_oepx"], abs=1.5e-3), name
        # The paper gives genISI 1.6 mHa of correlation for one electron, and acii gives none.
        exact = paper.TABLE_IV["oepx"] if name == "genisi" else row
        assert whole == approx(exact["hydrogen"], abs=3e-4), name


@pytest.mark.parametrize("name", ["H2", "HF", "H2O", *long("He", "NH3", "CO", "N2")])
def test_table_v(name):
    is_cartesian = name not in paper.TABLE_V_SPHERICAL
    result = acii(molecule(paper.GEOMETRIES[name], paper.TABLE_V_BASIS[name], cart=is_cartesian))
    expected = {model: e for model, e in paper.TABLE_V[name].items() if model in MODELS}
    assert {model: result.total(model) for model in expected} == approx(expected, abs=5e-4)


def test_the_dissociation_curve_is_finite_all_the_way():
    bonds = [0.6, 1.4, 2, 3, 4, 6, 8, 10, 14, 18, 22, 30, 40, 60, 100, 1000]
    results = [acii(hydrogen_molecule(bond, "cc-pvtz")) for bond in bonds]
    assert np.isfinite([[result.total(name) for name in MODELS] for result in results]).all()
    assert results[-1].ingredients["gl2"] == -np.inf
    curve = np.array([result.e_tot for result in results])
    assert bonds[np.argmin(curve)] == 1.4
    assert curve[6:] == approx(2 * paper.TABLE_IV["genisi2"]["half_oepx"], abs=3.1e-3)
