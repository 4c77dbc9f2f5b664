"""Debian's Psi4, CP2K, ABINIT and Elk, on the inputs in examples/programs/ and on variations."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from pyscf import dft, gto
from support import ROOT
from support.libxc_hosts import ACII_XC

from acii_xc.pyscf import attach

pytestmark = pytest.mark.full

WATER = "O 0  0       0.1173\nH 0  0.7572 -0.4692\nH 0 -0.7572 -0.4692"
NUMBER = r"-?\d*\.\d+(?:[eE][-+]?\d+)?"
# Debian's Psi4 needs the system's Python. Open MPI starts faster when it looks for no network.
VARIABLES = {"PATH": "/usr/bin:/bin", "OMP_NUM_THREADS": "1", "OMPI_MCA_pml": "ob1"}
ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self"}
PROGRAMS = {
    "psi4": ("water.in", ["psi4", "water.in"], "water.out"),
    "cp2k": ("water.inp", ["cp2k", "-i", "water.inp", "-o", "water.out"], "water.out"),
    "abinit": ("si.abi", ["abinit", "si.abi"], "si.abo"),
    "elk": ("elk.in", ["elk-lapw"], "INFO.OUT"),
}
ENERGIES = {
    "psi4": r"Total Energy = ",
    "cp2k": r"ENERGY\| Total FORCE_EVAL .*:",
    "abinit": r"\n +etotal\d* ",
    "elk": r"total energy +:",
}
CONVERGED = {
    "psi4": "converged",
    "cp2k": "SCF run converged",
    "abinit": "etot is converged|=>converged",
    "elk": "Convergence targets achieved",
}
TO_TPSS = {
    "psi4": {"MGGA_C_TPSS_ACSC": "MGGA_C_TPSS"},
    "cp2k": {"MGGA_C_TPSS_ACSC": "MGGA_C_TPSS"},
    "abinit": {"-202990": "-202231"},
}
CP2K_PBE = {"MGGA_X_TPSS": "GGA_X_PBE", "MGGA_C_TPSS_ACSC": "GGA_C_PBE"}
OUR_TPSS = ["--replace", "mgga_x_tpss=mgga_x_tpss", "--replace", "mgga_c_tpss=mgga_c_tpss"]
MOLECULAR = ["--param", "p0=1e-6"]


def output_of(program, options, edits=None, launcher=(), threads=1):
    """With `options` None, the program runs without us."""
    name, command, output = PROGRAMS[program]
    text = (ROOT / "examples/programs" / name).read_text()
    for old, new in (edits or {}).items():
        assert old in text, old
        text = text.replace(old, new)
    ours = [] if options is None else [*ACII_XC, "run", *options, "--"]
    variables = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    variables |= VARIABLES | ({} if launcher else ALONE) | {"OMP_NUM_THREADS": str(threads)}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        whole = [*ours, *launcher, *command]
        done = subprocess.run(whole, cwd=folder, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
        assert ("in Libxc 5" in done.stderr) == (options is not None)
        assert "acii-xc: warning" not in done.stderr and "stays with" not in done.stderr
        printed = Path(folder, output).read_text(errors="replace")
    assert re.search(CONVERGED[program], printed)
    return printed


def after(label, text, count=1):
    """The numbers that follow the last `label`."""
    *_, last = re.finditer(label, text)
    return np.array(re.findall(NUMBER, text[last.end() :])[:count], float)


def energy_of(program, *arguments, **options):
    return after(ENERGIES[program], output_of(program, *arguments, **options))[0]


def assert_as_stock(program, edits, quantities, ways=(["--accelerate"],), **options):
    """`quantities` has a count of numbers and a tolerance for each label."""
    stock = output_of(program, None, edits)
    for way in ways:
        ours = output_of(program, way, edits, **options)
        for label, (count, tolerance) in ({ENERGIES[program]: (1, 1e-8)} | quantities).items():
            expected = after(label, stock, count)
            assert len(expected) == count and abs(expected).max() > 100 * tolerance, label
            assert after(label, ours, count) == pytest.approx(expected, abs=tolerance, rel=0), label


def in_pyscf(atoms, basis, spin=0, **options):
    mf = dft.KS(gto.M(atom=atoms, basis=basis, spin=spin, verbose=0, **options))
    mf.grids.atom_grid = (99, 590)
    return attach(mf, "TPSS-ACSC", params={"p0": 1e-6}).run(conv_tol=1e-10).e_tot


@pytest.mark.parametrize(
    ("atoms", "spin"), [(WATER, 0), ("O 0 0 0\nO 0 0 1.21", 2), ("H 0 0 0\nH 0 0 0.74", 0)]
)
def test_psi4_gives_pyscfs_tpss_acsc(atoms, spin):
    reference = "uks" if spin else "rks"
    edits = {f"0 1\n{WATER}": f"0 {spin + 1}\n{atoms}", "set {": f"set {{\n reference {reference}"}
    expected = in_pyscf(atoms, "def2-tzvp", spin)
    assert energy_of("psi4", MOLECULAR, edits) == pytest.approx(expected, abs=1e-5)


def test_psi4_tpss_on_an_open_shell_with_threads():
    edits = TO_TPSS["psi4"] | {"0 1": "1 2", "set {": "set_num_threads(2)\nset {\n reference uks"}
    assert_as_stock("psi4", edits, {}, [["--accelerate"], OUR_TPSS], threads=2)


def test_psi4_forces_with_a_hybrid():
    edits = {'energy("scf", dft_functional=functional)': 'gradient("b3lyp")', "tzvp": "svp"}
    assert_as_stock("psi4", edits, {"-Total Gradient:": (9, 1e-8)})


def test_cp2k_tpss_acsc_by_name_and_by_replacement():
    by_name = energy_of("cp2k", MOLECULAR)
    replacing = [*MOLECULAR, "--replace", "mgga_c_tpss=mgga_c_tpss_acsc"]
    assert energy_of("cp2k", replacing, TO_TPSS["cp2k"]) == by_name
    keyword = {"&MGGA_C_TPSS_ACSC\n": "&MGGA_C_TPSS_ACSC\n _P0 1e-6\n"}
    assert energy_of("cp2k", [], keyword) == by_name
    assert by_name != energy_of("cp2k", OUR_TPSS, TO_TPSS["cp2k"])


def test_cp2k_gives_pyscfs_change_from_tpss_to_acsc_for_helium():
    """CP2K's grid error is common to both: its stock TPSS misses PySCF's by 9e-4 Ha here."""
    atoms = "O 3 3      3.1173\n      H 3 3.7572 2.5308\n      H 3 2.2428 2.5308"
    edits = {atoms: "He 3 3 3", "KIND O": "KIND He", "ENERGY_FORCE": "ENERGY", "F 300": "F 600"}
    change = energy_of("cp2k", MOLECULAR, edits) - energy_of("cp2k", None, edits | TO_TPSS["cp2k"])
    tpss = dft.KS(gto.M(atom="He", basis="6-31g**", verbose=0), xc="tpss").kernel()
    assert change == pytest.approx(in_pyscf("He", "6-31g**") - tpss, abs=3e-5)


def test_cp2k_tpss_forces_on_an_open_shell_under_mpi_and_openmp():
    edits = TO_TPSS["cp2k"] | {"CHARGE 0": "CHARGE 1\n UKS", "CUTOFF 300": "CUTOFF 200"}
    forces = {"ATOMIC FORCES in": (9, 1e-6)}
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
    assert_as_stock("cp2k", edits, forces, [["--accelerate"]], launcher=mpirun)
    assert_as_stock("cp2k", edits, forces, [OUR_TPSS], threads=2)


def test_cp2k_excitations_with_its_own_parameter():
    response = "  &PROPERTIES\n &TDDFPT\n NSTATES 2\n CONVERGENCE 1e-8\n &END\n &END\n  &SUBSYS"
    edits = CP2K_PBE | {"&GGA_X_PBE\n": "&GGA_X_PBE\n _KAPPA 1.1\n", "  &SUBSYS": response}
    edits |= {"ENERGY_FORCE": "ENERGY", "CUTOFF 300": "CUTOFF 200"}
    assert_as_stock("cp2k", edits, {r"TDDFPT\| +1 ": (1, 2e-5), r"TDDFPT\| +2 ": (1, 2e-5)})


DISPLACED = {"0.25 0.25 0.25": "0.26 0.25 0.25\nchksymtnons 0"}
FORCES_AND_STRESS = {r"\n +fcart ": (6, 1e-6), r"\n +strten ": (6, 1e-8)}


def test_abinit_tpss_forces_and_stress():
    ways = [["--accelerate"], OUR_TPSS]
    assert_as_stock("abinit", TO_TPSS["abinit"] | DISPLACED, FORCES_AND_STRESS, ways)


def test_abinit_pbe_on_an_open_shell():
    """With Libxc's own TPSS, ABINIT stops in the first step here."""
    spin = "nsppol 2 spinmagntarget 2 occopt 3 tsmear 0.01 nband 8"
    edits = {"-202990": "-101130", "usekden 1": spin}
    assert_as_stock("abinit", edits | DISPLACED, FORCES_AND_STRESS)


