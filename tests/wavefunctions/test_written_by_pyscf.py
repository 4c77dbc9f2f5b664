"""Files that PySCF writes, against the calculation that wrote them."""

import json
import re
from functools import cache, partial

import h5py
import numpy as np
import pytest
from pyscf import dft, gto, lib, mcscf, scf
from pyscf.tools import molden, wfn_format
from support import cli, printed
from support.wavefunctions import our_energy as ours
from support.wavefunctions import pyscfs_energy, saved

import acii_xc
from acii_xc.pyscf import acii, acii_interaction, attach, read_wavefunction

pytestmark = pytest.mark.filterwarnings("ignore::acii_xc.pyscf.adiabatic.OrbitalWarning")

WATER = "O 0 0 0.1173; H 0.1 0.7572 -0.4692; H 0 -0.7572 -0.4692"
RADICAL = {"atom": "O 0 0 0.1; H 0.1 0.8 -0.4; H 0 -0.8 -0.4", "spin": 1, "charge": 1}
CASES = {
    "restricted": (dft.RKS, {"atom": WATER, "basis": {"O": "cc-pvtz", "H": "sto-3g"}}),
    "cartesian": (dft.RKS, {"atom": WATER, "basis": "6-31g*", "cart": True}),
    "unrestricted": (dft.UKS, RADICAL),
    "hartree-fock": (scf.RHF, {"atom": WATER}),
    "uhf": (scf.UHF, RADICAL),
    "rohf": (scf.ROHF, RADICAL),
    "core": (dft.RKS, {"atom": "I 0 0 0; H 0 0 1.6", "basis": "def2-svp", "ecp": "def2-svp"}),
    "ghost": (scf.RHF, {"atom": "He 0 0 0; ghost-He 0 0 1.5", "basis": "cc-pvdz"}),
    "two bases": (
        scf.RHF,
        {"atom": "H1 0 0 0; H2 0 0 0.8", "basis": {"H1": "cc-pvdz", "H2": "3-21g"}},
    ),
}


@cache
def solved(case):
    method, options = CASES[case]
    mf = method(gto.M(**{"basis": "6-31g", **options}, verbose=0))
    if hasattr(mf, "grids"):
        mf.grids.level = 1
    return mf.run(conv_tol=1e-11, chkfile=None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["molden", "chk"])
@pytest.mark.parametrize("case", CASES)
def test_the_energy_is_libxcs_on_pyscfs_density(case, form, tmp_path):
    mf = solved(case)
    expected = pyscfs_energy(mf.mol, np.asarray(mf.make_rdm1()))
    assert ours(saved(mf, tmp_path, form)) == pytest.approx(expected, abs=1e-8)


def test_a_wfn_of_pyscfs(tmp_path):
    mf = solved("restricted")
    with (tmp_path / "a.wfn").open("w") as stream:
        wfn_format.write_mo(stream, mf.mol, mf.mo_coeff[:, :5], mf.mo_energy, mf.mo_occ[:5])
    assert ours(tmp_path / "a.wfn") == pytest.approx(
        pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-6
    )


def test_a_wfn_whose_levels_are_out_of_order(tmp_path):
    """As in a file sorted by symmetry. The order of the levels then does not show the spins."""
    mf = solved("uhf")
    columns = [(0, [0, 4, 1, 2, 3]), (1, [0, 1, 2, 3])]
    coefficients, levels = (
        np.hstack([a[s][..., k] for s, k in columns]) for a in (mf.mo_coeff, mf.mo_energy)
    )
    with (tmp_path / "a.wfn").open("w") as stream:
        wfn_format.write_mo(stream, mf.mol, coefficients, levels, np.ones(9))
    expected = pyscfs_energy(mf.mol, np.asarray(mf.make_rdm1()))
    assert ours(tmp_path / "a.wfn") == pytest.approx(expected, abs=1e-6)


def test_natural_orbitals_and_a_checkpoint_with_two_densities(tmp_path):
    mf = solved("hartree-fock")
    checkpoint = saved(mf, tmp_path, "chk")
    cas = mcscf.CASSCF(mf, 4, 4).run(chkfile=checkpoint, natorb=True)
    molden.from_mcscf(cas, str(tmp_path / "natural.molden"))
    expected = pyscfs_energy(mf.mol, cas.make_rdm1())
    assert ours(tmp_path / "natural.molden") == pytest.approx(expected, abs=2e-5)
    assert ours(checkpoint, density="correlated") == pytest.approx(expected, abs=1e-6)
    assert ours(checkpoint) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-8)


