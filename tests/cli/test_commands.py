import json
import re
import resource
import subprocess
import sys

import numpy as np
import pytest
from pyscf import dft, gto
from pyscf.tools import cubegen
from support import NAMES, ROOT, cli, random_points, run
from support.libxc_oracle import Libxc

from acii_xc import Functional, whole_functionals
from acii_xc.formats import WATER, read_grid


def test_list_and_info(capsys):
    first_words = [line.split()[0] for line in cli(capsys, "list")[1].splitlines()]
    assert first_words == NAMES + whole_functionals()
    listed = json.loads(cli(capsys, "list", "--json")[1])["functionals"]
    assert [entry["name"] for entry in listed] == NAMES
    assert "mu = 0.21951" in cli(capsys, "info", "tpss-acsc")[1]
    assert json.loads(cli(capsys, "info", "yukx1", "--json")[1])["inputs"] == ["rho", "y"]


def test_eval_defaults_to_acsc_on_water(capsys):
    status, text, _ = cli(capsys, "eval")
    assert status == 0
    for part in ("9.9999", "TPSS-ACSC", "ns a point", Functional("lda_x").isa):
        assert part in text


def test_energies_equal_libxcs(capsys):
    result = json.loads(cli(capsys, "eval", "--xc", "mgga_x_tpss", "gga_c_pbe", "--json")[1])
    water = np.load(WATER)
    for name, energy in result["energies"].items():
        zk = Libxc(name).compute(water["rho"], water["sigma"], water["tau"])["zk"]
        assert energy == pytest.approx(np.sum(water["weights"] * water["rho"] * zk), abs=1e-9)


def test_outputs_are_written_and_read_back(capsys, tmp_path):
    functional = Functional("mgga_x_tpss", "polarized", {"mu": 0.4})
    points = random_points(functional, 50)
    np.savez(tmp_path / "in.npz", weights=np.ones(50), **points)
    options = ["--xc", "mgga_x_tpss", "lda_x", "--param", "mu=0.4", "--order", "2"]
    assert cli(capsys, "eval", tmp_path / "in.npz", *options, "-o", tmp_path / "out.npz")[0] == 0
    written = np.load(tmp_path / "out.npz")
    assert written["format_version"] == 1
    for key, array in functional.compute(**points, order=2).items():
        assert np.array_equal(written[f"mgga_x_tpss.{key}"], array)
    result = json.loads(cli(capsys, "eval", tmp_path / "out.npz", "--json")[1])
    assert result["electrons"] == pytest.approx(points["rho"].sum())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["info", "tpss_acs"], "Did you mean 'TPSS-ACSC'"),
        (["eval", "missing.npz"], "missing.npz: No such file"),
        (["eval", "--param", "nu=1"], "unknown parameter 'nu'"),
        (["eval", "-o", "no/folder/out.npz"], "there is no folder"),
        (["eval", "-o", "out.cube"], "do not fill a cell"),
        (["eval", "-o", "out.xlsx"], "End it in .npz"),
        (["eval", "-o", "out.csv", "--field", "vro"], "Did you mean 'vrho'"),
        (["eval", "--isolated"], "in a cell"),
        (["eval", "--xc", "yukx1"], "needs y"),
        (["eval", WATER, "-o", WATER], "is the input"),
    ],
)
def test_mistakes(arguments, message, capsys):
    status, text, errors = cli(capsys, *arguments)
    assert status == 1 and not text and message in errors


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"weights": [1.0]}, "no 'rho', only weights"),
        ({"rho": np.ones((2, 5)), "weights": np.ones(5)}, "transpose"),
        ({"rho": [1.0, np.nan], "weights": [1, 1]}, "rho[1] is nan"),
        ({"rho": [1.0], "weights": [np.inf]}, "weights[0] is inf"),
        ({"rho": np.array([{}]), "weights": [1]}, "pickle"),
        ({"rho": [1.0], "weights": [1], "format_version": 2}, "newer"),
    ],
)
def test_bad_grids_leave_the_output_alone(arrays, message, capsys, tmp_path):
    np.savez(tmp_path / "in.npz", **arrays)
    (tmp_path / "out.npz").write_text("earlier")
    status, _, errors = cli(
        capsys, "eval", tmp_path / "in.npz", "--xc", "lda_x", "-o", tmp_path / "out.npz"
    )
    assert status == 1 and message in errors
    assert (tmp_path / "out.npz").read_text() == "earlier"


def test_a_truncated_archive(capsys, tmp_path):
    (tmp_path / "cut.npz").write_bytes(WATER.read_bytes()[:100_000])
    assert "cut short" in cli(capsys, "eval", tmp_path / "cut.npz")[2]


def evaluated(capsys, *arguments):
    status, text, errors = cli(capsys, "eval", "--json", *arguments)
    assert status == 0, errors
    return json.loads(text)


