"""Formulas as their authors type them, at the edges where plain doubles would fail."""

import numpy as np
import pytest
from support import BOUNDS, SPINS, assert_close, compiled, random_points
from support.libxc_oracle import Libxc

from acii_xc import Functional
from acii_xc._checks import scaling
from acii_xc.testing import precise_outputs


def exchange_with_choice(folder, factors):
    """One kernel for many enhancement factors of s, since each compilation takes seconds."""
    cases = ", ".join(f"which = {i}, {factor}" for i, factor in enumerate(factors))
    body = f"""params := [which = 0, b = 1.3]:
        F := proc(channel) local s, x;
          s := channel:-s;  x := sqrt(channel:-sigma)/channel:-n^(4/3);  piecewise({cases})
        end proc:
        zk := point -> spin_scaled_exchange(F, point):"""
    return compiled(folder, body)


def at_gradients(s, rho=0.3):
    s = np.asarray(s, float)
    return {"rho": np.full_like(s, rho), "sigma": (2 * np.cbrt(3 * np.pi**2 * rho) * rho * s) ** 2}


def test_the_side_not_taken_may_be_a_constant_without_a_value(tmp_path):
    body = """params := [small = 1e-9]:
      zk := proc(point) local z, ratio;
        z := point:-zeta;  ratio := arctan(z)/z;
        uniform_exchange(point)*(piecewise(z = 0, 1, ratio)
          + piecewise(abs(z) < small, 0, z*ln(abs(z)))
          + piecewise(z <> 0 and 1/z > 4, 5, z = 0, 0, 1/z < 0, sqrt(-z)*exp(1/z))
          + piecewise(point:-up:-n = point:-down:-n, 0, 1/(point:-up:-n - point:-down:-n)))
      end proc:"""
    name, rho = compiled(tmp_path, body), np.array([[0.2, 0.1], [0.1, 0.2], [0.15, 0.15]])
    local = Functional("lda_x").compute([0.3], order=3)
    assert_close(Functional(name).compute([0.3], order=3), local, {"rho": [0.3]})
    both = 3 * np.arctan(1 / 3)
    expected = [both - np.log(3) / 3 + 5, both + np.log(3) / 3 + np.exp(-3) / np.sqrt(3) - 5, 1]
    found = Functional(name, "polarized").compute(rho, order=0)["zk"]
    assert found / local["zk"] == pytest.approx(expected, rel=1e-12)
    with pytest.raises(ValueError, match="no finite result"):
        Functional(name, params={"small": 0}).compute([0.3])


def test_two_sides_that_are_not_taken_may_share_what_is_infinite(tmp_path):
    body = """zk := proc(point) local x, r;
      x := point:-n - 2;  r := 1/x + sqrt(x^2 - 1);
      piecewise(x > 1, r, x < -1, r^2 + 1/x^2, 1)/point:-n
    end proc:"""
    out = Functional(compiled(tmp_path, body)).compute([2.0, 2.5], order=3)
    assert out.pop("zk").tolist() == [0.5, 0.4] and not any(a.any() for a in out.values())


TAILS = [
    "1 + 1/(1 + exp(19*(s - 3)))",
    "exp(b*s)/(1 + exp(b*s))",
    "1 + ln(1 + exp(b*(s - 3)))",
    "1 + log1p(exp(s - 3))",
    "(exp(s) - exp(-s))/(exp(s) + exp(-s))",
    "1 + s/expm1(b*s) + sech(s)^2",
    "sinh(2*s)/cosh(s)^2",
    "s*erfc(s)*exp(s^2) + s*exp(s)*Ei(-s)/2",
    "1 + (1 + exp(s^2))^(-1/3) + exp(-s)/(exp(-s) + exp(-2*s))",
]
SMOOTH = [
    "1 + s*arcsinh(s)",
    "1 + (b*s)^2/(1 + b*s*arcsinh(b*s))",
    "1 + s*ln(s + sqrt(1 + s^2))",
    "arctan(b*s)/s + s*tanh(2*s)",
    "1 + (x^2 + x*arcsinh(x) + x*arctan(b*x))/100",
    "sech(s) + cos(b*s) + erf(s)/s + s*sin(s)",
    "(1 - exp(-s^2))/s^2 + (exp(s) + exp(-s))/2",
]


