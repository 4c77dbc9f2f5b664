"""Plane-wave runs in GPAW, which only .ci/full installs: hence the imports inside functions."""

import re
import sys

import pytest
from support import ROOT, run

from acii_xc.gpaw import Kernel, restart

pytestmark = pytest.mark.full
TPSS = "mgga_x_tpss+mgga_c_tpss"
LATTICE_CONSTANTS = {"Si": 5.43, "Al": 3.87}


def solved(system, kernel, cutoff=400, **options):
    """GPAW raises an error if `maxiter` steps do not converge."""
    from ase.build import bulk, molecule
    from gpaw import GPAW, PW
    from gpaw.xc import XC

    if system in LATTICE_CONSTANTS:
        atoms, options = bulk(system, a=LATTICE_CONSTANTS[system]), {"kpts": (4, 4, 4)} | options
    else:
        atoms = molecule(system, vacuum=2.5, pbc=True)
    options = {"txt": None, "maxiter": 30} | options
    atoms.calc = GPAW(mode=PW(cutoff), xc=XC(kernel), **options)
    atoms.get_potential_energy()
    return atoms


@pytest.mark.parametrize(
    ("system", "name"), [("Si", TPSS), ("H2O", TPSS), ("H2O", "TPSS-ACSC"), ("OH", "TPSS-ACSC")]
)
def test_meta_ggas_converge(system, name):
    options = {"occupations": {"name": "fermi-dirac", "width": 0.1}} if system == "OH" else {}
    calculator = solved(system, Kernel(name), **options).calc
    assert calculator.hamiltonian.xc.type == "MGGA"
    assert calculator.scf.converged


def test_the_example_converges_silicon_with_acsc(tmp_path):
    printed = run(sys.executable, ROOT / "examples" / "gpaw_silicon.py", cwd=tmp_path)
    assert int(re.search(r"steps: (\d+)", printed)[1]) <= 20
    assert "p0=0.0001" in (tmp_path / "silicon.txt").read_text()


@pytest.mark.parametrize(
    ("system", "name", "libxc"),
    [
        ("Si", "gga_x_pbe+gga_c_pbe", "PBE"),
        ("Si", "gga_x_pbe+libxc:gga_c_pbe", "PBE"),
        ("Si", "lda_x+libxc:lda_c_pw", "LDA"),
        ("O2", "gga_x_pbe+gga_c_pbe", "PBE"),
    ],
)
def test_ldas_and_ggas_equal_gpaws_libxc(tmp_path, system, name, libxc):
    from gpaw.xc.libxc import LibXC

    options = {"cutoff": 250} | ({"kpts": (2, 2, 2)} if system == "Si" else {})
    ours = solved(system, Kernel(name), txt=str(tmp_path / "log"), **options)
    theirs = solved(system, LibXC(libxc), **options)
    assert ours.get_potential_energy() == pytest.approx(theirs.get_potential_energy(), abs=1e-5)
    assert ours.get_forces() == pytest.approx(theirs.get_forces(), abs=1e-4)
    assert ours.get_stress() == pytest.approx(theirs.get_stress(), abs=1e-6)
    assert f"Using the acii_xc({name})" in (tmp_path / "log").read_text()


def test_tpss_equals_gpaws_own_on_our_density():
    atoms = solved("Si", Kernel(TPSS), cutoff=250, kpts=(2, 2, 2))
    assert atoms.calc.get_xc_difference("TPSS") == pytest.approx(0, abs=1e-4)  # eV


def atom(symbol, xc, cutoff=300, **options):
    from ase import Atoms
    from gpaw import GPAW, PW

    atoms = Atoms(symbol, [[2.2] * 3], cell=[4.4, 4.5, 4.6], pbc=True)
    atoms.calc = GPAW(mode=PW(cutoff), xc=xc, txt=None, maxiter=40, **options)
    atoms.get_potential_energy()
    return atoms


