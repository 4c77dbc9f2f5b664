"""Radial and periodic grids, and `evaluate`."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyscf.dft import libxc
from support.densities import (
    OBLIQUE,
    RADII,
    assert_potential_is_the_derivative,
    centred,
    exponential,
    gaussian,
    small_grids,
)

import acii_xc
from acii_xc.grids import PeriodicGrid, RadialGrid, evaluate

GRIDS = small_grids()
RADIAL, RHO = GRIDS["logarithmic"]


@pytest.mark.parametrize("spacing", RADII)
def test_radial_energies_match_libxc_under_gauss_quadrature(spacing):
    grid = RadialGrid(RADII[spacing])
    rho = exponential(grid.r)[0]
    assert grid.integrate(rho) == pytest.approx(2, rel=1e-12)
    places, weights = np.polynomial.legendre.leggauss(300)
    r = 10 * (places + 1)
    n, _, slope = exponential(r)
    zk = libxc.eval_xc("pbe,", np.array([n, slope, 0 * r, 0 * r]))[0]
    expected = 10 * weights @ (4 * np.pi * r**2 * n * zk)
    assert evaluate("gga_x_pbe", grid, rho).energy == pytest.approx(expected, rel=1e-10)


def test_radial_differences_are_of_eighth_order():
    def error(count):
        r = np.geomspace(0.5, 6, count)
        return abs(RadialGrid(r).gradient(np.exp(-r) / r) + np.exp(-r) * (1 + r) / r**2).max()

    assert error(100) / error(199) > 2**7.5


@given(st.lists(st.floats(0.01, 1), min_size=10, max_size=40))
def test_weights_are_positive_however_abrupt_the_spacing(steps):
    assert RadialGrid(np.cumsum(steps)).weights.min() > 0


@pytest.mark.parametrize("kind", ["radial", "periodic"])
def test_a_gga_potential_matches_the_continuum_formula(kind):
    """v = vrho - 2 div(vsigma grad n), with the divergence taken by the chain rule."""
    if kind == "radial":
        grid = RadialGrid(np.geomspace(0.01, 4, 600))
        n, _, slope = gaussian(grid.r, grid.shape)
        curvature = (4 * grid.r**2 - 2) * n
        laplacian, inside = curvature + 2 * slope / grid.r, slice(12, -12)
    else:
        grid = PeriodicGrid(OBLIQUE, (48, 45, 1))
        k = 2 * np.pi * np.linalg.inv(OBLIQUE) @ [1, -1, 0]
        phase, size, inside = grid.points @ k, np.linalg.norm(k), ...
        n, slope = 1 + 0.3 * np.sin(phase), 0.3 * size * np.cos(phase)
        laplacian = curvature = -0.3 * size**2 * np.sin(phase)
    out = acii_xc.Functional("gga_x_pbe").compute(n, slope**2, order=2)
    along = slope**2 * (out["v2rhosigma"] + 2 * out["v2sigma2"] * curvature)
    expected = out["vrho"] - 2 * (along + out["vsigma"] * laplacian)
    found = evaluate("gga_x_pbe", grid, n).potential
    np.testing.assert_allclose(found[inside], expected[inside], atol=1e-7)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize(
    "name", ["lda_x", "gga_x_pbe+0.5*libxc:gga_c_lyp", "mgga_x_tpss+mgga_c_tpss"]
)
@settings(max_examples=6)
@given(polarized=st.booleans(), seed=st.integers(0, 2**32))
def test_the_potential_is_the_derivative_of_the_energy(name, kind, polarized, seed):
    assert_potential_is_the_derivative(name, *GRIDS[kind], polarized, seed)


def test_the_energy_does_not_read_the_origin_where_it_has_no_volume():
    grid, rho = GRIDS["linear"]
    changed = np.append(2 * rho[0], rho[1:])
    for name in ("gga_x_pbe", "yukx0"):
        assert evaluate(name, grid, changed).energy == evaluate(name, grid, rho).energy


def test_a_given_gradient_replaces_the_grids_own():
    grid = PeriodicGrid(8 * np.eye(3), (10, 12, 9))
    rho, tau, gradient = gaussian(centred(grid), grid.shape)
    zk = acii_xc.Functional("mgga_x_tpss", params={"mu": 0.4}).compute(
        rho, (gradient**2).sum(axis=0), tau
    )["zk"]
    for layout in (gradient, np.moveaxis(gradient, 0, -1)):
        found = evaluate("mgga_x_tpss", grid, rho, tau, layout, {"mu": 0.4})
        assert found.energy == pytest.approx(grid.integrate(rho * zk), rel=1e-12)
        np.testing.assert_allclose(found.energy_density, rho * zk, rtol=1e-9)


@pytest.mark.parametrize("kind", GRIDS)
def test_equal_spins_give_the_unpolarised_result(kind):
    grid, rho = GRIDS[kind]
    name, tau = "gga_c_pbe+0.3*yukx0+0.7*yukx2+yukc", 3 * rho ** (5 / 3) + rho
    tau += np.reshape(grid.gradient(rho) ** 2, (-1, *rho.shape)).sum(axis=0) / (4 * rho)
    one = evaluate(name, grid, rho, tau)
    two = evaluate(name, grid, *(np.stack([a / 2, a / 2], axis=-1) for a in (rho, tau)))
    assert two.energy == pytest.approx(one.energy, rel=1e-12)
    np.testing.assert_allclose(two.potential[..., 1], one.potential, rtol=1e-7)
    np.testing.assert_allclose(two.vtau[..., 0], one.vtau, rtol=1e-7, atol=1e-12)


def test_a_functional_brings_its_parameters():
    functional = acii_xc.Functional("gga_x_pbe+gga_c_pbe", params={"kappa": 1.2})
    expected = evaluate(functional.name, RADIAL, RHO, params={"kappa": 1.2}).energy
    assert evaluate(functional, RADIAL, RHO).energy == expected
    assert evaluate(functional.name, RADIAL, RHO).energy != expected


def test_negative_densities_count_as_zero_and_inputs_are_left_alone():
    rho = RHO - 1e-4
    rho.flags.writeable = False
    found, expected = (evaluate("yukx1+gga_c_pbe", RADIAL, n) for n in (rho, rho.clip(0)))
    assert found.energy == expected.energy
    assert np.array_equal(found.potential, expected.potential)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: RadialGrid([1, 2, 3]), "10 radii or more"),
        (lambda: RadialGrid(np.arange(20)[::-1]), r"must increase, but r\[1\]"),
        (lambda: RadialGrid(np.arange(20) - 1), "cannot be negative"),
        (lambda: RadialGrid([*range(12), np.nan]), r"r\[12\] is nan"),
        (lambda: PeriodicGrid([1, 2, 3], (4, 4, 4)), "three vectors as rows"),
        (lambda: PeriodicGrid(np.ones((3, 3)), (4, 4, 4)), "no volume"),
        (lambda: PeriodicGrid(np.eye(3), (4, 4.5, 4)), "three whole numbers"),
        (lambda: evaluate("lda_x", RADIAL, RHO[1:]), r"grid's shape \(200,\)"),
        (lambda: evaluate("lda_x", RADIAL, [RHO, RHO]), "Spin comes last"),
        (lambda: evaluate("yukx1", RADIAL, np.append(RHO[1:], np.inf)), r"rho\[199\] is inf"),
        (lambda: evaluate("mgga_x_tpss", RADIAL, RHO), "needs tau"),
        (lambda: evaluate("mgga_x_tpss", RADIAL, RHO, RHO[1:]), "tau has shape"),
        (lambda: evaluate("gga_x_pbe", RADIAL, RHO, gradient=[RHO] * 3), "gradient has shape"),
        (lambda: evaluate("0.2*hf+lda_x", RADIAL, RHO), "hf holds exact exchange"),
        (lambda: evaluate("libxc:hyb_gga_xc_b3lyp", RADIAL, RHO), "b3lyp holds exact exchange"),
        (lambda: evaluate("yukx1", RADIAL, RHO, params={"mu": 1}), "unknown parameter 'mu'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


class LabelledRadii(RadialGrid):
    def __init__(self, label):
        super().__init__(np.geomspace(0.01, 8, 40))
        self.label = label


class LabelledCell(PeriodicGrid):
    def __init__(self, label):
        super().__init__(OBLIQUE, (4, 5, 3))
        self.label = label


@pytest.mark.parametrize(
    ("kind", "given"), [(LabelledRadii, {"r"}), (LabelledCell, {"cell", "shape", "isolated"})]
)
def test_a_pickle_holds_what_the_user_gave_and_no_tables(kind, given):
    grid = kind("mine")
    rho = np.full(grid.shape, 0.1)
    energy = evaluate("yukx1+gga_c_pbe", grid, rho).energy
    assert set(grid.__getstate__()) == {*given, "label"}
    loaded = pickle.loads(pickle.dumps(grid))
    assert loaded.label == "mine" and evaluate("yukx1+gga_c_pbe", loaded, rho).energy == energy
