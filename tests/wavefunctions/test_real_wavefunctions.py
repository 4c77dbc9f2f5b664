"""The files of real programs that come with qc-iodata. They are read where it installs them."""

import re
import warnings
from pathlib import Path

import iodata
import numpy as np
import pytest
from iodata.overlap import compute_overlap
from support import cli, printed
from support.saving import SAVED_AS

from acii_xc import evaluate_file
from acii_xc.pyscf import acii, read_wavefunction
from acii_xc.pyscf.wavefunctions import through_iodata

DATA = Path(iodata.__file__).parent / "test" / "data"
ENDINGS = (".molden", ".molden.input", ".fchk", ".wfn", ".wfx", ".mkl", ".mwfn", ".cp2k.out")
FILES = sorted(path.name for path in DATA.iterdir() if path.name.endswith(ENDINGS))
REFUSED = {
    r"h_.only_.*cfour": "none of its orbitals is occupied",
    r"methanol_g16": "holds no orbitals",
    r"h2o_error": "never closed",
}
DOUBTED = {
    "cah110_hf_sto3g_g09.wfn": "add up to 1, and its nuclear charges to 130",
    "lih_cation_fci.wfn": "open shell",
    "water_wrong_spinmult.mkl": "4 electrons are unpaired",
}
CHARGES = {"cah110": 129, "li2.m": 1, "li_h": 1, "lih_cation": 1, "atom_om2": -2, "water_wrong": 2}
PBE = "gga_x_pbe+gga_c_pbe"


def by_start(table, name, default=None):
    return next((value for start, value in table.items() if re.match(start, name)), default)


def test_there_are_over_a_hundred():
    assert len(FILES) > 100


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.full] * n.startswith("cah110")) for n in FILES]
)
def test_each_file_holds_its_electrons(name):
    if cause := by_start(REFUSED, name):
        with pytest.raises(ValueError, match=f"{name}: .*{cause}"):
            read_wavefunction(DATA / name)
        return
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = evaluate_file(DATA / name, "TPSS-ACSC", grid_level=2, progress=False)
    assert [DOUBTED.get(name, "no doubt") in str(w.message) for w in caught] == [True] * (
        name in DOUBTED
    )
    assert found.wavefunction.charge == by_start(CHARGES, name, 0)
    assert found.electrons == pytest.approx(round(found.wavefunction.electrons), abs=5e-4)
    assert -3 * found.electrons - 4 < found.energies["TPSS-ACSC"] < -0.1 * found.electrons


@pytest.mark.parametrize(
    ("names", "margin"),
    [
        ("nh3_orca.molden nh3_psi4.molden nh3_molpro2012.molden nh3_turbomole.molden", 1e-5),
        ("orca_cuh_cc_pvqz_pure.molden psi4_cuh_cc_pvqz_pure.molden", 1e-4),
        ("he_spdfgh_orbital.fchk he_spdfgh_orbital.wfn", 1e-7),
        ("lih_cation_rohf.wfn lih_cation_rohf.wfx", 1e-7),
        ("li2.mkl li2.molden.input", 1e-6),
        ("ch3_hf_sto3g.fchk ch3_hf_sto3g_fchk_multiwfn3.7.mwfn", 1e-7),
    ],
)
def test_one_calculation_from_several_programs(names, margin):
    found = [evaluate_file(DATA / name, grid_level=1).energies for name in names.split()]
    assert all(other == pytest.approx(found[0], abs=margin) for other in found[1:])


@pytest.mark.parametrize("name", ["o2_uhf.wfn", "lif_fci.wfn", "water_sto3g_hf.wfx"])
def test_tau_gives_the_kinetic_energy_of_the_files_virial_ratio(name):
    stated = iodata.load_one(str(DATA / name))
    found = evaluate_file(DATA / name, "lda_x", grid_level=4)
    kinetic = np.sum(found.weights @ found.grid.inputs["tau"])
    assert kinetic == pytest.approx(stated.energy / (1 - stated.extra["virial_ratio"]), rel=2e-5)


@pytest.mark.parametrize(
    ("name", "density"),
    [
        ("monosilicic_acid_hf_lan.fchk", None),
        ("water_dimer_ghost.fchk", "scf"),
        ("2h-azirine-mp2.fchk", "correlated"),
        ("2h-azirine-cc.fchk", "correlated"),
    ],
)
def test_the_density_gives_gaussians_dipole(name, density):
    stated = iodata.load_one(str(DATA / name))
    found = evaluate_file(DATA / name, "lda_x", density=density)
    electrons = [found.weights * found.grid.density @ found.grid.positions[x] for x in "xyz"]
    dipole = stated.atcorenums @ stated.atcoords - electrons
    assert dipole == pytest.approx(stated.moments[1, "c"], abs=2e-4)


def test_the_user_is_told_which_density_and_may_choose(capsys):
    arguments = ["eval", DATA / "nitrogen-cc.fchk", "--xc", "lda_x"]
    assert "SCF density was used. --density correlated takes its CC" in cli(capsys, *arguments)[1]
    scf, cc = (printed(capsys, *arguments, *more) for more in ([], ["--density", "correlated"]))
    assert (scf["density"], cc["density"], cc["unpaired"]) == ("scf", "correlated", 1)
    assert cc["energies"] != pytest.approx(scf["energies"], abs=1e-3)
    with pytest.raises(ValueError, match="no correlated density"):
        read_wavefunction(DATA / "h2o_sto3g.fchk", "correlated")