@pytest.mark.parametrize("case", ["hartree-fock", "uhf"])
def test_yukawa_terms_and_hybrids_equal_those_of_an_scf_object(case, tmp_path):
    mf = solved(case)
    for xc in ("yukx2+yukc", "0.25*hf+0.75*gga_x_pbe"):
        host = attach(dft.KS(mf.mol), xc)
        host.grids.level, host.small_rho_cutoff = 1, 0
        expected = host.get_veff(mf.mol, np.asarray(mf.make_rdm1())).exc
        assert ours(saved(mf, tmp_path), xc) == pytest.approx(expected, abs=1e-7)


def test_the_command_prints_and_writes_a_grid_that_reads_back(tmp_path, capsys):
    path, names = saved(solved("unrestricted"), tmp_path), ["mgga_gl2_tpss", "gga_winf_hpc"]
    for xc, output in ((names, tmp_path / "a.npz"), (["yukx2"], tmp_path / "a.csv")):
        first = printed(capsys, "eval", "--grid-level", 1, "--xc", *xc, path, "-o", output)
        assert (first["kind"], first["charge"], first["unpaired"]) == ("molecular", 1, 1)
        again = printed(capsys, "eval", output, "--xc", *xc)
        assert again["energies"] == pytest.approx(first["energies"], abs=1e-12)
    assert {"x", "weights", "tau", "gga_winf_hpc.vsigma"} < set(np.load(tmp_path / "a.npz"))
    assert "Raise --grid-level" in cli(capsys, "eval", path, "--grid-level", 0)[2]
    assert "is for a grid file" in cli(capsys, "eval", path, "--isolated")[2]
    assert "is for a wavefunction" in cli(capsys, "eval", output, "--grid-level", 2)[2]
    assert "this is a Molden file" in cli(capsys, "scf", path)[2]
    acii_xc.evaluate_file(path, "lda_x", grid_level=1, progress=True)
    assert "density: 100%" in capsys.readouterr().err


def without_small_coefficients(text):
    return re.sub(r"(?m)^ +\d+ +(-?0|\S+e-1[3-9]|\S+e-[2-9]\d)\n", "", text)


def with_sp_shells(text):
    """Oxygen's outermost s and p are one shell in 6-31G, and PySCF lists all s first."""
    mol = solved("hartree-fock").mol
    exponent = mol.bas_exp(2)[0]
    lone = r" s +1 1.00\n.*\n"
    text = re.sub(lone, "", text, count=1)
    text = re.sub(lone.replace("s", "p"), f" sp 1 1.0\n {exponent} 1.0 1.0\n", text, count=1)
    new = {3: 6, 4: 3, 5: 4, 6: 5}
    head, orbitals = text.split("[MO]")
    moved = re.sub(r"(?m)^ +(\d+) ", lambda m: f"{new.get(int(m[1]), m[1])} ", orbitals)
    return f"{head}[MO]{moved}"


