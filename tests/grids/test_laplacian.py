"""The Laplacian as an input: point by point, on our grids, and in grid files."""

import dask.array as da
import numpy as np
import pytest
from support import assert_same_bits, cli, compiled, printed, random_points
from support.densities import RADII, assert_potential_is_the_derivative, centred, small_grids

import acii_xc
from acii_xc import Functional, PeriodicGrid, RadialGrid, evaluate, systems


@pytest.fixture(scope="module")
def quadratic(tmp_path_factory):
    """E is the integral of (∇²n)²/2, whose potential is ∇⁴n."""
    return compiled(tmp_path_factory.mktemp("quadratic"), "zk := p -> p:-lapl^2/(2*p:-n):")


def gaussian(square):
    """n, ∇²n and ∇⁴n."""
    return np.exp(-square) * [1 + 0 * square, 4 * square - 6, 16 * square**2 - 80 * square + 60]


@pytest.mark.parametrize("radii", ["logarithmic", "from 0", "midpoints", "quadratic"])
def test_a_closed_form_on_radii(radii, quadratic):
    grid = RadialGrid(RADII[radii])
    rho, lapl, potential = gaussian(grid.r**2)
    inner = (grid.r > 0.5) & (grid.r < 4)
    for given in ({}, {"gradient": -2 * grid.r * rho}, {"lapl": lapl}):
        found = evaluate(quadratic, grid, rho, **given)
        assert found.energy == pytest.approx(7.5 * (np.pi / 2) ** 1.5, rel=1e-8)
        np.testing.assert_allclose(found.potential[inner], potential[inner], atol=1e-4)


def test_a_closed_form_in_an_oblique_cell(quadratic):
    grid = PeriodicGrid([[11, 0, 0], [2, 11, 0], [0, 1, 11]], (45, 48, 44))
    rho, _, potential = gaussian((centred(grid) ** 2).sum(axis=0))
    found = evaluate(quadratic, grid, np.stack([0.7 * rho, 0.3 * rho], axis=-1) + 1e-9)
    assert found.energy == pytest.approx(7.5 * (np.pi / 2) ** 1.5, rel=1e-8)
    np.testing.assert_allclose(found.potential[..., 1], potential, atol=1e-5)


@pytest.mark.parametrize("polarized", [False, True])
@pytest.mark.parametrize("grid", small_grids())
def test_the_potential_is_the_derivative(grid, polarized, quadratic):
    # Noise on fine radii moves the Laplacian too far for differences of a nonlinear functional.
    name = "r2SCAN-L" if grid in ("periodic", "isolated") else f"{quadratic}+PBE"
    assert_potential_is_the_derivative(name, *small_grids()[grid], polarized, seed=0)


def test_the_model_systems_and_the_gas(quadratic):
    well = systems.QuantumWell(2, 0.5)
    peak, wave = 2 / (well.thickness * np.pi * 4), np.pi / well.thickness
    assert well.energy(quadratic) == pytest.approx(2 * peak * wave**4, rel=1e-9)
    fermi, eta = (9 * np.pi / 4) ** (1 / 3) / 2, np.array([0.3, 1])
    response = acii_xc.yukawa.linear_response(quadratic, eta, rs=2)
    assert response == pytest.approx(-(fermi**2) / np.pi * (2 * fermi * eta) ** 4)
    with pytest.raises(ValueError, match="needs the Laplacian"):
        systems.atom("He", "r2SCAN-L")


def test_every_form_of_a_call():
    functional = Functional("r2SCAN-L+TPSS", "polarized")
    points = random_points(functional, 53)
    assert functional.inputs == ("rho", "sigma", "lapl", "tau")
    expected = functional.compute(**points, order=3)
    assert expected["v3sigmalapltau"].shape == (53, 12)
    for given in (
        {k: np.asfortranarray(a) for k, a in points.items()},
        points | {"lapl": da.array(points["lapl"])},
    ):
        found = functional.compute(**given, order=3)
        assert_same_bits({key: np.asarray(array) for key, array in found.items()}, expected)
    assert_same_bits(acii_xc.compute_many([functional], **points, order=3)[0], expected)
    with pytest.raises(ValueError, match="needs the input lapl"):
        functional.compute(points["rho"], points["sigma"], points["tau"])
    points["lapl"][7, 1] = np.nan
    with pytest.raises(ValueError, match=r"^lapl\[7, 1\] is nan"):
        functional.compute(**points)


def test_the_enhancement_factor_takes_q(tmp_path):
    name = compiled(tmp_path, "zk := p -> spin_scaled_exchange(channel -> 1 + channel:-q, p):")
    assert Functional(name).enhancement(q=[-3, 0.5], rs=2) == pytest.approx([-2, 1.5])


@pytest.mark.parametrize("header", ["lapl_up lapl_down", "Laplacian_a Laplacian_b", "∇²ρ↑ ∇²ρ↓"])
def test_a_table_holds_it(header, tmp_path, capsys):
    functional = Functional("r2SCAN-L", "polarized")
    points, table = random_points(functional, 30), tmp_path / "grid.txt"
    columns = np.column_stack([np.ones(30), *points.values()])
    head = "w rho_up rho_down sigma_uu sigma_ud sigma_dd "
    np.savetxt(table, columns, header=head + header, encoding="utf-8")
    expected = functional.compute(**points)
    found = printed(capsys, "eval", table, "--xc", "r2SCAN-L", "-o", tmp_path / "out.npz")
    assert found["energies"]["r2SCAN-L"] == pytest.approx(
        points["rho"].sum(axis=1) @ expected["zk"]
    )
    assert np.array_equal(np.load(tmp_path / "out.npz")["vlapl"], expected["vlapl"])
    again = printed(capsys, "eval", tmp_path / "out.npz", "--xc", "r2SCAN-L")
    assert again["energies"] == found["energies"]
    np.savetxt(table, columns[:, :6], header=head)
    assert "needs lapl, which the file lacks" in cli(capsys, "eval", table, "--xc", "r2SCAN-L")[2]


def test_a_radial_file_may_leave_it_out(quadratic, tmp_path, capsys):
    r = RADII["logarithmic"]
    rho, lapl, _ = gaussian(r**2)
    for more, factor in (({}, 1), ({"lapl": 2 * lapl}, 4)):
        np.savez(tmp_path / "atom.npz", r=r, rho=rho, **more)
        found = printed(capsys, "eval", tmp_path / "atom.npz", "--xc", quadratic)["energies"]
        assert found[quadratic] == pytest.approx(factor * 7.5 * (np.pi / 2) ** 1.5, rel=1e-8)