@pytest.mark.parametrize("name", ["nh3_molden_pure.molden", "h_gonly_cart_cfour.molden"])
@pytest.mark.filterwarnings("ignore:Corrected for")
def test_our_overlap_is_iodatas(name):
    data = iodata.load_one(str(DATA / name))
    expected = compute_overlap(data.obasis, data.atcoords)
    assert through_iodata.overlap(data.obasis, data.atcoords) == pytest.approx(expected, abs=1e-12)


SAMPLES = [
    "h2o.molden.input",
    "nitrogen-mp2.fchk",
    "lih_cation_uhf.wfn",
    "lih_cation_uhf.wfx",
    "h2_sto3g.mkl",
    "ch3_hf_sto3g_fchk_multiwfn3.7.mwfn",
]


def matrices(path):
    return np.array([own.matrix() for own in read_wavefunction(path).spins])


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved_or_named(name, tmp_path):
    for how, save in SAVED_AS.items():
        (tmp_path / how).write_bytes(save((DATA / name).read_text()))
        assert np.array_equal(matrices(tmp_path / how), matrices(DATA / name)), how


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_cut_file_is_refused_or_doubted_or_still_has_its_whole_density(name, tmp_path):
    text, whole, refused = (DATA / name).read_text(), matrices(DATA / name), 0
    for end in np.random.default_rng(0).integers(1, len(text), 25):
        (tmp_path / name).write_text(text[:end])
        try:
            found = matrices(tmp_path / name)
        except (ValueError, UserWarning) as error:
            assert str(tmp_path / name) in str(error) and "tidied" not in str(error)
            refused += 1
        else:
            assert found == pytest.approx(whole, abs=1e-6), end
    assert refused > 5


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("h2o_sto3g.fchk", r"(Number of electrons +I +)10", r"\g<1>12", "says that there are 12"),
        ("h2o_sto3g.fchk", r"(Charge +I +)0", r"\g<1>1", "its nuclei have 9"),
        ("water_sto3g_hf.wfx", r"(<Number of Electrons>\s+)10", r"\g<1>8", "there are 8"),
        ("h2_sto3g.mkl", r"2\.0000000", "1.0000000", "its nuclei have 2"),
        ("h2o_sto3g.wfn", r"0\.42273517", "0.62273517", "not orthonormal"),
        ("h2o.molden.input", r"Occup= *2", "Occup= 3", "occupations run from 0 to 3"),
        ("h2o.molden.input", r"(Occup=.*\s+1 ) *\S+", r"\g<1>0.5", "not orthonormal"),
    ],
)
def test_a_file_that_contradicts_itself_is_refused(name, old, new, cause, tmp_path):
    text, count = re.subn(old, new, (DATA / name).read_text(), count=1)
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=cause):
        read_wavefunction(tmp_path / name)
    assert count == 1


def test_coordinates_that_touch_in_a_wfn():
    with pytest.warns(UserWarning, match="add up to 1"):
        found = read_wavefunction(DATA / "cah110_hf_sto3g_g09.wfn").mol.atom_coords()
    expected = read_wavefunction(DATA / "cah110_hf_sto3g_g09.wfx").mol.atom_coords()
    assert found == pytest.approx(expected, abs=1e-7)


def test_a_wfx_with_a_model_of_its_cores(tmp_path):
    tag, inner = "Additional Electron Density Function (EDF)", "Number of EDF Primitives"
    model = f"\n<{tag}>\n<{inner}>\n1\n</{inner}>\n</{tag}>\n"
    (tmp_path / "a.wfx").write_text((DATA / "water_sto3g_hf.wfx").read_text() + model)
    assert np.array_equal(matrices(tmp_path / "a.wfx"), matrices(DATA / "water_sto3g_hf.wfx"))
    assert "EDF" in read_wavefunction(tmp_path / "a.wfx").notes[0]


@pytest.mark.parametrize(
    "name", ["water_ccpvdz_pure_hf_g03.fchk", "ch3_hf_sto3g.fchk", "ch3_rohf_sto3g_g03.fchk"]
)
def test_acii_finds_gaussians_hartree_fock_energy(name):
    result = acii(DATA / name, "spl2", grid_level=0)
    assert result.orbitals == "hf"
    assert result.e_ref == pytest.approx(iodata.load_one(str(DATA / name)).energy, abs=1e-6)


def test_acii_agrees_between_pure_and_cartesian_writers():
    names = ("orca", "molpro2012", "turbomole")
    first, *others = (acii(DATA / f"nh3_{name}.molden", "spl2", grid_level=0) for name in names)
    assert [other.e_tot for other in others] == pytest.approx([first.e_tot] * 2, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("h2o_sto3g.wfn", "all the virtual ones"),
        ("orca_zn_cc_pvqz_pure.molden", "17 orbitals of 104"),
        ("be_cisd_321g_psi4_singlet.molden", "natural orbitals"),
        ("monosilicic_acid_hf_lan.fchk", "core potential of Si.*--ecp"),
    ],
)
def test_acii_says_what_a_file_lacks(name, cause):
    with pytest.raises(ValueError, match=cause):
        acii(DATA / name)
