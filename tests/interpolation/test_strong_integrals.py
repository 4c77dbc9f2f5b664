"""W∞ and W′∞ from a grid, and the semilocal part of an interpolation's potential."""

import numpy as np
import pytest
from pytest import approx

from acii_xc import Interpolation, PeriodicGrid, RadialGrid
from acii_xc.interpolation import STRONG_MODELS, semilocal_potential, strong_integrals
from acii_xc.reproduce.genisi2_data import TABLE_IV

R = np.geomspace(1e-5, 25, 1200)
GRID = RadialGrid(R)
HYDROGEN = np.exp(-2 * R) / np.pi
WEAK = {"w0": -0.7, "gl2": -0.05}


def up_only(values, width=2):
    return np.column_stack([values, *[np.zeros_like(values)] * (width - 1)])


@pytest.mark.parametrize(
    ("strong", "winf", "wprime"),
    [
        ("pc", -0.31276, 0.04262),
        ("hPC", -0.32926, 0.02549),
        ("mpc", -0.39999, 0.29183),
        ("pbe", -0.41686, 0.24308),
        ("tpss", -0.3125, 0),
        ("epc", -0.31244, 0),
        (("gga_winf_pc", "mgga_wprime_tpss"), -0.31276, 0),
    ],
)
def test_hydrogen(strong, winf, wprime):
    rho, tau = up_only(HYDROGEN), up_only(HYDROGEN / 2)
    expected = approx({"winf": winf, "wprime": wprime}, rel=5e-4, abs=1e-10)
    assert strong_integrals(strong, GRID.weights, rho, up_only(4 * HYDROGEN**2, 3), tau) == expected
    assert strong_integrals(strong, GRID, rho, tau=tau, gradient=-2 * rho) == expected


def test_table_iv_on_the_exact_density():
    w = {"w0": -5 / 32, "gl2": -np.inf} | strong_integrals("hpc", GRID, HYDROGEN)
    for name, row in TABLE_IV.items():
        correlation = 0 if name == "oepx" else Interpolation(name).correlation(**w)
        assert -1 / 2 + 5 / 16 + w["w0"] + correlation == approx(row["half_exact"], abs=1e-4), name


def test_the_uniform_gas_in_a_cell():
    grid, n = PeriodicGrid(2 * np.eye(3), (4, 4, 4)), 0.1
    rs = (3 / (4 * np.pi * n)) ** (1 / 3)
    found = strong_integrals("pc", grid, np.full((4, 4, 4), n))
    assert found == approx({"winf": -0.9 / rs * 8 * n, "wprime": 0.75 / rs**1.5 * 8 * n})


@pytest.mark.parametrize("strong", STRONG_MODELS)
@pytest.mark.parametrize("polarized", [False, True])
@pytest.mark.parametrize("on_grid", [False, True])
def test_the_potential_is_the_derivative_of_the_energy(strong, polarized, on_grid):
    rho = 2 * np.exp(-(R**2)) / np.pi**1.5 + 0.5 * HYDROGEN
    sigma = np.gradient(rho, R) ** 2
    inputs = {"rho": rho, "sigma": sigma, "tau": sigma / (7 * rho) + rho ** (5 / 3)}
    bump = np.exp(-((R - 1) ** 2))
    if polarized:
        shares = {"rho": [0.6, 0.4], "sigma": [0.36, 0.2, 0.16], "tau": [0.6, 0.4]}
        inputs = {name: np.outer(values, shares[name]) for name, values in inputs.items()}
    if on_grid:
        del inputs["sigma"]
    grid, params = GRID if on_grid else GRID.weights, {"d": -0.02} if strong == "pc" else None
    found = semilocal_potential("genisi2", strong, grid, **inputs, params=params, **WEAK)

    def energy(**changed):
        strong_limit = strong_integrals(strong, grid, **inputs | changed, params=params)
        return Interpolation("genisi2").correlation(**WEAK, **strong_limit)

    assert found.correlation == energy()
    assert len(found.derivatives) == (1 if on_grid else 2) + (strong in ("tpss", "epc"))
    for key, derivative in found.derivatives.items():
        name = "rho" if key == "potential" else key[1:]
        change = 1e-5 * (inputs[name].T * bump).T
        difference = energy(**{name: inputs[name] + change}) - energy(
            **{name: inputs[name] - change}
        )
        predicted = np.sum(GRID.weights @ (derivative * change))
        assert predicted == approx(difference / 2, rel=1e-6, abs=0), key


def test_a_parameter_goes_to_the_kernel_that_has_it():
    default, changed = (strong_integrals("pc", GRID, HYDROGEN, params=p) for p in ({}, {"d": 0}))
    assert changed["winf"] == default["winf"]
    assert changed["wprime"] == approx(np.sqrt(3 * np.pi) / 2 * (GRID.weights @ HYDROGEN**1.5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strong": "hpcc"}, "Did you mean 'hpc'"),
        ({"strong": ("gga_wprime_pc", "gga_winf_pc")}, "one for W_inf, then"),
        ({"strong": "tpss"}, "needs the input tau"),
        ({"rho": HYDROGEN[1:]}, "that of the weights"),
        ({"grid": GRID}, "not sigma"),
        ({"grid": np.nan * R}, r"weights\[0\] is nan"),
        ({"gradient": HYDROGEN}, "not with a gradient"),
        ({"params": {"mu": 1}}, "unknown parameter"),
    ],
)
def test_bad_input(change, message):
    good = {"strong": "hpc", "grid": GRID.weights, "rho": HYDROGEN, "sigma": 4 * HYDROGEN**2}
    with pytest.raises(ValueError, match=message):
        strong_integrals(**good | change)
