"""Densities that ASE writes for VASP and XCrySDen, against a closed form on our own grid."""

import re

import numpy as np
import pytest
from ase import Atoms
from ase.calculators.vasp import VaspChargeDensity
from ase.io import write
from ase.units import Bohr
from support.saving import SAVED_AS

from acii_xc import PeriodicGrid, evaluate, evaluate_file
from acii_xc.formats import read_grid

pytestmark = pytest.mark.filterwarnings("error")

CELL = np.array([[3.0, 0.2, 0], [0.4, 3.5, 0], [0, 0.3, 4]])
ATOMS = Atoms("Si", cell=CELL, pbc=True)
SHAPE = (6, 7, 9)
X, Y, Z = 2 * np.pi * np.indices(SHAPE) / np.reshape(SHAPE, (3, 1, 1, 1))
TOTAL = 4 / ATOMS.get_volume() * (1 + 0.3 * np.cos(X + 1) + 0.2 * np.sin(Y + Z))  # per Å³
SPIN = TOTAL * (0.3 + 0.2 * np.cos(Z))
PAW = "augmentation occupancies   1   3\n  0.1 0.2 0.3\n"


def expected(rho):
    return evaluate("gga_x_pbe", PeriodicGrid(CELL / Bohr, SHAPE), rho * Bohr**3).energy


def energy(path, **options):
    return evaluate_file(path, "gga_x_pbe", **options).energies["gga_x_pbe"]


def chgcar(path, totals=(TOTAL,), spins=(), form="chgcar", paw=PAW):
    file = VaspChargeDensity(None)
    file.atoms, file.chg, file.chgdiff = [ATOMS] * len(totals), list(totals), list(spins)
    file.aug = file.augdiff = paw
    file.write(str(path), format=form)
    return path


def test_a_chgcar_with_and_without_spin(tmp_path):
    found = evaluate_file(chgcar(tmp_path / "CHGCAR"), "gga_x_pbe")
    assert found.energies["gga_x_pbe"] == pytest.approx(expected(TOTAL), rel=1e-8)
    assert "PAW pseudo-density, and not the all-electron" in found.notes[0]
    polarized = expected(np.stack([TOTAL + SPIN, TOTAL - SPIN], axis=-1) / 2)
    for paw in (PAW, PAW + " 0.6000E+00\n", ""):
        path = chgcar(tmp_path / "CHGCAR", spins=[SPIN], paw=paw)
        assert energy(path) == pytest.approx(polarized, rel=1e-8)

    head, counts, rest = re.split(
        r"(?m)^( +6 +7 +9\s*\n)(?![\s\S]* 6 +7 +9)", chgcar(path, spins=[SPIN / 3**0.5]).read_text()
    )
    path.write_text(head + 3 * (counts + rest))  # the same moment, along the diagonal
    assert energy(path) == pytest.approx(polarized, rel=1e-8)


def test_a_chg_of_several_steps_and_one_without_elements(tmp_path):
    found = evaluate_file(chgcar(tmp_path / "CHG", [TOTAL / 2, TOTAL], form="chg"), "gga_x_pbe")
    assert found.energies["gga_x_pbe"] == pytest.approx(expected(TOTAL), rel=1e-4)
    assert "2 steps" in found.notes[1]
    lines = chgcar(tmp_path / "CHGCAR").read_text().splitlines(keepends=True)
    (tmp_path / "old").write_text("".join(["\n", *lines[1:5], *lines[6:]]))
    assert energy(tmp_path / "old") == pytest.approx(expected(TOTAL), rel=1e-8)


def test_vasps_other_files_are_refused(tmp_path):
    with pytest.raises(ValueError, match="LOCPOT, which holds a potential"):
        read_grid(chgcar(tmp_path / "LOCPOT"))
    write(tmp_path / "POSCAR", ATOMS)
    with pytest.raises(ValueError, match=r"POSCAR\. It holds no density"):
        read_grid(tmp_path / "POSCAR")


