"""Functionals typed as papers print them, at the points where a paper takes limits."""

import warnings

import numpy as np
import pytest
from pyscf import dft
from support import assert_close, cli, compiled, printed, random_points
from support.libxc_oracle import Libxc
from support.molecules import coarse, molecule

import acii_xc
from acii_xc import Functional
from acii_xc.pyscf import attach


def lda_exchange(n):
    return -3 / 4 * np.cbrt(3 * n / np.pi)


def exchange(factor):
    return f"zk := point -> spin_scaled_exchange(ch -> {factor}, point):"


def named(folder, name, body):
    (folder / f"{name}.mpl").write_text(f"(* name: {name} *)\n{body}\n")
    return acii_xc.compile(folder / f"{name}.mpl")


def test_one_orbital_is_not_pushed_over_its_bound_by_rounding(tmp_path):
    r = np.linspace(0.02, 3, 500)
    orbital = np.exp(-1.3 * r**2)
    slope = 2.6 * r * orbital
    inputs = 2 * orbital**2, (4 * orbital * slope) ** 2, slope**2
    signs = "1 + piecewise(ch:-alpha > 0, 1, 0) + piecewise(ch:-z < 1, 2, 0)"
    found = Functional(compiled(tmp_path, exchange(signs))).compute(*inputs, order=0)["zk"]
    assert found == pytest.approx(4 * lda_exchange(inputs[0]), rel=1e-12)


def test_the_arctangent_of_a_pole(tmp_path):
    """For α > 0, arctan((α − 1)/α) is arctan(2α − 1) − π/4."""
    typed, smooth = (
        Functional(compiled(tmp_path, exchange(f"2 + {formula}")), "polarized")
        for formula in ("arctan((ch:-alpha - 1)/ch:-alpha)", "arctan(2*ch:-alpha - 1) - Pi/4")
    )
    points = random_points(typed, 200)
    points["tau"][::2] = points["sigma"][::2, ::2] / (8 * points["rho"][::2])
    assert_close(typed.compute(**points, order=2), smooth.compute(**points, order=2), points)


def test_a_total_gradient_that_vanishes_with_spin(tmp_path):
    """tanh(s)/s = 1 − s²/3 + …, and s² is proportional to σ↑↑ + 2σ↑↓ + σ↓↓."""
    name = compiled(tmp_path, "zk := x -> tanh(x:-s)/x:-s:")
    found = Functional(name, "polarized").compute([[0.5, 0.2]], [[0, 0, 0]])["vsigma"]
    by_sigma = 1 / (2 * np.cbrt(3 * np.pi**2 * 0.7) * 0.7) ** 2
    assert found[0] == pytest.approx(-0.7 / 3 * by_sigma * np.array([1, 2, 1]), rel=1e-9)


def test_pbe_correlation_with_the_t_of_its_paper(tmp_path):
    body = """$include "lda_c_pw_mod.mpl"
        zk := proc(x) local g, ratio, cube, t, A;
          g := (1 - ln(2))/Pi^2; ratio := 0.06672455060314922/g; cube := spin_phi(x)^3;
          t := sqrt(x:-sigma)/(4*spin_phi(x)*x:-n*sqrt(x:-kF/Pi));
          A := ratio/expm1(-pw92(x)/(g*cube));
          pw92(x) + g*cube*log1p(ratio*t^2*(1 + A*t^2)/(1 + A*t^2 + (A*t^2)^2))
        end proc:"""
    rho = np.array([[0.4, 0.05], [2.0, 2.0]])
    typed = Functional(compiled(tmp_path, body), "polarized")
    found = typed.compute(rho, np.zeros((2, 3)), order=2)
    sigma = np.outer(rho.sum(axis=1) ** (8 / 3), [1e-8] * 3)
    nearly_flat = Libxc("gga_c_pbe", "polarized").compute(rho, sigma, order=2)
    for name, expected in nearly_flat.items():
        assert found[name] == pytest.approx(expected, rel=1e-6), name


@pytest.mark.parametrize(
    ("formula", "exponents"),
    [
        ("(1 + x:-zeta)^k + (1 - x:-zeta)^k", ["4/3"]),
        ("(1 + x:-zeta^k)/(1 + x:-s^k)", ["2", "4"]),
    ],
)
def test_an_exponent_may_be_a_parameter(formula, exponents, tmp_path):
    body = f"zk := x -> uniform_exchange(x)*({formula}):"
    free = compiled(tmp_path, f"params := [k = 1.5]:\n{body}")
    rho = np.array([[0.3, 0], [0, 0.3], [0.1, 0.4], [0.2, 0.2]])
    sigma = np.array([[0.1, 0, 0], [0, 0, 0], [0, 0, 0], [0.1, 0.1, 0.1]])
    for k in exponents:
        fixed = Functional(compiled(tmp_path, f"k := {k}:\n{body}"), "polarized")
        numerator, _, denominator = k.partition("/")
        fitted = Functional(free, "polarized", {"k": int(numerator) / int(denominator or 1)})
        found = fitted.compute(rho, sigma, order=2)
        for name, expected in fixed.compute(rho, sigma, order=2).items():
            assert found[name] == pytest.approx(expected, rel=1e-9, abs=1e-12), name