def save_cube(path, values, cell, angstrom=False):
    sign, unit = (-1, 0.529177210903) if angstrom else (1, 1)
    with path.open("w") as stream:
        print("\n\n0 0 0 0", file=stream)
        for count, vector in zip(values.shape, cell, strict=True):
            print(sign * count, *(unit * vector / count), file=stream)
        np.savetxt(stream, values.reshape(-1, values.shape[2]))
    return path


CELL = np.array([[4.0, 0.3, 0], [1, 5, 0.2], [-0.7, 0.4, 6]])
FRACTIONS = np.moveaxis(np.indices((8, 9, 10)), 0, -1) / (8, 9, 10)


def wave(mean, indices):
    """A density wave in CELL, with its σ in closed form."""
    phase = 2 * np.pi * FRACTIONS @ indices
    vector = 2 * np.pi * np.linalg.solve(CELL, indices)
    return mean * (1 + 0.4 * np.cos(phase)), (0.4 * mean * np.sin(phase)) ** 2 * (vector @ vector)


@pytest.mark.parametrize("angstrom", [False, True])
def test_a_skew_cube_against_libxc(angstrom, capsys, tmp_path):
    rho, sigma = wave(0.1, [1, -1, 2])
    tau = sigma / (8 * rho) + 0.05
    files = [save_cube(tmp_path / f"{k}.cube", a, CELL, angstrom) for k, a in enumerate((rho, tau))]
    options = ["--xc", "mgga_x_tpss", "--order", 2, "-o", tmp_path / "out.npz"]
    result = evaluated(capsys, files[0], "--tau", files[1], *options)
    expected = Libxc("mgga_x_tpss").compute(rho.ravel(), sigma.ravel(), tau.ravel(), order=2)
    energy = np.linalg.det(CELL) * np.mean(rho.ravel() * expected["zk"])
    assert result["energies"]["mgga_x_tpss"] == pytest.approx(energy, rel=1e-12)
    written = np.load(tmp_path / "out.npz")
    for name in ("zk", "vtau", "v2rho2"):
        assert written[name].ravel() == pytest.approx(expected[name], rel=1e-7, abs=1e-11)
    again = evaluated(capsys, tmp_path / "out.npz", "--xc", "mgga_x_tpss")
    assert again["kind"] == "periodic" and again["energies"] == result["energies"]


def test_two_spins_from_two_cubes(capsys, tmp_path):
    up, down = wave(0.1, [1, 0, 0])[0], wave(0.03, [0, 1, 1])[0]
    fields = {"up": up, "down": down, "total": up + down, "spin": up - down}
    files = {name: save_cube(tmp_path / name, array, CELL) for name, array in fields.items()}
    options = ["--xc", "lda_x", "-o", tmp_path / "v.cube"]
    for pair in (("up", "--down", "down"), ("total", "--spin-density", "spin")):
        given = [files.get(word, word) for word in pair]
        evaluated(capsys, *given, *options, "--field", "potential_down")
        potential = read_grid(tmp_path / "v.cube").inputs["rho"]
        assert potential == pytest.approx(-np.cbrt(6 / np.pi * down), rel=1e-13)
    assert "potential_up, potential_down" in cli(capsys, "eval", *given, *options)[2]
    other = save_cube(tmp_path / "other.cube", down, 1.01 * CELL)
    assert "not those of the density" in cli(capsys, "eval", files["up"], "--down", other)[2]
    assert "with --tau" in cli(capsys, "eval", files["up"])[2]


def test_pyscf_writes_the_cube_and_reads_ours(capsys, tmp_path):
    atoms = "H 0 0 0; H 0.3 0.2 0.6"
    molecule = gto.M(atom=atoms, basis={"H": [[0, [0.5, 1.0]]]}, verbose=0)
    scf = dft.RKS(molecule, xc="lda_x,").run()
    source, target = str(tmp_path / "h2.cube"), str(tmp_path / "v.cube")
    rho = cubegen.density(molecule, source, scf.make_rdm1(), 30, 32, 34, margin=4.5)
    result = evaluated(capsys, source, "--xc", "lda_x", "-o", target)
    assert result["electrons"] == pytest.approx(2, abs=1e-4)
    assert result["energies"]["lda_x"] == pytest.approx(scf.scf_summary["exc"], abs=1e-4)
    reader = cubegen.Cube(molecule)
    unscreened = rho > 1e-14
    potential = reader.read(target)[unscreened]
    assert potential == pytest.approx(-np.cbrt(3 / np.pi * rho[unscreened]), rel=1e-5)
    assert reader.mol.atom_coords() == pytest.approx(molecule.atom_coords(), abs=1e-5)