def test_abinit_tpss_acsc_by_either_number():
    by_parts, tpss = energy_of("abinit", []), energy_of("abinit", None, TO_TPSS["abinit"])
    assert energy_of("abinit", [], {"-202990": "-991"}) == pytest.approx(by_parts, abs=1e-8)
    assert 0.005 < abs(by_parts - tpss) < 0.05


def test_abinit_phonons():
    response = (
        "ndtset 2 tolvrs 1e-14 getwfk2 1 kptopt2 2 rfphon2 1 rfatpol2 1 2 rfdir2 1 1 1 nqpt2 1"
    )
    edits = {"-202990": "-101130", "usekden 1": "", "toldfe 1e-10": response, "prtwf 0": ""}
    edits |= {"ecut 12": "ecut 6"}
    texts = (output_of("abinit", options, edits) for options in (None, ["--accelerate"]))
    stock, ours = (after("Phonon energies in Hartree :", text, 6) for text in texts)
    assert stock[-1] > 1e-3 and ours == pytest.approx(stock, abs=1e-8)


@pytest.mark.parametrize("spin", ["", "spinpol\n .true.\n\nbfieldc\n 0 0 10\n\n"])
def test_elk_pbe(spin):
    """Libxc's own TPSS does not converge here."""
    edits = {"100 202 990": "100 101 130", "tasks": f"{spin}epsengy\n 1e-8\n\ntasks"}
    assert_as_stock("elk", edits, {})


def test_elk_tpss_acsc_with_either_exchange():
    tight = {"tasks": "epsengy\n 1e-6\n\ntasks"}
    ours = energy_of("elk", ["--define", "992=mgga_x_tpss"], tight | {"100 202": "100 992"})
    assert energy_of("elk", [], tight) == pytest.approx(ours, abs=1e-5)
