"""PySCF's orbitals, rewritten in the habits of other programs, against PySCF's own energy."""

import math
import re

import numpy as np
import pytest
from pyscf import gto, scf
from pyscf.pbc import dft as pbc_dft
from pyscf.pbc import gto as pbc_gto
from pyscf.tools import molden
from support.molecules import BENT_WATER, molecule
from support.wavefunctions import our_energy, pyscfs_energy

from acii_xc import evaluate_file
from acii_xc.pyscf import acii, read_wavefunction

pytestmark = pytest.mark.filterwarnings("error")
HYDROXIDE = {"atoms": "O 0 0 0; H 0.3 0.4 0.8", "charge": -1}


def as_text(mol, path, coefficients, occupations, spin="Alpha"):
    with path.open("w") as stream:
        molden.header(mol, stream)
        stream.write("[MO]\n" * (spin == "Beta"))
        molden.orbital_coeff(mol, stream, coefficients, spin, occ=occupations)
    return path.read_text()


def with_weights(text, changed):
    """`changed` gives a primitive's weight from its l, its exponent and its old weight."""
    head, basis, orbitals = re.split(r"\[GTO\]|\[MO\]", text)
    lines, ell = [], 0
    for words in map(str.split, basis.splitlines()):
        if len(words) == 3:
            ell = "spdfg".index(words[0])
        elif len(words) == 2 and words[1] != "0":
            words[1] = repr(changed(ell, *map(float, words)))
        lines.append(" ".join(words))
    return "{}[GTO]{}\n[MO]{}".format(head, "\n".join(lines), orbitals)


def odd_factorials(cartesian):
    """(2a−1)!! (2b−1)!! (2c−1)!! for each function x^a y^b z^c."""
    powers = ([name.count(axis) for axis in "xyz"] for *_, name in cartesian.ao_labels(fmt=False))
    return np.array([math.prod(math.prod(range(1, 2 * k, 2)) for k in own) for own in powers])


@pytest.mark.parametrize("options", [{}, HYDROXIDE, {"atoms": "Li", "charge": 1}])
def test_qchem_lists_one_spin_of_a_closed_shell(options, tmp_path):
    mf, path = scf.RHF(molecule(**options, basis="cc-pvdz")).run(), tmp_path / "a.molden"
    text = as_text(mf.mol, path, mf.mo_coeff, mf.mo_occ / 2)
    path.write_text(re.sub("Sym=.*", "Sym=X", text))
    assert read_wavefunction(path).electrons == mf.mol.nelectron
    assert our_energy(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-7)


@pytest.mark.parametrize("norm", [1, 1.7])
def test_cfour_scales_its_cartesian_functions_and_may_not_normalise(norm, tmp_path):
    basis = {"O": "cc-pvtz", "H": "cc-pvdz"}
    mf, path = scf.RHF(molecule(basis=basis)).run(), tmp_path / "MOLDEN"
    cartesian = molecule(basis=basis, cart=True)
    orbitals = mf.mol.cart2sph_coeff() @ mf.mo_coeff / np.sqrt(odd_factorials(cartesian))[:, None]
    text = as_text(cartesian, path, orbitals, mf.mo_occ / 2)
    text = with_weights(text, lambda ell, _, weight: weight * norm ** (ell + 1))
    path.write_text(text.replace("[GTO]", "[Molden Format]\n[GTO]"))
    assert our_energy(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-7)


def test_orca_includes_the_norms_of_primitives_and_has_other_signs(tmp_path):
    mf = scf.RHF(molecule(basis={"O": "cc-pvtz", "H": "6-31g"})).run()
    signs = [-1 if label.strip().endswith(("f-3", "f+3")) else 1 for label in mf.mol.ao_labels()]
    assert signs.count(-1) == 2
    path = tmp_path / "a.molden.input"
    text = as_text(mf.mol, path, mf.mo_coeff * np.array(signs)[:, None], mf.mo_occ)
    path.write_text(with_weights(text, lambda ell, a, weight: weight * float(gto.gto_norm(ell, a))))
    assert our_energy(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-8)