def xsf(path, values, atoms=ATOMS, **options):
    write(path, atoms, data=values, **options)
    return path


CLOSED = np.pad(TOTAL, (0, 1), "wrap")


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (CLOSED, {"span_vectors": CELL}),
        (CLOSED * Bohr**3, {"span_vectors": CELL}),
        (TOTAL, {"span_vectors": CELL}),
        (TOTAL, {"span_vectors": CELL * (1 - 1 / np.c_[list(SHAPE)])}),
        (TOTAL, {}),
    ],
    ids=["standard", "per bohr³", "open", "short of the cell", "as ASE writes"],
)
def test_the_ways_that_an_xsf_grid_covers_its_cell(values, options, tmp_path):
    assert energy(xsf(tmp_path / "a.xsf", values, **options)) == pytest.approx(
        expected(TOTAL), rel=2e-5
    )


def test_an_xsf_in_abinits_dialect_and_its_spin_density(tmp_path):
    path = xsf(tmp_path / "a.xsf", CLOSED, span_vectors=CELL)
    text = (
        path.read_text().replace("CRYSTAL", "DIM-GROUP\n3 1").replace("BEGIN_DATAGRID", "DATAGRID")
    )
    path.write_text(text.replace("BLOCK_DATAGRID_3D", "BLOCK_DATAGRID3D"))
    spin = xsf(tmp_path / "m.xsf", np.pad(SPIN, (0, 1), "wrap"), span_vectors=CELL)
    polarized = expected(np.stack([TOTAL + SPIN, TOTAL - SPIN], axis=-1) / 2)
    assert energy(path, spin_density=spin) == pytest.approx(polarized, rel=2e-5)


def test_an_xsf_of_a_molecule_and_one_whose_unit_does_not_show(tmp_path):
    r2 = np.sum((np.indices((21, 21, 21)) * 0.25 - 2.5) ** 2, axis=0)
    rho, helium = 2 * (2 / np.pi) ** 1.5 * np.exp(-2 * r2), Atoms("He", [[2.5] * 3])
    box = {"origin": (0, 0, 0), "span_vectors": 5 * np.eye(3)}
    found = evaluate_file(xsf(tmp_path / "a.xsf", rho, helium, **box), "lda_x")
    assert (found.kind, found.electrons) == ("isolated", pytest.approx(2, abs=1e-4))
    with pytest.warns(UserWarning, match="the atoms do not show it"):
        read_grid(xsf(tmp_path / "a.xsf", 0.7 * rho, helium, **box))


@pytest.mark.parametrize("name", ["CHGCAR", "a.xsf"])
def test_saved_in_other_ways_or_cut_short(name, tmp_path):
    path = tmp_path / name
    text = (xsf(path, TOTAL) if "xsf" in name else chgcar(path, spins=[SPIN], paw="")).read_text()
    clean = read_grid(path).inputs["rho"]
    for how, save in SAVED_AS.items():
        (tmp_path / how).write_bytes(save(text))
        assert np.array_equal(read_grid(tmp_path / how).inputs["rho"], clean), how
    for end in np.random.default_rng(0).integers(1, len(text) - 50, 30):
        path.write_text(text[:end])
        with pytest.raises(ValueError, match=f"^{path}: "):
            read_grid(path)


@pytest.mark.parametrize(("species", "electrons"), [("As H.75", 5.75), ("Ga_d/1a2b H1.25", 14.25)])
def test_a_chgcar_names_its_species_after_their_potentials(species, electrons, tmp_path):
    structure = f"slab\n-64\n1 0 0\n0 1 0\n0 0 1\n{species}\n1 1\nCartesian\n0 0 0\n0 0 .4\n"
    (tmp_path / "CHGCAR").write_text(f"{structure}\n3 3 3\n" + f" {electrons:.11E}\n" * 27)
    density = electrons / (4 / Bohr) ** 3
    uniform_gas = -0.75 * electrons * np.cbrt(3 * density / np.pi)
    assert energy(tmp_path / "CHGCAR") == pytest.approx(uniform_gas, rel=1e-8)
