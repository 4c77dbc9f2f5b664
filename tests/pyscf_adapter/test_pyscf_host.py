"""Living with the rest of PySCF: conversions, dispersion, convergence and other libraries."""

import json
import sys

import pytest
from pyscf import dft, scf
from pytest import approx
from support import cli, run
from support.molecules import TPSS, coarse, energy, molecule

import acii_xc
from acii_xc.pyscf import attach


@pytest.mark.parametrize("name", ["yukx1+yukc", "TPSS-ACSC"])
@pytest.mark.parametrize(("atom", "spin"), [("Be", 0), ("Li", 1)])
def test_to_hf(name, atom, spin):
    mol = molecule(atom, spin=spin)
    converted = attach(coarse(mol), name).run().to_hf()
    assert energy(converted) == approx(energy(scf.HF(mol)), abs=1e-8)


@pytest.mark.parametrize(
    ("atom", "spin", "kind"), [("C", 2, dft.UKS), ("F", 1, dft.UKS), ("B", 1, dft.ROKS)]
)
def test_a_yukawa_open_shell_ends_where_it_converged(atom, spin, kind):
    mf, energies = attach(kind(molecule(atom, "def2-tzvp", spin=spin)), "yukx1+yukc"), []
    mf.callback = lambda state: energies.append(state["e_tot"])
    assert energy(mf) == approx(energies[-1], abs=1e-6)
    assert mf.energy_tot() == approx(mf.e_tot, abs=1e-9)


@pytest.mark.parametrize("version", ["d3bj", "d3zero", "d4"])
@pytest.mark.parametrize(
    ("name", "xc"),
    [
        (TPSS, "tpss"),
        ("0.25*hf + 0.75*gga_x_pbe + gga_c_pbe", "pbe0"),
        ("libxc:gga_x_b88 + libxc:gga_c_lyp", "blyp"),
    ],
)
def test_a_known_functional_has_its_dispersion_parameters(name, xc, version):
    mol = molecule(basis="sto-3g")
    ours, theirs = attach(coarse(mol), name), coarse(mol, xc=xc)
    ours.disp = theirs.disp = version
    assert ours.get_dispersion() == approx(theirs.get_dispersion(), rel=1e-12)
    assert ours.get_dispersion() < 0


def test_forces_with_dispersion():
    mol = molecule("Li 0 0 0; H 0 0 1.6", "sto-3g")
    ours, theirs = attach(coarse(mol), TPSS), coarse(mol, xc="tpss")
    found, expected = (mf.run(disp="d3bj").Gradients().kernel() for mf in (ours, theirs))
    assert found == approx(expected, abs=1e-7)


@pytest.mark.parametrize(("name", "params"), [("TPSS-ACSC", None), (TPSS, {"mu": 0.4})])
def test_a_functional_without_dispersion_parameters_may_borrow_them(name, params):
    mol = molecule(basis="sto-3g")
    mf = attach(coarse(mol), name, params)
    with pytest.raises(ValueError, match="no dispersion parameters have been fitted"):
        mf.run(disp="d3bj")
    expected = coarse(mol, xc="tpss").set(disp="d3bj").get_dispersion()
    assert mf.set(disp="d3bj:tpss").get_dispersion() == approx(expected, rel=1e-12)


def test_a_dispersion_correction_in_the_replaced_name_is_missed():
    with pytest.warns(UserWarning, match="dispersion correction of xc = 'b3lyp-d3bj'"):
        attach(dft.KS(molecule(), xc="b3lyp-d3bj"), TPSS)


def test_vv10_set_after_attach_is_added():
    ours, theirs = attach(coarse(molecule("He")), TPSS), coarse(molecule("He"), xc="tpss")
    for mf in (ours, theirs):
        mf.nlc, mf.nlcgrids.atom_grid = "vv10", (20, 26)
    assert energy(ours) == approx(energy(theirs), abs=1e-9)


def test_omega_set_after_attach_is_refused_as_for_pyscfs_own_hybrid():
    mol = molecule("He")
    for mf in (attach(coarse(mol), "0.25*hf+0.75*gga_x_pbe"), coarse(mol, xc="pbe0")):
        with pytest.raises(RuntimeError, match="omega"):
            mf.run(omega=0.3)


def test_a_p0_that_rounds_no_cusp_keeps_its_default(tmp_path):
    source = tmp_path / "polynomial.mpl"
    source.write_text(
        "(* name: gga_x_polynomial *)\nparams := [p0 = 0, p1 = 0]:\n"
        "zk := point -> (1 + 500*p0 + p1*point:-s^2)*uniform_exchange(point):\n"
    )
    mol = molecule("Be")
    ours = attach(coarse(mol), acii_xc.compile(source))
    assert energy(ours) == approx(energy(coarse(mol, xc="lda,")), abs=1e-9)


@pytest.mark.system
@pytest.mark.parametrize("between", ["", "import pyscf.dft"])
def test_a_libxc_term_beside_the_systems_libxc(between):
    script = f"""
import ctypes, ctypes.util, numpy, acii_xc
ctypes.CDLL(ctypes.util.find_library("xc"), mode=ctypes.RTLD_GLOBAL)
{between}
grid = acii_xc.RadialGrid(r := numpy.geomspace(1e-5, 20, 500))
for name in ("libxc:gga_c_pbe", "gga_c_pbe"):
    print(acii_xc.evaluate(name, grid, numpy.exp(-2 * r)).energy)
"""
    theirs, ours = map(float, run(sys.executable, "-c", script).split())
    assert ours == approx(theirs, abs=1e-9)


def test_the_command_goes_on_when_diis_fails(tmp_path, capsys):
    path = tmp_path / "water.xyz"
    path.write_text("O 0 0 0\nH 0 0.76 0.59\nH 0 -0.76 0.59\n")
    options = ["scf", path, "--basis", "6-31g", "--grid-level", 0, "--json"]
    plain, hurried = (json.loads(cli(capsys, *options, "--max-cycles", n)[1]) for n in (50, 4))
    assert (plain["fallbacks"], hurried["fallbacks"][0]) == ([], "second order")
    assert hurried["converged"] and "DIIS did not converge" in hurried["notes"][-1]
    assert hurried["total_energy"] == approx(plain["total_energy"], abs=1e-7)


@pytest.mark.full
@pytest.mark.parametrize(
    ("atoms", "spin", "basis"),
    [
        ("H 0 0 -0.93; H 0 0 0; H 0 0 0.93", 1, "def2-tzvp"),
        ("Ti 0 0 0", 2, "def2-svp"),
        ("Fe 0 0 0", 4, "def2-svp"),
        ("Ni 0 0 0; O 0 0 1.627", 2, "def2-svp"),
    ],
)
def test_the_command_converges_hard_cases(tmp_path, capsys, atoms, spin, basis):
    path = tmp_path / "hard.xyz"
    path.write_text(atoms.replace(";", "\n"))
    assert cli(capsys, "scf", path, "--basis", basis, "--spin", spin)[0] == 0