@pytest.mark.parametrize("name", [TPSS, "TPSS-ACSC"])
def test_the_hydrogen_atom_converges(name):
    from gpaw.xc import XC

    ours = atom("H", XC(Kernel(name, periodic=False)), hund=True)
    assert ours.calc.get_number_of_iterations() <= 15
    # GPAW's own TPSS takes the interpolation error of τ for a second orbital.
    assert ours.calc.get_xc_difference("TPSS") == pytest.approx(0, abs=4e-3)  # eV


@pytest.mark.parametrize(
    ("name", "params"),
    [("lda_x", None), ("gga_x_pbe+gga_c_pbe", {"kappa": 1.245}), ("TPSS-ACSC", {"p0": 1e-3})],
)
def test_a_restart_goes_on_with_the_functional_that_ran(tmp_path, name, params):
    from ase.io import ulm

    kernel, path = Kernel(name, params), tmp_path / "si.gpw"
    first = solved("Si", kernel, 200, kpts=(2, 1, 1), symmetry="off")
    first.calc.write(path, mode="all")
    with ulm.open(path) as file:
        assert file.parameters.asdict()["xc"]["kernel"] == str(kernel.name)
    again = restart(path, txt=None).get_atoms()
    assert again.get_potential_energy() == first.get_potential_energy()
    for atoms in (first, again):
        atoms.positions[0] += 0.03
    assert again.get_potential_energy() == pytest.approx(first.get_potential_energy(), abs=1e-3)
    with pytest.raises(ValueError, match="was written with"):
        restart(path, Kernel(TPSS))


def test_noncollinear_spins(tmp_path):
    from gpaw.xc import XC

    options = {"cutoff": 250, "experimental": {"magmoms": [[0, 3.0, 0]]}, "symmetry": "off"}
    kernel = Kernel("lda_x+lda_c_pw_mod")
    ours = atom("N", kernel.noncollinear(), **options)
    expected = atom("N", "LDA", **options).get_potential_energy()
    assert ours.get_potential_energy() == pytest.approx(expected, abs=1e-3)
    ours.calc.write(tmp_path / "n.gpw")
    assert restart(tmp_path / "n.gpw", txt=None).get_potential_energy() == pytest.approx(
        ours.get_potential_energy()
    )
    with pytest.raises(ValueError, match=r"kernel\.noncollinear"):
        atom("N", XC(kernel), **options)
    with pytest.raises(ValueError, match="these spins are collinear"):
        atom("N", kernel.noncollinear(), hund=True)
    with pytest.raises(ValueError, match="need an LDA"):
        Kernel(TPSS).noncollinear()


def test_a_metal_that_does_not_converge_is_told_the_cure():
    from gpaw import KohnShamConvergenceError

    with pytest.raises(KohnShamConvergenceError, match="'p0': 1e-3"):
        solved("Al", Kernel("TPSS-ACSC"), 250)
    assert solved("Al", Kernel("TPSS-ACSC", {"p0": 1e-3}), 250, maxiter=50).calc.scf.converged


def test_the_pair_that_other_programs_ask_libxc_for(tmp_path):
    """Libxc's own TPSS exchange diverges where plane waves put tau below its bound."""
    script = """if True:
        from ase.build import bulk
        from gpaw import GPAW, PW
        atoms = bulk("Si", a=5.43)
        atoms.calc = GPAW(mode=PW(300), xc="MGGA_X_TPSS+MGGA_C_TPSS_ACSC", kpts=(4, 4, 4), txt=None)
        print(atoms.get_potential_energy())"""
    launcher = [sys.executable, "-m", "acii_xc", "run", "--param", "p0=1e-4", "--"]
    found = float(run(*launcher, sys.executable, "-c", script, cwd=tmp_path))
    expected = solved("Si", Kernel("TPSS-ACSC"), 300).get_potential_energy()
    assert found == pytest.approx(expected, abs=2e-3)
