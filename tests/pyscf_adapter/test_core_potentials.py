"""A valence basis brings its core potential, and no basis runs without room for the core."""

import json
import warnings

import pytest
from pyscf import dft, gto
from support import cli
from support.molecules import TPSS, energy, molecule

from acii_xc.pyscf import acii, attach
from acii_xc.pyscf.cores import lacks_core
from acii_xc.pyscf.potentials import core_potentials


@pytest.fixture
def command(tmp_path, capsys):
    def run(name, atoms, *options):
        path = tmp_path / "molecule.xyz"
        path.write_text(atoms.replace(";", "\n"))
        return cli(capsys, name, path, *options)

    return run


@pytest.mark.parametrize(
    ("atom", "basis", "options", "theirs", "electrons"),
    [
        ("Ne", "ccecp-cc-pvdz", [], {"ecp": "ccecp"}, 2),
        ("Ne", "unc-ccECP_cc-pVDZ", [], {"ecp": "ccecp"}, 2),
        ("Mg", "ccecp-he-cc-pvdz", [], {"ecp": "ccecp-he"}, 2),
        ("Ar", "bfd-vdz", [], {"ecp": "bfd"}, 10),
        ("Sr", "def2-mtzvp", [], {"ecp": "def2-svp"}, 28),
        ("Xe", "aug-cc-pvdz-pp", [], {"ecp": "cc-pvdz-pp"}, 28),
        ("Ne", "gth-dzvp", [], {"pseudo": "gth-pbe"}, 2),
        ("Ne", "gth-dzvp", ["--ecp", "gth-blyp"], {"pseudo": "gth-blyp"}, 2),
        ("Ar", "lanl2dz", [], {"ecp": "lanl2dz"}, 10),
        ("Ar", "stuttgart", [], {"ecp": "stuttgart"}, 10),
        ("Ne", "cc-pvdz", ["--ecp", "ccecp"], {"ecp": "ccecp"}, 2),
    ],
)
def test_the_energy_is_that_with_the_potential(command, atom, basis, options, theirs, electrons):
    options = ["--basis", basis, "--xc", TPSS, "--grid-level", 0, "--json", *options]
    status, out, err = command("scf", f"{atom} 0 0 0", *options)
    mf = dft.KS(molecule(atom, basis, **theirs), xc="tpss")
    mf.grids.level = 0
    assert (status, err) == (0, "")
    assert json.loads(out)["total_energy"] == pytest.approx(energy(mf), abs=1e-6)
    assert json.loads(out)["core_potentials"][atom]["electrons"] == electrons


@pytest.mark.parametrize("name", ["scf", "acii"])
def test_the_output_names_the_potential(command, name):
    _, out, _ = command(name, "Be 0 0 0", "--basis", "ccecp-cc-pvdz")
    assert "ccecp for Be (2 electrons)" in out


@pytest.mark.parametrize(
    ("atom", "options", "complaint"),
    [
        ("Ne", ["--basis", "ccecp-cc-pvdz", "--ecp", "none"], "valence basis for Ne"),
        ("Xe", ["--basis", "def2-svp", "--ecp", "None"], "valence basis for Xe"),
        ("Ne", ["--ecp", "ccepc"], "no core potential 'ccepc'"),
        ("Ag", ["--basis", "cc-pvdz-pp-nr"], "cannot hold the core electrons of Ag"),
    ],
)
def test_a_core_with_nowhere_to_go_is_refused(command, atom, options, complaint):
    status, out, err = command("scf", f"{atom} 0 0 0", *options)
    assert (status, out) == (1, "")
    assert complaint in err


def test_a_potential_for_another_core_gets_a_warning():
    with pytest.warns(UserWarning, match="stands for 28 electrons of I, and bfd stands for 46"):
        core_potentials("def2-svp", ["I"], "bfd")


@pytest.mark.parametrize(
    "run", [lambda mol: acii(mol, "spl2", orbitals="hf"), lambda mol: attach(dft.KS(mol), TPSS)]
)
def test_python_callers_are_warned(run):
    with pytest.warns(UserWarning, match="basis of Ne cannot hold the core electrons"):
        run(molecule("Ne", "ccecp-cc-pvdz"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        run(molecule("Be", "ccecp-cc-pvdz", ecp="ccecp"))
        run(molecule("Be 0 0 0; ghost-O 0 0 2", "sto-3g"))


VALENCE = ("ccecp", "bfd", "gth", "stuttgart", "sbkjc", "lanl08", "crenbs")
ALL_ELECTRON = ("sto", "631", "321", "pc", "augpc", "ano", "dyall")


@pytest.mark.parametrize("symbols", [["O", "Cl"], pytest.param(None, marks=pytest.mark.full)])
@pytest.mark.slow
def test_every_basis_of_pyscf_holds_the_core_or_brings_a_potential_or_is_refused(symbols):
    seen = {True: 0, False: 0}
    for basis in [*gto.basis.ALIAS, *gto.basis.GTH_ALIAS]:
        for symbol in symbols or ["Li", "Na", "Fe", "Br", "Ag", "I", "Ce", "Au"]:
            try:
                found = core_potentials(basis, [symbol])
            except ValueError:
                continue
            seen[bool(found)] += 1
            if found:
                assert not basis.startswith(ALL_ELECTRON), (basis, symbol)
            else:
                shells = gto.format_basis({symbol: basis})[symbol]
                assert not lacks_core(shells, gto.charge(symbol)), (basis, symbol)
                assert not basis.startswith(VALENCE) and not basis.endswith("zpp"), (basis, symbol)
    assert min(seen.values()) > 50