def save_hydrogen(path, **extra):
    """Each further column is given as a function of r and n."""
    r = np.geomspace(1e-5, 16, 1000)
    n = np.exp(-2 * r) / np.pi
    columns = {"r": r, "rho_up": n, "rho_down": 0 * n, "tau_up": n / 2, "tau_down": 0 * n}
    columns |= {name: column(r, n) for name, column in extra.items()}
    np.savetxt(path, np.column_stack(list(columns.values())), header=" ".join(columns))
    return path


def zero(r, n):
    return 0 * n


@pytest.mark.parametrize(
    "gradient",
    [
        {"grad_up": lambda r, n: -2 * n, "grad_down": zero},
        {"|grad_up|": lambda r, n: 2 * n, "|grad_down|": zero},
        {"sigma_uu": lambda r, n: 4 * n * n, "sigma_ud": zero, "sigma_dd": zero},
    ],
)
def test_a_radial_table_of_hydrogen(gradient, capsys, tmp_path):
    table = save_hydrogen(tmp_path / "h.txt", **gradient)
    result = evaluated(capsys, table, "--xc", "yukx2", "gga_x_pbe", "-o", tmp_path / "out.csv")
    assert result["energies"]["yukx2"] == pytest.approx(-5 / 16, abs=1e-6)
    out = np.genfromtxt(
        tmp_path / "out.csv", delimiter=",", skip_header=1, names=True, deletechars=""
    )
    # Exchange obeys the virial theorem, E = -∫ n r v', which is ∫ v (3 n + r n') by parts.
    scaling = out["radial_weights"] * out["rho_up"] * (3 - 2 * out["r"])
    virial = scaling @ out["gga_x_pbe.potential_up"]
    assert virial == pytest.approx(result["energies"]["gga_x_pbe"], abs=1e-7)
    again = evaluated(capsys, tmp_path / "out.csv", "--xc", "yukx2", "gga_x_pbe")
    assert again["energies"] == result["energies"]


def test_a_files_own_weights_are_used_unless_told_otherwise(capsys, tmp_path):
    table = save_hydrogen(tmp_path / "h.txt", w=lambda r, n: 1 / n, sigam=zero)
    result = evaluated(capsys, table, "--xc", "lda_x")
    assert result["electrons"] == pytest.approx(1000) and result["ignored"] == ["sigam"]
    assert re.search("--radial.*sigam", cli(capsys, "eval", table, "--xc", "gga_x_pbe")[2])
    options = ["--radial", "--xc", "libxc:gga_x_pbe", "gga_x_pbe", "--param", "kappa=0.804"]
    energies = evaluated(capsys, table, *options)["energies"]
    assert list(energies.values()) == pytest.approx([-0.3059] * 2, abs=5e-5)


def test_points_without_weights_have_values_but_no_integrals(capsys, tmp_path):
    (tmp_path / "in.csv").write_text("rho\n1\n8\n")
    arguments = [tmp_path / "in.csv", "--xc", "lda_x"]
    assert "no 'weights'" in cli(capsys, "eval", *arguments)[2]
    result = evaluated(capsys, *arguments, "-o", tmp_path / "out.txt", "--field", "vrho")
    assert "energies" not in result
    assert np.loadtxt(tmp_path / "out.txt")[:, 1] == pytest.approx(
        -np.cbrt(3 / np.pi * np.array([1, 8]))
    )


@pytest.mark.parametrize("suffix", [".npz", ".cube", ".csv"])
def test_a_write_that_fails_half_way_leaves_the_old_file(suffix, tmp_path):
    source = save_cube(tmp_path / "in.cube", wave(0.1, [1, 1, 1])[0], CELL)
    target = tmp_path / f"out{suffix}"
    target.write_text("earlier")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "acii_xc", "eval", source, "--xc", "lda_x", "-o", target],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "too large" in done.stderr
    assert target.read_text() == "earlier" and set(tmp_path.iterdir()) == {source, target}


def test_the_example_gives_one_energy_from_each_form(capsys, tmp_path):
    printed = run(sys.executable, ROOT / "examples/grid_files.py", cwd=tmp_path)
    for name in ("gga_x_pbe", r"yukx1\+yukc"):
        first, second = map(float, re.findall(rf"(?m)^{name} +(\S+)", printed))
        assert first == pytest.approx(second, rel=1e-5)
    radial = np.loadtxt(tmp_path / "radial_out.csv", delimiter=",", skiprows=2)
    on_axis = read_grid(tmp_path / "potential.cube").inputs["rho"][21:30, 20, 20]
    expected = np.interp(0.25 * np.arange(1, 10), radial[:, 0], radial[:, -1])
    assert on_axis == pytest.approx(expected, rel=1e-3)
    assert "warning" in cli(capsys, "eval", tmp_path / "box.cube", "--xc", "yukx1")[2]
