import json

import numpy as np
import pytest
from libxc_oracle import Libxc
from support import NAMES, cli, random_points

from acii_xc import Functional
from acii_xc.gridfiles import WATER


def test_list_and_info(capsys):
    assert [line.split()[0] for line in cli(capsys, "list")[1].splitlines()] == NAMES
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
        (["eval", WATER, "-o", WATER], "is the input"),
    ],
)
def test_mistakes(arguments, message, capsys):
    status, text, errors = cli(capsys, *arguments)
    assert status == 1 and not text and message in errors


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"rho": [1.0]}, "no array 'weights'"),
        ({"rho": np.ones((2, 5)), "weights": np.ones(5)}, "transpose"),
        ({"rho": [1.0, np.nan], "weights": [1, 1]}, "rho[1] is nan"),
        ({"rho": [1.0], "weights": [np.inf]}, "weights[0] is not finite"),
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