@pytest.mark.parametrize("both", ["x:-up:-n*x:-down:-n > 0", "x:-zeta^2 < 1", "1 - x:-zeta > 0"])
def test_a_source_sees_that_a_channel_is_empty(both, tmp_path):
    name = compiled(tmp_path, f"zk := x -> piecewise({both}, -1, -2):")
    found = Functional(name, "polarized").compute([[0.3, 0], [0.3, 1e-9]], order=0)["zk"]
    assert found.tolist() == [-2, -1]


def test_helpers_that_share_a_name(tmp_path):
    (tmp_path / "a.mpl").write_text("c := 0.2:\nfirst := x -> c/x:-rs:")
    (tmp_path / "b.mpl").write_text("c := 0.3:\nsecond := x -> c*x:-rs:")
    with pytest.warns(UserWarning, match=r"a\.mpl.*b\.mpl|b\.mpl.*a\.mpl"):
        compiled(tmp_path, '$include "a.mpl"\n$include "b.mpl"\nzk := x -> first(x) + second(x):')
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        on_purpose = compiled(tmp_path, '$include "a.mpl"\nc := 0.5:\nzk := first:')
    assert Functional(on_purpose).compute([3 / (4 * np.pi)])["zk"] == pytest.approx([0.5])


def test_the_name_gives_the_kind_and_the_kind_the_prefactor(tmp_path):
    includes = '$include "gga_x_b88.mpl"\n$include "gga_wprime_mpc.mpl"\n'
    both = named(tmp_path, "gga_xc_mine", includes + exchange("1.25 + ch:-p"))
    assert Functional(both).enhancement(s=0) == pytest.approx(1.25)
    kinetic = "yukawa_alpha := 3:\nzk := x -> spin_scaled_kinetic(ch -> ch:-y, x):"
    assert acii_xc.info(named(tmp_path, "ylda_k_mine", kinetic)).kind == "k"


@pytest.mark.parametrize(
    ("cancelling", "stable"),
    [
        ("ln(1 + ch:-s)/ch:-s", "1/(1 + ch:-p)"),
        ("1 + sqrt(1 + ch:-p^2) - ch:-p", "1 + 1/(sqrt(1 + ch:-p^2) + ch:-p)"),
    ],
)
def test_check_finds_lost_digits(cancelling, stable, tmp_path, capsys):
    options = "--spin", "unpolarized", "--order", 1
    status, text, _ = cli(capsys, "check", compiled(tmp_path, exchange(cancelling)), *options)
    assert (status, "FAILED: digits" in text) == (1, True)
    found = printed(capsys, "check", compiled(tmp_path, exchange(stable)), *options)
    assert found["unpolarized"]["digits"]["passed"]


def test_a_hybrid_of_ones_own_leaves_room_for_exact_exchange(tmp_path):
    includes = '$include "lda_x.mpl"\n$include "lda_c_pw_mod.mpl"\n'
    name = named(
        tmp_path,
        "lda_xc_half",
        f"{includes}zk := x -> spin_scaled_exchange(ch -> 1, x)/2 + pw92(x):",
    )
    mol = molecule("Be")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = attach(coarse(mol), f"0.5*hf+{name}").kernel()
    assert found == pytest.approx(coarse(mol, xc="0.5*hf+0.5*lda,pw_mod").kernel(), abs=1e-8)
    with pytest.warns(UserWarning, match="twice"):
        attach(dft.KS(mol), f"hf+{name}")


def test_a_parameters_owner_needs_no_hash(tmp_path):
    name = named(tmp_path, "gga_x_own", "params := [kappa = 0.1]:\n" + exchange("1 + kappa*ch:-p"))
    params = Functional(f"{name}+gga_x_pbe", params={"gga_x_own.kappa": 0.2}).params
    assert (params[f"{name}.kappa"], params["gga_x_pbe.kappa"]) == (0.2, 0.804)
    with pytest.raises(ValueError, match=f"no term of this sum.*{name}"):
        Functional(f"{name}+gga_x_pbe", params={"gga_x_owm.kappa": 0.2})