@pytest.fixture(scope="module")
def tails(tmp_path_factory):
    return exchange_with_choice(tmp_path_factory.mktemp("tails"), TAILS)


@pytest.fixture(scope="module")
def smooth(tmp_path_factory):
    return exchange_with_choice(tmp_path_factory.mktemp("smooth"), SMOOTH)


@pytest.mark.slow
@pytest.mark.parametrize("which", range(len(TAILS)), ids=TAILS)
def test_exp_does_not_overflow_where_the_value_is_finite(which, tails):
    functional = Functional(tails, params={"which": which})
    points = at_gradients([0.3, 2.9, 6, 11, 30, 47, 300, 720, 1e4], rho=1e-10)
    exact = precise_outputs(functional, points, order=3)
    assert_close(functional.compute(**points, order=3), exact, points)
    far = functional.compute(**at_gradients(np.geomspace(1, 1e12, 200), rho=1e-10), order=3)
    assert all(np.isfinite(array).all() for array in far.values())


@pytest.mark.slow
@pytest.mark.parametrize("which", range(len(SMOOTH)), ids=SMOOTH)
def test_a_smooth_function_of_s_keeps_its_derivatives_at_zero_gradient(which, smooth):
    functional = Functional(smooth, params={"which": which})
    s = np.array([1e-12, 1e-12, 1e-8, 1e-4, 1e-2, 0.03, 0.06, 0.13, 0.26, 0.6, 2])
    # Steps of this size in sigma would be lost even in 120 digits, so the limit stands in.
    exact = precise_outputs(functional, at_gradients(np.maximum(s, 1e-6)), order=3)
    found = functional.compute(**at_gradients(s * (np.arange(len(s)) > 0)), order=3)
    for name in exact:
        size = np.abs(exact[name]).max()
        np.testing.assert_allclose(found[name], exact[name], 1e-6, 1e-8 * size, err_msg=name)
    points = at_gradients(s[3:])
    exact = {name: array[3:] for name, array in exact.items()}
    assert_close(functional.compute(**points, order=3), exact, points)


def test_a_function_that_is_not_smooth_is_left_as_it_is(tmp_path):
    name = exchange_with_choice(tmp_path, ["1 + s + s^3 + s*exp(-s) + arcsinh(s) + s^(3/2)"])
    points = at_gradients([1e-9, 1e-4, 0.05, 3])
    exact = precise_outputs(Functional(name), points)
    found = Functional(name).compute(**points, order=2)
    assert_close(found, exact, points)
    for key in ("vsigma", "v2sigma2"):
        np.testing.assert_allclose(found[key], exact[key], rtol=1e-12)


LYP = """params := [a = 0.04918, b = 0.132, c = 0.2533, d = 0.349]:
zk := proc(point) local n, u, v, uu, vv, x, delta, mixed;
  n := point:-n;  x := n^(-1/3);  delta := c*x + d*x/(1 + d*x);
  u := point:-up:-n/2;  v := point:-down:-n/2;
  uu := point:-up:-sigma/4;  vv := point:-down:-sigma/4;
  mixed := 2^(11/3)*3/10*(3*Pi^2)^(2/3)*(u^(8/3) + v^(8/3)) + (47 - 7*delta)/18*point:-sigma
           - (45 - delta)/18*(uu + vv) - (delta - 11)/9*(u*uu + v*vv)/n;
  -a/(n*(1 + d*x))*(4*u*v/n + b*exp(-c*x)*x^11
    * (u*v*mixed - 2/3*n^2*point:-sigma + (2/3*n^2 - u^2)*vv + (2/3*n^2 - v^2)*uu))
end proc:"""
PBE = """$include "lda_c_pw_mod.mpl"
zk := proc(point) local phi, g, beta, t, A;
  phi := ((1 + point:-zeta)^(2/3) + (1 - point:-zeta)^(2/3))/2;
  g := (1 - ln(2))/Pi^2;  beta := 0.06672455060314922;
  t := sqrt(point:-sigma)/(2*phi*sqrt(4*point:-kF/Pi)*point:-n);
  A := beta/g/(exp(-pw92(point)/(g*phi^3)) - 1);
  pw92(point) + g*phi^3*ln(1 + beta/g*t^2*(1 + A*t^2)/(1 + A*t^2 + A^2*t^4))
end proc:"""
B88 = """one := (n, sigma) -> -n^(4/3)*(3/2*(3/(4*Pi))^(1/3) + 0.0042*sigma/n^(8/3)
  / (1 + 6*0.0042*sqrt(sigma)/n^(4/3)*arcsinh(sqrt(sigma)/n^(4/3)))):
zk := p -> (one(p:-up:-n/2, p:-up:-sigma/4) + one(p:-down:-n/2, p:-down:-sigma/4))/p:-n:"""
TYPED = {"gga_c_lyp": LYP, "gga_c_pbe": PBE, "gga_x_b88": B88}


