"""Doubts about a density, and the two repairs. No sound file may set off a warning."""

import numpy as np
import pytest
from pyscf import dft, gto
from pyscf.tools import cubegen

from acii_xc import evaluate_file

pytestmark = pytest.mark.filterwarnings("error")

R = np.geomspace(1e-5, 25, 600)
ZETA = 27 / 16
HELIUM = 2 * ZETA**3 / np.pi * np.exp(-2 * ZETA * R)
TAU = ZETA**2 * HELIUM / 2


def radial(folder, digits=17, xc="mgga_x_tpss", **columns):
    table = np.column_stack([R, *columns.values()])
    np.savetxt(folder / "a.txt", table, f"%.{digits - 1}e", header=" ".join(["r", *columns]))
    return evaluate_file(folder / "a.txt", xc)


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"rho": -HELIUM, "tau": TAU}, "may not be a density"),
        ({"rho": 4 * np.pi * R**2 * HELIUM}, "radial distribution"),
        ({"rho": HELIUM, "tau": -TAU}, "tau falls to"),
        ({"rho": HELIUM, "tau": TAU / 2}, "50% short of its lower bound"),
        ({"rho": HELIUM, "tau": 2 * TAU}, "may lack the ½"),
        ({"rho": HELIUM, "grad": -HELIUM}, "away from the slope"),
        ({"rho": HELIUM, "w": -R}, "wrong sign"),
        ({"rho": HELIUM, "w": R, "sigma": -HELIUM}, "sigma is negative"),
    ],
)
def test_doubts_about_a_table(columns, doubt, tmp_path):
    with pytest.warns(UserWarning, match=doubt):
        radial(tmp_path, xc="lda_x", **columns)


@pytest.mark.parametrize("digits", [4, 5, 6, 8, 11, 17])
@pytest.mark.parametrize("gradient", [{}, {"grad": -2 * ZETA * HELIUM}])
def test_rounding_does_not_move_yukx2_of_one_orbital(digits, gradient, tmp_path):
    found = radial(tmp_path, digits, "yukx2", rho=HELIUM, tau=TAU, **gradient)
    assert found.energies["yukx2"] == pytest.approx(-5 / 8 * ZETA, abs=max(10.0**-digits, 1e-6))
    assert digits == 17 or "one orbital" in found.notes[0]


def test_only_a_spin_with_one_orbital_is_repaired(tmp_path):
    outer = (1 - R / 2) ** 2 * np.exp(-R) / (8 * np.pi)  # the 2s of hydrogen
    kinetic = (1 - R / 4) ** 2 * np.exp(-R) / (16 * np.pi)
    up = {"rho_up": HELIUM / 2 + outer, "tau_up": TAU / 2 + kinetic}
    found = radial(tmp_path, 6, **up, rho_down=HELIUM / 2, tau_down=TAU / 2)
    assert "of spin down" in found.notes[0]
    assert found.grid.inputs["tau"][:, 0] == pytest.approx(up["tau_up"], rel=1e-5)
    with pytest.warns(UserWarning, match="yukx2 takes the sixth root"):
        radial(tmp_path, 6, "yukx2", **up, rho_down=HELIUM / 2, tau_down=TAU / 2)
    # Correlation raises the τ of two electrons by about a percent, and of a heavy ion by far less.
    assert not radial(tmp_path, 6, rho=HELIUM, tau=1.001 * TAU).notes


@pytest.fixture(scope="module")
def water():
    atoms = "O 0 0 0.1173; H 0 0.7572 -0.4692; H 0 -0.7572 -0.4692"
    kinds = {"all": {"basis": "sto-3g"}, "valence": {"basis": "gth-szv", "pseudo": "gth-pade"}}
    return {k: dft.RKS(gto.M(atom=atoms, verbose=0, **own)).run() for k, own in kinds.items()}


