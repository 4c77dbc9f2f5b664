"""Every route takes the same terms, or refuses them in the same words."""

import json
import pickle

import numpy as np
import pytest
from support import cli

import acii_xc
from acii_xc import Functional, gpaw, systems
from acii_xc.sums import HostSum
from acii_xc.systems.gases import uniform_energy

OURS = "0.8*gga_x_pbe+lda_c_pw_mod"
MIXED = "0.5*libxc:gga_x_pbe+0.3*gga_x_pbe+libxc:XC_LDA_C_PW_MOD"
GRID = acii_xc.RadialGrid(np.geomspace(1e-4, 12, 400))
RHO = 2 * np.exp(-2 * GRID.r) / np.pi
WELL = systems.QuantumWell(2, 0.5)
HOOKE = systems.HookeAtom(0.5)


def on_the_default_grid(name, capsys):
    status, output, error = cli(capsys, "eval", "--xc", name, "--json")
    if status:
        raise ValueError(error)
    return json.loads(output)["energies"][name]


def in_gpaw(name, capsys):
    energy = np.empty(1)
    one = np.ones((1, 1))
    gpaw.Kernel(name + "+0.2*lda_x").calculate(energy, one, 0 * one, one, 0 * one)
    return energy[0]


ROUTES = {
    "evaluate": lambda name, _: acii_xc.evaluate(name, GRID, RHO).energy,
    "eval": on_the_default_grid,
    "linear_response": lambda name, _: acii_xc.yukawa.linear_response(name, 0.7),
    "gpaw": in_gpaw,
    "quantum well": lambda name, _: WELL.energy(name),
    "uniform gas": lambda name, _: uniform_energy(name, 2),
    "sphere": lambda name, _: HOOKE.energy(name),
}
WITH_ORBITALS = ("quantum well", "uniform gas", "sphere")


@pytest.mark.parametrize("route", ROUTES)
def test_libxc_terms_count_as_ours_do(route, capsys):
    assert ROUTES[route](MIXED, capsys) == pytest.approx(ROUTES[route](OURS, capsys), rel=1e-9)


@pytest.mark.parametrize("term", ["hf", "libxc:hyb_gga_xc_pbeh"])
@pytest.mark.parametrize("route", [route for route in ROUTES if route not in WITH_ORBITALS])
def test_exact_exchange_is_refused_without_orbitals(route, term, capsys):
    with pytest.raises(ValueError, match=f"{term} holds exact exchange, which needs orbitals"):
        ROUTES[route](f"0.1*lda_x+{term}", capsys)


@pytest.mark.parametrize("route", WITH_ORBITALS)
def test_a_hybrid_includes_its_exact_exchange(route):
    expected = ROUTES[route]("0.25*hf+0.75*gga_x_pbe+gga_c_pbe", None)
    assert ROUTES[route]("libxc:hyb_gga_xc_pbeh", None) == pytest.approx(expected, rel=1e-9)


def test_exact_exchange_is_each_systems_own():
    assert WELL.energy("hf") == WELL.exact_exchange
    assert uniform_energy("hf", 1) == pytest.approx(-0.75 * (1.5 / np.pi) ** (2 / 3), rel=1e-14)


@pytest.mark.parametrize("route", ["gpaw", "quantum well"])
def test_yukawa_terms_are_refused_point_by_point(route):
    with pytest.raises(ValueError, match="ylda_c_yukc is a Yukawa term, which needs the density"):
        ROUTES[route]("0.8*lda_x+yukc", None)


@pytest.mark.parametrize("term", ["HF", "libxc:lda_x"])
def test_a_functional_says_where_other_terms_go(term):
    with pytest.raises(ValueError, match=f"{term} is not one of our kernels.*acii_xc.evaluate"):
        Functional(f"lda_x+{term}")


def test_eval_writes_second_derivatives_of_libxc_terms(capsys, tmp_path):
    for name, path in ((OURS, "ours.npz"), (MIXED, "mixed.npz")):
        assert cli(capsys, "eval", "--xc", name, "--order", 2, "-o", tmp_path / path)[0] == 0
    ours, mixed = np.load(tmp_path / "ours.npz"), np.load(tmp_path / "mixed.npz")
    dense = ours["rho"] > 1e-6
    assert ours.files == mixed.files
    assert mixed["v2rhosigma"][dense] == pytest.approx(ours["v2rhosigma"][dense], rel=1e-7)


def test_a_pickle_holds_what_the_user_gave():
    name = "0.5*mgga_xc_tpss_acsc+0.25*ylda_x_yukx1+0.5*libxc:gga_c_lyp+0.25*hf"
    given = HostSum(name, {"mu": 0.4}, periodic=True)
    assert given.__getstate__()["arguments"] == {
        "name": given.terms,
        "params": {"mgga_xc_tpss_acsc.mu": 0.4},
        "periodic": True,
    }
    loaded = pickle.loads(pickle.dumps(given))
    assert (loaded.name, loaded.label, loaded.notes) == (name, given.label, given.notes)