def test_molpro_repeats_the_molecule_for_the_second_spin(tmp_path):
    mf, path = scf.UHF(molecule("N 0 0 0; H 0 0 1.04", spin=2)).run(), tmp_path / "a.molden"
    spins = zip(mf.mo_coeff, mf.mo_occ, ("Alpha", "Beta"), strict=True)
    up, down = (as_text(mf.mol, path, *own) for own in spins)
    with pytest.raises(ValueError, match="beta orbitals alone"):
        read_wavefunction(path)
    path.write_text(up + down)
    assert our_energy(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-8)
    path.write_text(up + down.replace("1.965", "1.975"))
    with pytest.raises(ValueError, match="a second molecule"):
        read_wavefunction(path)


def test_orbitals_of_no_convention_are_refused(tmp_path):
    mf, path = scf.RHF(molecule(basis="cc-pvdz")).run(), tmp_path / "a.molden"
    as_text(mf.mol, path, mf.mo_coeff[::-1], mf.mo_occ)
    with pytest.raises(ValueError, match="not orthonormal in any convention"):
        read_wavefunction(path)


def with_cell(text, vectors):
    rows = "".join(" ".join(map(str, vector)) + "\n" for vector in vectors)
    return text.replace("[Atoms]", f"[Cell] AU\n{rows}[Atoms]")


@pytest.mark.filterwarnings("ignore::UserWarning:pyscf")
def test_a_crystal_at_the_gamma_point(tmp_path):
    cell = pbc_gto.M(
        atom="H 0 0 0; H 0.2 0.1 0.75", a=[[3, 0, 0], [0.5, 3, 0], [0, 0, 2.6]], basis="gth-dzv"
    )
    cell.build(pseudo="gth-pbe", mesh=[31] * 3, verbose=0)
    mf, path = pbc_dft.RKS(cell, xc="pbe").run(), tmp_path / "a.molden"
    text = as_text(cell.to_mol(), path, mf.mo_coeff, mf.mo_occ)
    with pytest.raises(ValueError, match="periodic cell that it does not give"):
        read_wavefunction(path)
    path.write_text(with_cell(text, cell.lattice_vectors()))
    grid = pbc_dft.gen_grid.UniformGrids(cell).set(mesh=[51] * 3)
    expected = mf._numint.nr_rks(cell, grid, "tpss", mf.make_rdm1())[1]
    found = evaluate_file(path, "TPSS", grid_level=4)
    assert found.energies["TPSS"] == pytest.approx(expected, abs=2e-5)
    assert any("for one cell" in note for note in found.notes)
    for refused in (lambda: evaluate_file(path, "PBE0"), lambda: acii(path)):
        with pytest.raises(ValueError, match="periodic cell"):
            refused()


def test_a_molecule_in_a_box_without_images(tmp_path):
    mf, path = scf.RHF(molecule()).run(), tmp_path / "a.molden"
    path.write_text(with_cell(as_text(mf.mol, path, mf.mo_coeff, mf.mo_occ), 7 * np.eye(3)))
    assert our_energy(path) == pytest.approx(pyscfs_energy(mf.mol, mf.make_rdm1()), abs=1e-8)


@pytest.mark.parametrize("ghosts", ["ghost-Ne 0 0 3", "ghost-F 0 0 2.8; ghost-H 0 0 1.9"])
def test_ghosts_that_are_listed_with_their_charge(ghosts, tmp_path):
    mf, path = scf.RHF(molecule(f"{BENT_WATER}; {ghosts}")).run(), tmp_path / "a.molden"
    molden.from_scf(mf, str(path))
    listed = r"(?im)^ghost-(\w+) +(\d) +0"
    path.write_text(re.sub(listed, lambda m: f"{m[1]} {m[2]} {gto.charge(m[1])}", path.read_text()))
    with pytest.warns(UserWarning, match="taken for ghosts"):
        assert acii(path, "spl2", grid_level=0).e_ref == pytest.approx(mf.e_tot, abs=1e-6)


@pytest.mark.parametrize(("symbol", "label"), [("H", "HG1"), ("H", "HE"), ("O", "OS")])
def test_the_atomic_number_outranks_the_label(symbol, label, tmp_path):
    mf, path = scf.RHF(molecule()).run(), tmp_path / "a.molden"
    text = as_text(mf.mol, path, mf.mo_coeff, mf.mo_occ)
    path.write_text(text.replace(f"\n{symbol}   ", f"\n{label}   "))
    found = read_wavefunction(path)
    assert (found.mol.elements, found.cores) == (["O", "H", "H"], {})