@pytest.mark.filterwarnings("ignore:Function int")
def test_cubes_of_water(water, tmp_path):
    path, valence, whole = str(tmp_path / "a.cube"), water["valence"], water["all"]
    cubegen.density(valence.mol, path, valence.make_rdm1(), 40, 40, 40, margin=4.5)
    found = evaluate_file(path, "lda_x+libxc:lda_c_vwn", isolated=True)
    assert list(found.energies.values()) == pytest.approx([valence.scf_summary["exc"]], abs=2e-3)
    cube = cubegen.Cube(valence.mol, 40, 40, 40, margin=4.5)
    basis = dft.numint.eval_ao(valence.mol, cube.get_coords(), deriv=1)
    tau = dft.numint.eval_rho(valence.mol, basis, valence.make_rdm1(), xctype="MGGA")[-1]
    cube.write(tau.reshape(40, 40, 40), str(tmp_path / "tau.cube"))
    assert not evaluate_file(path, isolated=True, tau=tmp_path / "tau.cube").notes
    cubegen.density(valence.mol, path, valence.make_rdm1(), 25, 25, 25, margin=2)
    with pytest.warns(UserWarning, match="The box may cut it off"):
        evaluate_file(path, "lda_x", isolated=True)
    cubegen.mep(whole.mol, path, whole.make_rdm1(), 10, 10, 10)
    with pytest.warns(UserWarning, match="may not be a density|another quantity"):
        evaluate_file(path, "lda_x")

    # Scaled to the right count, so that only the cores can give it away.
    cube = cubegen.Cube(whole.mol, 30, 30, 30)
    rho = cubegen.density(whole.mol, path, whole.make_rdm1(), 30, 30, 30)
    for scale in (1, 10 / (rho.sum() * np.linalg.det(cube.box) / 29**3)):
        cube.write(scale * rho, path)
        with pytest.warns(UserWarning, match="too far apart for the cores"):
            evaluate_file(path, "lda_x", isolated=True)


def silicon(folder, counts, title="a cell", shift=0.0, scale=1.0, atom="14 14 0 0 0", depth=0.2):
    """Four valence electrons in a cubic cell of 12 steps."""
    x, y, z = np.meshgrid(*(2 * np.pi * (np.arange(n) + shift) / 12 for n in counts), indexing="ij")
    rho = scale * 4 / 216 * (1 + depth * (np.cos(x) + np.cos(y) + np.cos(z)))
    axes = "\n".join(
        f"{n} {' '.join(map(str, row))}" for n, row in zip(counts, np.eye(3) / 2, strict=True)
    )
    header = f"{title}\n\n1 0 0 0\n{axes}\n{atom}"
    np.savetxt(folder / "a.cube", rho.reshape(-1, counts[2]), header=header, comments="")
    return folder / "a.cube"


@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ((13, 13, 13), {"title": "Cube file written by castep2cube"}),
        ((13, 13, 13), {}),
        ((12, 13, 12), {}),
        ((13, 13, 13), {"atom": "0 0 0 0 0"}),
    ],
)
def test_repeated_planes_are_dropped_with_a_note(counts, options, tmp_path):
    expected = evaluate_file(silicon(tmp_path, (12, 12, 12)), "gga_x_pbe")
    found = evaluate_file(silicon(tmp_path, counts, **options), "gga_x_pbe")
    assert found.energies == pytest.approx(expected.energies, rel=1e-12)
    assert "repeats the first" in found.notes[0] and not expected.notes


@pytest.mark.parametrize("atom", ["14 14 0 0 0", "0 0 0 0 0"])
@pytest.mark.parametrize("options", [{"shift": 0.5}, {"depth": 0}])
def test_planes_that_are_equal_by_symmetry_are_kept(atom, options, tmp_path):
    found = evaluate_file(silicon(tmp_path, (12, 12, 12), atom=atom, **options), "lda_x")
    assert found.electrons == pytest.approx(4) and not found.notes


def test_a_cube_per_cubic_angstrom(tmp_path):
    path = silicon(tmp_path, (12, 12, 12), scale=0.529177211**-3)
    with pytest.warns(UserWarning, match="per cubic ångström: see --density-unit"):
        evaluate_file(path, "lda_x")
    assert evaluate_file(path, "lda_x", density_unit="angstrom").electrons == pytest.approx(4)
