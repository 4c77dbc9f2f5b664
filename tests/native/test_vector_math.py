"""The vector functions of csrc/, in ulps against mpmath."""

import ctypes

import mpmath
import numpy as np
import pytest
from support import ROOT

import acii_xc
from acii_xc.codegen.c.toolchain import Compiler

RNG = np.random.default_rng(0)
SMALL = 10 ** RNG.uniform(-300, 0, 480) * RNG.choice([-1, 1], 480)
POSITIVE = np.concatenate([10 ** RNG.uniform(-307, 308, 960), RNG.uniform(0.3, 9, 2400)])
EXPONENTS = np.concatenate([RNG.uniform(-708, 709.7, 960), RNG.uniform(-2, 2, 2400), SMALL])
LARGE = 10 ** RNG.uniform(0, 308, 400)
SIGNED = np.concatenate([LARGE[:200], -LARGE[200:], SMALL, RNG.uniform(-6, 6, 1500)])
ANGLES = np.concatenate([SIGNED, RNG.uniform(-2e6, 2e6, 500), np.arange(1, 200) * np.pi / 2])
EI_RANGES = [(-45, -2), (-2, 0.2), (0.6, 3), (3, 45)]
# name: (exact function, arguments, largest error in ulps)
CASES = {
    "rcbrt": (
        lambda x: 1 / mpmath.cbrt(x),
        POSITIVE[(POSITIVE > 1e-200) & (POSITIVE < 1e200)],
        1.5,
    ),
    "log": (mpmath.log, np.concatenate([POSITIVE, 1 + SMALL**2, 1 + RNG.normal(0, 1e-5, 480)]), 2),
    "log1p": (mpmath.log1p, np.concatenate([POSITIVE, SMALL, RNG.uniform(-1, 1, 2400)]), 2),
    "exp": (mpmath.exp, EXPONENTS, 1.5),
    "expm1": (mpmath.expm1, EXPONENTS, 2),
    "arctan": (mpmath.atan, SIGNED, 2),
    "arcsinh": (mpmath.asinh, SIGNED, 3),
    "sin": (mpmath.sin, ANGLES, 3),
    "cos": (mpmath.cos, ANGLES, 3),
    "erf": (mpmath.erf, SIGNED, 2),
    "scaled_erfc": (
        lambda x: mpmath.exp(x * x) * mpmath.erfc(x),
        np.concatenate([abs(SMALL), RNG.uniform(0, 10, 1500)]),
        4,
    ),
    # Ei passes through 0 at 0.3725, and W has a branch point at -0.3679.
    "scaled_ei": (
        lambda x: mpmath.exp(-x) * mpmath.ei(x),
        np.concatenate([SMALL[:99] / 5, *(RNG.uniform(*ends, 300) for ends in EI_RANGES)]),
        20,
    ),
    "lambert_w": (mpmath.lambertw, np.concatenate([POSITIVE[::3], SMALL / 4]), 3),
}


@pytest.fixture(scope="module", params=acii_xc.instruction_sets())
def apply(request, tmp_path_factory):
    folder, compiler = tmp_path_factory.mktemp(request.param), Compiler()
    sources = [ROOT / f"csrc/simd/{name}.c" for name in ("vector_math", "special")]
    sources.append(ROOT / "tests/native/c/vector_math_probe.c")
    objects = [folder / f"{source.stem}.o" for source in sources]
    for source, output in zip(sources, objects, strict=True):
        compiler.compile(source, output, compiler.flags(request.param, [], False), ROOT / "csrc")
    compiler.link(objects, folder / "probe.so", "probe.so")
    library = ctypes.CDLL(str(folder / "probe.so"))

    def apply(name, values):
        count = -(-len(values) // 16) * 16
        memory = np.ones(2 * count + 8)
        x, y = memory[-memory.ctypes.data % 64 // 8 :][: 2 * count].reshape(2, count)
        x[: len(values)] = values
        pointers = (array.ctypes.data_as(ctypes.c_void_p) for array in (y, x))
        getattr(library, f"probe_{name}")(*pointers, count)
        return y[: len(values)]

    return apply


@pytest.mark.parametrize("name", CASES)
def test_error_in_ulps(name, apply):
    exact, arguments, allowed = CASES[name]
    with mpmath.workdps(40):
        errors = [
            abs(exact(mpmath.mpf(x)) - y) / np.spacing(abs(y))
            for x, y in zip(arguments.tolist(), apply(name, arguments).tolist(), strict=True)
        ]
    assert max(errors) <= allowed, arguments[np.argmax(errors)]


@pytest.mark.parametrize(
    "name", ["log", "log1p", "exp", "expm1", "arctan", "arcsinh", "sin", "cos"]
)
@pytest.mark.parametrize(
    "x", [0.0, -1.0, -2.0, 710.0, -750.0, 1e308, -1e308, np.inf, -np.inf, np.nan]
)
def test_ends_of_the_range(name, x, apply):
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(apply(name, [x, 0.5]), getattr(np, name)([x, 0.5]), rtol=1e-15)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("scaled_ei", np.linspace(0.2, 0.6, 200)),
        ("lambert_w", np.geomspace(1e-15, 0.15, 300) - np.exp(-1)),
    ],
)
def test_where_one_rounding_of_the_argument_matters(name, arguments, apply):
    exact = CASES[name][0]
    with mpmath.workdps(40):
        for x, y in zip(arguments.tolist(), apply(name, arguments).tolist(), strict=True):
            moved = abs(exact(mpmath.mpf(x) + np.spacing(abs(x))) - exact(mpmath.mpf(x)))
            assert abs(exact(mpmath.mpf(x)) - y) <= 3 * (moved + np.spacing(abs(y))), x


def test_the_ends_of_lambert_w_and_erf(apply):
    found = apply("lambert_w", [-np.exp(-1), -0.37, 0, np.inf, np.nan])
    np.testing.assert_equal(found, [-1, np.nan, 0, np.inf, np.nan])
    np.testing.assert_equal(apply("erf", [np.inf, -1e300, 0, np.nan]), [1, -1, 0, np.nan])