@pytest.mark.parametrize("shipped", TYPED)
@pytest.mark.slow
def test_a_plainly_typed_source_has_the_shipped_potential_of_an_empty_channel(shipped, tmp_path):
    name = compiled(tmp_path, TYPED[shipped])
    for spin in SPINS:
        points = random_points(Functional(shipped, spin), 40, density=(1e-3, 10), s=(0.05, 2))
        expected = Libxc(shipped, spin).compute(**points, order=3)
        assert_close(Functional(name, spin).compute(**points, order=3), expected, points)
    for empty in (0, 1):
        lone = {key: array.copy() for key, array in points.items()}
        lone["rho"][:, empty] = 0
        found, expected = (
            Functional(f"{each}+lda_x", "polarized").compute(**lone) for each in (name, shipped)
        )
        for key in expected:
            np.testing.assert_allclose(found[key], expected[key], 1e-9, 1e-14, err_msg=key)


def test_a_formula_that_divides_by_a_channels_density(tmp_path):
    """One-parameter progressive correlation goes as the cube root of the lesser density."""
    body = """zk := proc(point) local u, v, beta;
      u := point:-up:-n/2;  v := point:-down:-n/2;
      beta := 2.5654*3*(3/(4*Pi))^(1/3)*u^(1/3)*v^(1/3)/(u^(1/3) + v^(1/3));
      -u*v*(1.5214*beta + 0.5764)/(beta^4 + 1.1284*beta^3 + 0.3183*beta^2)/point:-n
    end proc:"""
    functional = Functional(compiled(tmp_path, body), "polarized")
    out = functional.compute([[0.3, 0], [0, 1e-9]], order=3)
    assert not any(array.any() for array in out.values())
    points = random_points(functional, 5)
    assert_close(functional.compute(**points, order=2), precise_outputs(functional, points), points)


def test_a_derivative_that_diverges_is_left_out_of_a_sum_term_by_term(tmp_path):
    """The Weizsäcker energy of a channel has vsigma = 1/8n, and LYP's beside it is finite."""
    name = compiled(
        tmp_path, "zk := p -> (p:-up:-sigma/p:-up:-n + p:-down:-sigma/p:-down:-n)/p:-n:"
    )
    point = {"rho": [[0.3, 0]], "sigma": [[0.2, 0, 0]]}
    alone, lyp, total = (
        Functional(each, "polarized").compute(**point, order=2)
        for each in (name, "gga_c_lyp", f"gga_c_lyp+{name}")
    )
    assert alone["vsigma"][0].tolist() == [pytest.approx(2 / 0.3), 0, 0]
    assert lyp["vsigma"][0, 2] != 0
    for key, term in scaling.energy_derivatives(total, point, 2).items():
        parts = (scaling.energy_derivatives(out, point, 2)[key] for out in (alone, lyp))
        assert term == pytest.approx(sum(parts), rel=BOUNDS[0]), key
