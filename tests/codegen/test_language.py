"""Special functions, roots, lists of parameters and kinetic functionals."""

import pickle

import mpmath
import numpy as np
import pytest
from scipy import special
from support import (
    ROOT,
    SPINS,
    assert_close,
    assert_same_bits,
    cli,
    compiled,
    printed,
    random_points,
)
from support.libxc_oracle import Libxc

import acii_xc
from acii_xc import Functional, pylibxc
from acii_xc.sums import HostSum
from acii_xc.testing import precise_outputs

EXAMPLES = ROOT / "examples" / "functionals"
WIDE = [-60, -30, -9, -2, -0.9, -1e-3, 1e-7, 0.3, 1.1, 4, 12, 24, 50, 300]
# name: (SciPy's, arguments)
FUNCTIONS = {
    "erf": (special.erf, WIDE),
    "erfc": (special.erfc, WIDE[:-2]),
    "sin": (np.sin, WIDE),
    "cos": (np.cos, WIDE),
    "sinh": (np.sinh, WIDE),
    "cosh": (np.cosh, WIDE),
    "sech": (lambda x: 1 / np.cosh(x), WIDE),
    "tanh": (np.tanh, WIDE),
    "arctan": (np.arctan, WIDE),
    "arcsinh": (np.arcsinh, WIDE),
    "arctanh": (np.arctanh, [-0.999, -0.5, -1e-9, 1e-3, 0.7]),
    "Ei": (special.expi, WIDE),
    "LambertW": (lambda x: special.lambertw(x).real, [-0.36, -0.26, -0.1, *WIDE[5:], 1e20]),
}


@pytest.fixture(scope="module")
def functions(tmp_path_factory):
    """The Laplacian is the argument, since it may have either sign."""
    cases = ", ".join(f"which = {i}, {name}(p:-lapl)" for i, name in enumerate(FUNCTIONS))
    body = f"params := [which = 0]:\nzk := p -> piecewise({cases})/p:-n:"
    return compiled(tmp_path_factory.mktemp("functions"), body)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_and_its_derivatives(name, functions):
    reference, x = FUNCTIONS[name][0], np.array(FUNCTIONS[name][1], float)
    functional = Functional(functions, params={"which": list(FUNCTIONS).index(name)})
    points = {"rho": np.ones_like(x), "lapl": x}
    found = functional.compute(**points, order=3)
    np.testing.assert_allclose(found["zk"], reference(x), rtol=1e-13)
    assert_close(found, precise_outputs(functional, points, order=3), points)


@pytest.mark.parametrize(
    ("name", "exact", "ends", "ulps"),
    [
        ("sinh", mpmath.sinh, (-40, 40), 5),
        ("cosh", mpmath.cosh, (-40, 40), 5),
        ("sech", mpmath.sech, (-40, 40), 5),
        ("tanh", mpmath.tanh, (-20, 20), 5),
        ("arctanh", mpmath.atanh, (-1, 1), 5),
        ("erfc", mpmath.erfc, (-26, 26), 8),
        ("Ei", mpmath.ei, (-100, 100), 25),
    ],
)
def test_the_error_of_a_function_that_is_built_from_others(name, exact, ends, ulps, functions):
    rng = np.random.default_rng(0)
    x = rng.uniform(*ends, 600) * rng.choice([1, 1e-1, 1e-6], 600)
    x = x[abs(x - 0.4) > 0.2] if name == "Ei" else x
    functional = Functional(functions, params={"which": list(FUNCTIONS).index(name)})
    found = functional.compute(np.ones_like(x), lapl=x, order=0)["zk"]
    with mpmath.workdps(40):
        errors = [abs(exact(a) - y) / np.spacing(abs(y)) for a, y in zip(x, found, strict=True)]
    assert np.all(np.array(errors, float) <= ulps + x**2 * (name == "erfc"))


def test_functions_of_constants_and_of_parameters(tmp_path):
    terms = " + ".join(f"{name}(0.3) + {name}(a)" for name in FUNCTIONS)
    body = f"params := [a = 0.6]:\nzk := p -> {terms} + factorial(5) + polynomial([1, a, 3], 2):"
    expected = sum(f(0.3) + f(0.6) for f, _ in FUNCTIONS.values()) + 120 + 14.2
    assert Functional(compiled(tmp_path, body)).compute(1.0)["zk"] == pytest.approx(expected, 1e-14)


def test_a_source_may_take_the_name_of_a_newer_function(tmp_path):
    body = """params := [sin = 2]:  erf := x -> 3*x:  fsolve := x -> x:
      zk := p -> sin*erf(fsolve(p:-n)):"""
    functional = Functional(compiled(tmp_path, body))
    assert functional.compute(0.5)["zk"] == 3 == precise_outputs(functional, {"rho": [0.5]})["zk"]


@pytest.fixture(scope="module")
def roots(tmp_path_factory):
    body = """params := [which = 0, a = 2]:
      cube_root := y -> fsolve(x^3 = y, x = 0..1 + y):
      zk := p -> piecewise(
        which = 0, fsolve(x*exp(x) = a*p:-n, x = -1..100),
        which = 1, fsolve(piecewise(p:-n > 1, 2, 1)*cube_root(x) = p:-n, x = 1e-30..1e9),
        which = 2, fsolve(x^2 = a, x = 0..a) + p:-n,
        which = 3, fsolve(x = p:-n, x = 0..1),
        fsolve(1/(x - p:-n) = 0, x = 0..5)):"""
    return compiled(tmp_path_factory.mktemp("roots"), body)


