"""PySCF's methods on our functionals, against its own TPSS and against differences."""

import numpy as np
import pytest
from pyscf import dft
from support.molecules import TPSS, cation, coarse, energy, molecule, ours_and_theirs

from acii_xc.pyscf import attach

SHELLS = {"RKS": (molecule, dft.RKS), "UKS": (cation, dft.UKS), "ROKS": (cation, dft.ROKS)}


@pytest.fixture(scope="module")
def solved():
    """Converged pairs by kind, made when first asked for."""
    pairs = {}

    def pair(kind):
        if kind not in pairs:
            build, method = SHELLS[kind]
            pairs[kind] = [mf.run() for mf in ours_and_theirs(build(), method)]
            assert all(mf.converged for mf in pairs[kind])
        return pairs[kind]

    return pair


@pytest.mark.parametrize("kind", SHELLS)
def test_energy_and_forces_equal_pyscfs_tpss(solved, kind):
    ours, theirs = solved(kind)
    assert ours.e_tot == pytest.approx(theirs.e_tot, abs=1e-8)
    assert ours.Gradients().kernel() == pytest.approx(theirs.Gradients().kernel(), abs=1e-7)


@pytest.mark.parametrize(
    ("kind", "method", "singlet"),
    [
        ("RKS", "TDA", True),
        ("RKS", "TDA", False),
        ("RKS", "TDDFT", True),
        ("RKS", "TDDFT", False),
        ("UKS", "TDA", None),
        ("UKS", "TDDFT", None),
    ],
)
def test_excitations_equal_pyscfs_tpss(solved, kind, method, singlet):
    ours, theirs = (getattr(mf, method)().run(singlet=singlet, nstates=2) for mf in solved(kind))
    assert all(ours.converged)
    assert ours.e == pytest.approx(theirs.e, abs=1e-7)


@pytest.mark.parametrize("name", [TPSS, "TPSS-ACSC"])
@pytest.mark.parametrize("singlet", [True, False])
def test_the_response_of_one_orbital_is_the_curvature_of_the_energy(name, singlet):
    """Here τ = τ_W to rounding. PySCF's own TPSS misses this by up to 1e-3, so it is no guide."""
    mf = attach(dft.KS(molecule("He")), name).run(conv_tol=1e-12)
    occupied, empty = mf.mo_coeff.T

    def rotated(angle):
        angles = (angle, angle if singlet else -angle)
        orbitals = (np.cos(a) * occupied + np.sin(a) * empty for a in angles)
        return mf.to_uks().energy_tot(np.array([np.outer(c, c) for c in orbitals]))

    step = 1e-3
    curvature = (rotated(step) - 2 * rotated(0) + rotated(-step)) / step**2
    change = 2 * (np.outer(occupied, empty) + np.outer(empty, occupied))
    coupling = occupied @ mf.gen_response(singlet=singlet)(change[None])[0] @ empty
    assert np.diff(mf.mo_energy)[0] + coupling == pytest.approx(curvature / 4, abs=1e-5)


def test_hessian_equals_pyscfs_tpss():
    ours, theirs = ours_and_theirs(molecule("Li 0 0 0; H 0.1 0.2 1.6", "sto-3g"))
    found, expected = (mf.run().Hessian().kernel() for mf in (ours, theirs))
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("kind", SHELLS)
@pytest.mark.parametrize("wrap", ["density_fit", "newton"])
@pytest.mark.parametrize("attach_first", [True, False])
def test_density_fitting_and_second_order_scf(solved, kind, wrap, attach_first):
    build, method = SHELLS[kind]

    def wrapped(mf):
        return getattr(mf, wrap)()

    ours, theirs = (coarse(build(), method, conv_tol=1e-10) for _ in range(2))
    if attach_first:
        ours, theirs = wrapped(attach(ours, TPSS)), wrapped(theirs.set(xc="tpss"))
    else:
        ours, theirs = attach(wrapped(ours), TPSS), wrapped(theirs).set(xc="tpss")
    expected = energy(theirs) if wrap == "density_fit" else solved(kind)[1].e_tot
    assert energy(ours) == pytest.approx(expected, abs=1e-8)
    if wrap == "density_fit":
        assert ours.Gradients().kernel() == pytest.approx(theirs.Gradients().kernel(), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "xc"),
    [
        ("lda_x+lda_c_pw_mod", "lda_x,lda_c_pw_mod"),
        ("0.25*hf+0.75*gga_x_pbe+gga_c_pbe", "pbe0"),
        ({"HF": 0.1, "mgga_x_tpss": 0.9, "mgga_c_tpss": 1}, "tpssh"),
        ("mgga_x_tpss+libxc:gga_c_lyp", "tpss,lyp"),
        ("libxc:mgga_x_r2scan+lda_c_pw_mod", "r2scan,lda_c_pw_mod"),
        ("0.5*libxc:hyb_gga_xc_b3lyp+0.5*gga_x_pbe+0.5*gga_c_pbe", "0.5*b3lyp+0.5*pbe"),
        ("hf", "hf"),
    ],
)
def test_sums_with_exact_exchange_and_libxc(name, xc):
    ours, theirs = (mf.density_fit() for mf in ours_and_theirs(molecule(), name=name, xc=xc))
    assert ours.with_df.auxbasis == theirs.with_df.auxbasis
    assert energy(ours) == pytest.approx(energy(theirs), abs=1e-8)
    assert ours.Gradients().kernel() == pytest.approx(theirs.Gradients().kernel(), abs=1e-7)
    found, expected = (mf.TDA().run(singlet=False, nstates=1).e for mf in (ours, theirs))
    assert found == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("spin", [0, 1])