DIALECTS = {
    "sparse": without_small_coefficients,
    "sp": with_sp_shells,
    "fortran": lambda t: re.sub(
        r"-?\d\.\d{6,}(e-\d+)?", lambda m: f"{float(m[0]):.13E}".replace("E", "D"), t
    ),
    "upper case": str.upper,
    "blank lines": lambda t: t.replace("\n", "\n\n"),
    "numbered atoms": lambda t: re.sub(r"(?m)^([OH])   (\d)", r"\1\2   \2", t),
    "no spin, odd symmetry": lambda t: t.replace(" Spin= Alpha\n", "").replace(
        "Sym= A", "Sym= 1[a]"
    ),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_of_molden(dialect, tmp_path):
    mf, path = solved("hartree-fock"), tmp_path / "dialect.molden"
    with open(saved(mf, tmp_path)) as stream:
        text = stream.read()
    path.write_text(DIALECTS[dialect](text))
    assert path.read_text() != text
    assert ours(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("section", "cores"),
    [("[core]\n1 : 28", 28), ("[Pseudo]\nI 1 25", 28), ("[Nval]\nI 25", 28), ("", None)],
)
def test_core_potentials_beside_a_whole_nuclear_charge(section, cores, tmp_path):
    with open(saved(solved("core"), tmp_path)) as stream:
        text = stream.read().replace("I   1   25", "I   1   53")
    (tmp_path / "a").write_text(text.replace("[core]\n1 : 28", section))
    assert read_wavefunction(tmp_path / "a").cores == {"I": cores}
    assert read_wavefunction(tmp_path / "a", ecp="def2-svp").charge == 0


def test_missing_electrons_are_refused_and_doubtful_files_get_a_warning(tmp_path):
    mf, path = solved("hartree-fock"), str(tmp_path / "a.molden")
    refused, doubted = partial(pytest.raises, ValueError), partial(pytest.warns, UserWarning)
    for coefficients, occupations, outcome, cause in (
        (mf.mo_coeff, mf.mo_occ / 2, refused, "one spin are missing"),
        (mf.mo_coeff, mf.mo_occ * 0.98, refused, "add up to 9.8"),
        (mf.mo_coeff, mf.mo_occ * 0.998, doubted, "Weakly occupied"),
        (mf.mo_coeff.round(3), mf.mo_occ, doubted, "more digits"),
    ):
        molden.from_mo(mf.mol, path, coefficients, occ=occupations)
        with outcome(match=cause):
            read_wavefunction(path)


def test_a_checkpoints_text_is_not_run(tmp_path):
    mf = solved("hartree-fock")
    path, mark = saved(mf, tmp_path, "chk"), tmp_path / "ran"
    with h5py.File(path, "r+") as file:
        mol = json.loads(file.pop("mol")[()]) | {"atom": f"open({str(mark)!r}, 'w')"}
        file["mol"] = json.dumps(mol)
    assert read_wavefunction(path).electrons == 10 and not mark.exists()


def test_checkpoints_that_we_cannot_use(tmp_path):
    mf = solved("hartree-fock")
    with pytest.raises(ValueError, match="generalised"):
        read_wavefunction(saved(mf.to_ghf(), tmp_path, "chk"))
    lib.chkfile.save_mol(mf.mol, str(tmp_path / "bare"))
    with pytest.raises(ValueError, match="no orbitals"):
        read_wavefunction(tmp_path / "bare")
    (tmp_path / "cut").write_bytes((tmp_path / "bare").read_bytes()[:3000])
    with pytest.raises(ValueError, match=r"cut: .*cut short"):
        read_wavefunction(tmp_path / "cut")


@pytest.mark.parametrize("case", CASES)
def test_acii_on_a_file_is_acii_on_its_scf_object(case, tmp_path, capsys):
    mf = solved(case)
    expected = acii(mf, grid_level=1)
    ecp = ["--ecp", "def2-svp"] * (case == "core")
    routes = [saved(mf, tmp_path), *ecp], [saved(mf, tmp_path, "chk")]
    capsys.readouterr()  # PySCF has said that hydrogen has no core potential
    for arguments in routes:
        found = printed(capsys, "acii", *arguments, "--grid-level", 1)
        assert found["orbitals"] == ("hf" if expected.orbitals == "hf" else "kohn-sham")
        assert found["total"]["genisi2"] == pytest.approx(expected.e_tot, abs=1e-6)
        assert found["ingredients"] == pytest.approx(expected.ingredients, abs=1e-6)


def test_acii_finds_oep_orbitals_in_a_files_basis_from_its_occupied_ones(tmp_path):
    mf, path = solved("cartesian"), str(tmp_path / "a.molden")
    molden.from_mo(mf.mol, path, mf.mo_coeff[:, :5], occ=mf.mo_occ)
    with pytest.raises(ValueError, match=r"5 orbitals of 19.*--orbitals oepx"):
        acii(path)
    expected = acii(mf.mol, grid_level=1).e_tot
    assert acii(path, orbitals="oepx", grid_level=1).e_tot == pytest.approx(expected, abs=1e-6)


def test_acii_does_not_trust_a_files_levels(tmp_path):
    mf, path = solved("cartesian"), str(tmp_path / "a.molden")
    for levels in (None, 0 * mf.mo_energy, 27.2114 * mf.mo_energy):
        molden.from_mo(mf.mol, path, mf.mo_coeff, ene=levels, occ=mf.mo_occ)
        with pytest.raises(ValueError, match="not the levels of these orbitals"):
            acii(path)
    with pytest.raises(ValueError, match="restricted but not Hartree"):
        acii(saved(dft.ROKS(gto.M(atom="Li", basis="6-31g", spin=1, verbose=0)).run(), tmp_path))
    with pytest.warns(UserWarning, match="relativistic"):
        acii(saved(scf.RHF(mf.mol).x2c().run(), tmp_path), grid_level=0)
    with pytest.raises(ValueError, match="28 electrons of I, and lanl2dz for 46"):
        read_wavefunction(saved(solved("core"), tmp_path), ecp="lanl2dz")


def test_an_interaction_from_three_files(tmp_path, capsys):
    atoms = ("He 0 0 0; He 0 0 1.5", "He 0 0 0; ghost-He 0 0 1.5", "ghost-He 0 0 0; He 0 0 1.5")
    whole, *parts = runs = [scf.RHF(gto.M(atom=a, basis="cc-pvdz", verbose=0)).run() for a in atoms]
    paths = [str(tmp_path / f"{k}.molden") for k in range(3)]
    for mf, path in zip(runs, paths, strict=True):
        molden.from_scf(mf, path)
    found = printed(capsys, "acii", paths[0], "--model", "spl2", "--fragments", *paths[1:])
    expected = acii_interaction(whole, parts, model="spl2").e_int
    assert found["interaction"]["spl2"] == pytest.approx(expected, abs=1e-8)
    assert "is for an XYZ file" in cli(capsys, "acii", paths[0], "--basis", "sto-3g")[2]
