"""Files that Psi4 and Quantum ESPRESSO write, against the energies that they print."""

import json
import os
import re
import shutil

import pytest
from support import run

from acii_xc import evaluate_file
from acii_xc.pyscf import acii

pytestmark = pytest.mark.full

WATER = "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692\n"
PSI4_INPUT = """
import json
psi4.geometry({geometry!r})
psi4.set_options({options!r})
energy, wavefunction = psi4.energy({method!r}, return_wfn=True)
psi4.molden(wavefunction, "a.molden")
psi4.fchk(wavefunction, "a.fchk")
print(json.dumps(psi4.core.variables()))
"""


def psi4(folder, geometry, method, **options):
    options |= {"scf_type": "pk", "d_convergence": 1e-8, "dft_spherical_points": 590}
    (folder / "a.in").write_text(PSI4_INPUT.format(**locals()))
    program = shutil.which("psi4")
    # It must find the system's Python, and not that of our environment.
    return json.loads(run(program, "a.in", cwd=folder, env={"PATH": os.defpath}))


@pytest.mark.parametrize(
    ("geometry", "basis", "reference"),
    [
        (WATER, "cc-pvtz", "rks"),
        (WATER, "6-31g*", "rks"),
        (WATER + "@Ne 0 0 3", "def2-svp", "rks"),
        ("1 2\n" + WATER, "def2-svp", "uks"),
        ("I 0 0 0\nH 0 0 1.6", "def2-svp", "rks"),
    ],
)
def test_psi4s_exchange_and_correlation(geometry, basis, reference, tmp_path):
    expected = psi4(tmp_path, geometry, "tpss", basis=basis, reference=reference)["DFT XC ENERGY"]
    for name in ("a.molden", "a.fchk"):
        found = evaluate_file(tmp_path / name, "mgga_x_tpss+mgga_c_tpss", grid_level=5)
        assert list(found.energies.values()) == pytest.approx([expected], abs=1e-5)


@pytest.mark.parametrize(("state", "reference"), [("0 1", "rhf"), ("1 2", "uhf"), ("1 2", "rohf")])
def test_psi4s_second_order_energy(state, reference, tmp_path):
    options = {"basis": "cc-pvdz", "reference": reference}
    options |= {"mp2_type": "cd", "cholesky_tolerance": 1e-10}  # Debian's crashes without these
    expected = psi4(tmp_path, f"{state}\n{WATER}", "scf", **options)["SCF TOTAL ENERGY"]
    results = [acii(tmp_path / name, "spl2") for name in ("a.molden", "a.fchk")]
    second = psi4(tmp_path, f"{state}\n{WATER}", "mp2", **options)["MP2 CORRELATION ENERGY"]
    for result in results:
        assert result.orbitals == "hf"
        assert result.e_ref == pytest.approx(expected, abs=1e-7)
        assert result.ingredients["gl2"] == pytest.approx(second, abs=1e-6)


SILICON = """&control\npseudo_dir='/usr/share/espresso/pseudo'\n/
&system\nibrav=2, celldm(1)=10.2, nat=2, ntyp=1, ecutwfc=20, input_dft='pbe'\n/\n&electrons\n/
ATOMIC_SPECIES\nSi 28 Si.pz-vbc.UPF\nATOMIC_POSITIONS alat\nSi 0 0 0\nSi .25 .25 .25
K_POINTS automatic\n2 2 2 1 1 1
"""


@pytest.mark.filterwarnings("error")
def test_quantum_espressos_xsf_files_and_cube(tmp_path):
    log = run("pw.x", input=SILICON, cwd=tmp_path)
    expected = float(re.search(r"xc contribution += +(\S+) Ry", log)[1]) / 2
    cubic = "e1=1,0,0, e2=0,1,0, e3=0,0,1, nx=36, ny=36, nz=36"
    for form, name, cells in ((5, "cell.xsf", 1), (6, "cell.cube", 1), (3, "cubic.xsf", 4)):
        plot = f"iflag=3, output_format={form}, fileout='{name}', {cubic}"
        run("pp.x", input=f"&inputpp\nplot_num=0\n/\n&plot\n{plot}\n/\n", cwd=tmp_path)
        found = evaluate_file(tmp_path / name, "gga_x_pbe+gga_c_pbe")
        assert found.energies["gga_x_pbe+gga_c_pbe"] / cells == pytest.approx(expected, abs=5e-5)
