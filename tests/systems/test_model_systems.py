"""Hooke's atom, the uniform gases and the quasi-2D well, against closed forms."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erf, gamma, j1
from scipy.stats import qmc

from acii_xc import systems


@pytest.mark.parametrize(
    ("omega", "energy"), [(0.5, 2), (0.1, 0.5), ((5 - 17**0.5) / 24, (5 - 17**0.5) / 4)]
)
def test_tauts_energies(omega, energy):
    atom = systems.HookeAtom(omega)
    assert atom.total_energy == pytest.approx(energy, abs=1e-9)
    assert atom.grid.weights @ atom.density == pytest.approx(2, abs=1e-9)


def test_the_closed_form_density():
    def density(r):
        rising = np.sqrt(np.pi / 2) * (7 / 4 + r**2 / 4 + (r + 1 / r) * erf(r / np.sqrt(2)))
        gaussian = np.exp(-(r**2) / 2)
        return 2 * gaussian * (rising + gaussian) / (np.pi**1.5 * (8 + 5 * np.sqrt(np.pi)))

    atom = systems.HookeAtom(0.5)
    np.testing.assert_allclose(atom.rho, density(atom.r), atol=1e-9)
    np.testing.assert_allclose(atom.gradient, density(atom.r + 1e-20j).imag / 1e-20, atol=1e-9)
    assert atom.exact_exchange == pytest.approx(atom.energy("YUKx2"), rel=1e-6)


def test_hookes_atom_at_both_ends():
    tight, loose = 1e6, 1e-6
    first_order = 3 * tight + np.sqrt(2 * tight / np.pi)
    assert systems.HookeAtom(tight).total_energy - first_order == pytest.approx(-0.0779, abs=1e-3)
    classical = 3 * (loose / 4) ** (2 / 3)
    vibration = (systems.HookeAtom(loose).total_energy - classical) / loose
    assert vibration == pytest.approx((3 + 3**0.5) / 2, abs=2e-3)


def test_uniform_gases():
    rs = np.array([1, 4])
    n = 3 / (4 * np.pi * rs**3)
    gas = systems.uniform_gas_3d(rs)
    np.testing.assert_allclose(gas["w0"], -0.458165 / rs, rtol=1e-6)
    np.testing.assert_allclose(gas["winf"], -0.9 / rs)
    np.testing.assert_allclose(gas["wprime"], 1.535 * n**0.5, rtol=1e-4)
    assert np.all(gas["gl2"] == -np.inf)
    flat = systems.QuantumWell(3, 0).ingredients
    assert flat == pytest.approx(
        {k: float(v) for k, v in systems.uniform_gas_2d(3).items()}, abs=2e-5
    )


def distances(order=24):
    """|z − z′|/L and its weights, for two electrons of the subband."""
    t, weights = np.polynomial.legendre.leggauss(order)
    t = (t + 1) / 2
    inner = [
        quad(lambda z, d=d: (np.sin(np.pi * z) * np.sin(np.pi * (z + d))) ** 2, 0, 1 - d)[0]
        for d in t
    ]
    return t, 4 * weights * inner


def test_the_wells_exchange_is_that_of_its_hole_in_real_space():
    well, fermi = systems.QuantumWell(2, 0.6), np.sqrt(2) / 2
    t, weights = distances()

    def hole(s):
        return j1(fermi * s) ** 2 / s * (weights @ (1 / np.hypot(s, well.thickness * t)))

    expected = -quad(hole, 0, 400, points=[0.01, 0.1, 1, 10, 100], limit=500)[0]
    assert well.exact_exchange == pytest.approx(expected, abs=1e-5)


def test_the_wells_second_order_energy_matches_sampling():
    well = systems.QuantumWell(np.sqrt(2), 0.5)  # k_F = 1
    t, weights = distances()
    a, b, c, d, e = qmc.Sobol(5, seed=1).random_base2(18).T
    q = e / (1 - e)
    ring = 1 - np.maximum(1 - q, 0) ** 2  # the share of electrons within q of the Fermi circle
    k, p = (np.sqrt(1 - ring * u) * np.exp(2j * np.pi * v) for u, v in ((a, b), (c, d)))
    allowed = ring**2 * (abs(k + q) > 1) * (abs(p + q) > 1)
    direct, exchange = (
        np.exp(-well.thickness * np.outer(x, t)) @ weights / x for x in (q, abs(q + k + p))
    )
    terms = allowed * direct * (2 * direct - exchange) / ((q + k + p).real * (1 - e) ** 2)
    assert well.gl2 == pytest.approx(-terms.mean() / 4, rel=0.01)


def test_lda_exchange_in_the_well():
    well = systems.QuantumWell(4, 0.3)
    peak = 2 / (well.thickness * np.pi * 16)
    mean = 2 * gamma(11 / 6) / (np.sqrt(np.pi) * gamma(7 / 3))
    assert well.energy("lda_x") == pytest.approx(-0.75 * np.cbrt(3 * peak / np.pi) * mean, rel=1e-9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: systems.HookeAtom(0), "omega is 0"),
        (lambda: systems.uniform_gas_2d([1, np.nan]), "rs is nan"),
        (lambda: systems.QuantumWell(1, 1.5), "from 0 to 1"),
        (lambda: systems.QuantumWell(1, 0).energy("lda_x"), "no width"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ValueError, match=message):
        make()