@pytest.mark.slow
def test_a_root_has_the_derivatives_of_its_closed_form(roots, tmp_path):
    body = """params := [which = 0, a = 2]:
      zk := p -> piecewise(which = 0, LambertW(a*p:-n),
                           which = 1, (p:-n/piecewise(p:-n > 1, 2, 1))^3, sqrt(a) + p:-n):"""
    closed, points = compiled(tmp_path, body), {"rho": np.geomspace(1e-6, 100, 61) * 1.01}
    for which in range(3):
        ours, theirs = (Functional(name, params={"which": which}) for name in (roots, closed))
        found = ours.compute(**points, order=3)
        assert_close(found, theirs.compute(**points, order=3), points)
        slopes = (f.parameter_derivatives(**points)["a"] for f in (ours, theirs))
        np.testing.assert_allclose(*slopes, rtol=1e-12)
        one = ours.compute(points["rho"][37:38], order=3)
        assert_same_bits(one, {name: array[37:38] for name, array in found.items()})


@pytest.mark.parametrize("which", [3, 4], ids=["outside the range", "a pole"])
@pytest.mark.slow
def test_an_equation_without_a_root_is_an_error(which, roots):
    rho = [0.5, 1.0, 1.7] if which == 3 else [0, 0, 1.7]
    with pytest.raises(ValueError, match=r"no finite result at point \[2\]"):
        Functional(roots, params={"which": which}).compute(rho)


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("example", ["gga_k_apbe", "gga_x_am05", "mgga_x_br89"])
def test_examples_match_libxc(example, spin):
    functional = Functional(acii_xc.compile(EXAMPLES / f"{example}.mpl"), spin)
    points = random_points(functional, 400, density=(1e-4, 1e3), s=(0.05, 3))
    expected = Libxc(example, spin).compute(**points, order=3)
    assert_close(functional.compute(**points, order=3), expected, points)
    few = random_points(functional, 2, density=(1e-10, 1e4), s=(0.01, 20), q=100)
    assert_close(functional.compute(**few, order=2), precise_outputs(functional, few), few)
    for scale in (0, 1e18, -1e18):
        extreme = {name: a if name == "rho" else scale * a for name, a in points.items()}
        assert all(np.isfinite(a).all() for a in functional.compute(**extreme, order=3).values())


def test_becke_roussel_is_exact_for_hydrogen():
    grid = acii_xc.RadialGrid(np.geomspace(1e-5, 16, 1200))
    up = np.exp(-2 * grid.r)[:, None] / np.pi * [1, 0]
    name = acii_xc.compile(EXAMPLES / "mgga_x_br89.mpl")
    assert acii_xc.evaluate(name, grid, up, tau=up / 2).energy == pytest.approx(-5 / 16, abs=1e-9)


def test_a_kinetic_functional():
    name = acii_xc.compile(EXAMPLES / "gga_k_apbe.mpl")
    assert acii_xc.info(name).kind == "k"
    assert pylibxc.LibXCFunctional(name, 1).get_kind() == pylibxc.flags.XC_KINETIC
    expected = 1.804 - 0.804 / (1 + 0.23889 / 0.804)
    assert Functional(name).enhancement(s=[0, 1]) == pytest.approx([1, expected])
    with pytest.raises(ValueError, match="kinetic functional"):
        HostSum(f"PBE+{name}", None, periodic=False)


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    body = """params := [c = [1, 2, 3], m = [[1, 2], [3, 4]], k = 1]:
      zk := p -> c[1] + c[3]*p:-n + k*m[2][1]:"""
    return compiled(tmp_path_factory.mktemp("listed"), body)


def test_a_list_of_parameters(listed, capsys):
    assert list(Functional(listed).params)[:5] == ["c[1]", "c[2]", "c[3]", "m[1][1]", "m[1][2]"]
    for params, zk in [
        (None, 10),
        ({"c[3]": 5}, 14),
        ({"c": np.array([0, 0, 1.0])}, 5),
        ({f"{listed}.m": [[0, 0], (7, 0)]}, 14),
        ({"m[2]": [7, 0]}, 14),
    ]:
        functional = pickle.loads(pickle.dumps(Functional(listed, params=params)))
        assert functional.compute(2.0)["zk"] == zk
        assert precise_outputs(functional, {"rho": [2.0]}, order=0)["zk"] == zk
    slopes = Functional(listed).parameter_derivatives(2.0)
    assert [slopes[f"c[{i}]"] for i in (1, 2, 3)] == [2, 0, 4]
    found = printed(capsys, "eval", "--xc", listed, "--param", "c=4,0,0", "--param", "m[2][1]=1")
    assert found["energies"][listed] == pytest.approx(5 * found["electrons"])
    assert "list of 3" in cli(capsys, "eval", "--xc", listed, "--param", "c=1,2")[2]


@pytest.mark.parametrize(
    ("params", "cause"),
    [
        ({"c": 1}, "list of 3"),
        ({"c": [1, 2, 3, 4]}, "list of 3"),
        ({"c": []}, "list of 3"),
        ({"c[0]": 1}, "unknown parameter"),
        ({"c": [1, 2, 3], "c[1]": 1}, "twice"),
        ({"c": [1, 2, "x"]}, r"c\[3\].*finite number"),
        ({"k": [1]}, "finite number"),
    ],
)
def test_a_wrong_list(params, cause, listed):
    with pytest.raises(ValueError, match=cause):
        Functional(listed, params=params)