@pytest.mark.parametrize(
    ("name", "xc"),
    [("lda_x+lda_c_pw_mod", "lda_x,lda_c_pw_mod"), ("gga_x_pbe+gga_c_pbe", "pbe"), (TPSS, "tpss")],
)
def test_derivatives_are_laid_out_as_pyscfs(name, xc, spin):
    random = np.random.default_rng(0)
    rho = random.uniform(0.2, 0.5, (2, 6, 7))  # the Laplacian is row 4
    rho[:, 5] += 0.6
    rho = {"lda": rho[:, 0], "pbe": rho[:, :4], "tps": rho}[xc[:3]]
    rho = rho if spin else rho[0]
    mf = attach(dft.KS(molecule()), name)
    theirs = dft.numint.NumInt()
    for order in range(4):
        found, expected = (
            (
                *ni.eval_xc(code, rho, spin, deriv=order),
                *ni.eval_xc_eff(code, rho, order, spin=spin),
            )
            for ni, code in ((mf._numint, mf.xc), (theirs, xc))
        )
        assert_same_structure(found, expected)


def assert_same_structure(found, expected):
    if expected is None:
        assert found is None
    elif isinstance(expected, np.ndarray):
        assert found.shape == expected.shape
        np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-10)
    else:
        for one, other in zip(found, expected, strict=True):
            assert_same_structure(one, other)


def slope(function, mol, step):
    """A direction that moves every atom, and the derivative of `function` along it."""
    direction = np.random.default_rng(1).normal(size=(mol.natm, 3))
    direction /= np.linalg.norm(direction)
    ahead, behind = (
        function(mol.set_geom_(mol.atom_coords() + h * direction, "Bohr", inplace=False))
        for h in (step, -step)
    )
    return direction, (ahead - behind) / (2 * step)


@pytest.mark.parametrize("kind", SHELLS)
def test_acsc_forces_equal_finite_differences(kind):
    build, method = SHELLS[kind]
    mf = attach(coarse(build(), method), "TPSS-ACSC")
    _, gradient = mf.Gradients().set(grid_response=True).as_scanner()(build())
    direction, expected = slope(mf.as_scanner(), build(), 1e-3)
    assert abs(expected) > 1e-3
    assert np.sum(gradient * direction) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("kind", "singlet"), [("RKS", True), ("RKS", False), ("UKS", None)])
def test_acsc_tda_gradients_equal_finite_differences(kind, singlet):
    """The grid stays put, since PySCF's excited-state gradients leave out its motion."""
    build, method = SHELLS[kind]
    grids = coarse(build(), method).grids.build()

    def excited(mol):
        mf = attach(coarse(mol, method, conv_tol=1e-13), "TPSS-ACSC")
        mf.set(grids=grids, conv_tol_grad=1e-9, max_cycle=100).run()
        return mf.TDA().run(singlet=singlet, nstates=1, conv_tol=1e-7)

    gradient = excited(build()).Gradients().kernel(state=1)
    direction, expected = slope(lambda mol: excited(mol).e_tot[0], build(), 1e-4)
    assert abs(expected) > 1e-3
    assert np.sum(gradient * direction) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "method", "singlet"),
    [("RKS", "TDA", True), ("RKS", "TDA", False), ("RKS", "TDDFT", True), ("UKS", "TDA", None)],
)
def test_excited_state_gradients_equal_pyscfs_tpss(solved, kind, method, singlet):
    states = (getattr(mf, method)().run(singlet=singlet, nstates=2) for mf in solved(kind))
    found, expected = (td.Gradients().kernel(state=1) for td in states)
    assert found == pytest.approx(expected, abs=1e-6)
