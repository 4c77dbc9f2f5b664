"""What GPAW's kernel object does on its own. test_gpaw.py runs it inside GPAW."""

import pickle

import numpy as np
import pytest
from support.libxc_oracle import Libxc

from acii_xc.gpaw import Kernel


@pytest.mark.parametrize("spins", [1, 2])
def test_it_adds_to_the_potential_and_sets_the_rest(spins):
    random = np.random.default_rng(0)
    n, sigma, tau = (random.uniform(0.5, 1, (w, 3, 2)) for w in (spins, 2 * spins - 1, spins))
    sigma[1:2] *= 0.5
    e, dedn, dedsigma, dedtau = (np.ones_like(a) for a in (n[0], n, sigma, tau))
    kernel = pickle.loads(pickle.dumps(Kernel("mgga_x_tpss")))
    kernel.calculate(e, n, dedn, sigma, dedsigma, tau, dedtau)

    def by_point(array):
        return array.reshape(len(array), 6).T.squeeze()

    libxc = Libxc("mgga_x_tpss", "polarized" if spins == 2 else "unpolarized")
    expected = libxc.compute(by_point(n), by_point(sigma), by_point(tau))
    np.testing.assert_allclose((e / n.sum(axis=0)).ravel(), expected["zk"], rtol=1e-10)
    for name, found in (("vrho", dedn - 1), ("vsigma", dedsigma), ("vtau", dedtau)):
        np.testing.assert_allclose(by_point(found), expected[name], rtol=1e-9, atol=1e-14)


def test_a_negative_density_holds_no_energy():
    energies = np.empty((2, 1))
    for e, down in zip(energies, (0.0, -0.05), strict=True):
        Kernel("lda_x").calculate(e, np.array([[0.1], [down]]), np.zeros((2, 1)))
    assert energies[0] == energies[1] < 0


def test_p0_is_in_the_name_that_gpaw_logs():
    assert "p0=0.0001" in Kernel("TPSS-ACSC").name
    assert "p0=1e-06" in Kernel("TPSS-ACSC", periodic=False).name
    assert "p0=0.01" in Kernel("TPSS-ACSC", {"p0": 0.01}).name


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("0.25*hf+0.75*gga_x_pbe", "exact exchange"),
        ("libxc:hyb_gga_xc_b3lyp", "exact exchange"),
        ("yukx1", "Yukawa"),
        ("gga_winf_pc", "cannot run self-consistently"),
    ],
)
def test_refusals(name, complaint):
    with pytest.raises(ValueError, match=complaint):
        Kernel(name)


def test_missing_exchange_warns():
    with pytest.warns(UserWarning, match="no exchange"):
        Kernel("mgga_c_tpss_acsc")


def test_the_wrong_class_is_named():
    one = np.ones((1, 1))
    with pytest.raises(ValueError, match=r"reads tau.*class MGGA"):
        Kernel("TPSS-ACSC").calculate(one[0], one, one, one, one)


def test_a_channel_of_rounding_noise_is_empty():
    def solve(noise):
        given = ([1e-5, 1e-19 * noise], [4e-12, 0, 1e-42 * noise], [1e-7, 1e-23 * noise])
        n, sigma, tau = (np.array(values)[:, None] for values in given)
        e, dedn, dedsigma, dedtau = (np.zeros_like(a) for a in (n[0], n, sigma, tau))
        Kernel("TPSS-ACSC").calculate(e, n, dedn, sigma, dedsigma, tau, dedtau)
        return np.vstack([e, dedn, dedsigma, dedtau])

    np.testing.assert_allclose(solve(1), solve(0), rtol=1e-12)
