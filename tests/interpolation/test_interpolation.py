"""The interpolations against published numbers, their printed forms, and their own limits."""

import itertools
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from support import printed_interpolations as printed

from acii_xc import Functional, Interpolation
from acii_xc.interpolation import INGREDIENTS, MODELS, sum_ingredients
from acii_xc.reproduce import genisi2_data as paper

KOHN_SHAM = [name for name in MODELS if name not in ("spl2", "mpacf1")]
ISI_FAMILY = ["isi", "revisi", "uegisi", "genisi", "genisi2"]
HARMONIUM, HELIUM, NEON = (paper.TABLE_I_INGREDIENTS[name] for name in ("harmonium", "He", "Ne"))
every_model = pytest.mark.parametrize("name", MODELS)


def logarithmic(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


@st.composite
def physical(draw, gl2=(1e-3, 1e3)):
    """W_0/W_inf runs from 0.15, for a stretched bond, to 0.95. Sizes keep spl2 off its pole."""
    size, ratio = draw(logarithmic(1e-2, 10)), draw(st.floats(0.15, 0.95))
    return {
        "w0": -size * ratio,
        "gl2": -size * draw(logarithmic(*gl2)),
        "winf": -size,
        "wprime": size * draw(logarithmic(0.03, 3)),
    }


def near(expected, rel):
    return approx(expected, rel=rel, abs=0)


POINTS = [HARMONIUM, NEON, HARMONIUM | {"gl2": -50}, HARMONIUM | {"gl2": -1e-6}]
REFERENCE = {
    "spl": (-0.0358628243424, -0.424746212117, -0.21311473456, -9.99991228166e-7),
    "lb": (-0.0384579029568, -0.436737191616, -0.216136621553, -9.99993684253e-7),
    "isi": (-0.0366211544523, -0.414194332576, -0.0927632182185, -9.99994152043e-7),
    "revisi": (-0.0370129270027, -0.409211167546, -0.0806553508161, -9.9999561399e-7),
    "uegisi": (-0.061478456514, -0.48061622643, -0.061478456514, -0.061478456514),
    "genisi": (-0.0395898844481, -0.415597988395, -0.061515188335, +0.092612574342),
    "genisi2": (-0.037210998074, -0.391835222817, -0.0615809661365, -1.52347738529e-6),
    "spl2": (-0.0447061383487, -0.406242096199),
    "mpacf1": (-0.0484188052544, -0.663617640202),
}


@every_model
def test_values_of_a_separate_implementation(name):
    for w, expected in zip(POINTS, REFERENCE[name], strict=False):
        assert Interpolation(name).correlation(**w) == near(expected, 1e-10)


@pytest.mark.parametrize("system", paper.TABLE_I)
def test_table_i(system):
    # Those two columns were computed from more digits than their ingredients show.
    tolerance = 0.75 if system in ("Be", "exponential") else 0.15
    for name in paper.TABLE_I[system].keys() - {"exact"}:
        expected = paper.TABLE_I_MISPRINTS.get((system, name), paper.TABLE_I[system][name])
        found = -1e3 * Interpolation(name).correlation(**paper.TABLE_I_INGREDIENTS[system])
        assert found == approx(expected, abs=tolerance), name


def test_table_iii_from_its_printed_ingredients():
    for key, row in paper.TABLE_III.items():
        model = Interpolation(paper.TABLE_III_OTHER_MODEL.get(key, "genisi2"))
        assert model.correlation(**row.ingredients) == approx(row.genisi2, abs=1e-3), key


@pytest.mark.parametrize(
    ("key", "percent"),
    [
        (("harmonium", "FCI"), (-16.4, 16.4, 8.8, 17.9)),  # printed: -15.7, 15.7, 8.4 and 18.9
        (("He", "FCI"), (-6.9, 6.9, 2.6, 27.1)),
        (("Ne", "CCSD(T)"), (-2.6, 2.5, 0.3, 29.5)),
    ],
)
def test_the_derivatives_of_table_iii(key, percent):
    g = Interpolation("genisi2").gradient(**paper.TABLE_III[key].ingredients)
    found = 100 * np.array([g["w0"], g["winf"], g["wprime"], g["gl2"] / 2])
    assert found == approx(percent, abs=0.15)


@every_model
def test_accuracy_against_the_printed_forms(name):
    model = Interpolation(name)
    slopes = [-1e-25, -1e-9, -1e-3, -0.05, -3.0, -1e4, -1e12, -1e25]
    with mp.workdps(250):
        for gl2, wprime in itertools.product(slopes, [1e-12, 1e-3, 0.208, 5.0]):
            w = HARMONIUM | {"gl2": gl2, "wprime": wprime}
            exact = {key: mp.mpf(value) for key, value in w.items()}
            energy = printed.correlation(name, **exact)
            # These two are sums of terms of either sign, and pass through zero.
            floor = {"genisi": 1e-2, "spl2": 0.3}.get(name, 0)
            scale = max(abs(energy), floor)
            assert abs(model.correlation(**w) - energy) < 1e-14 * scale, w
            for key, slope in model.gradient(**w).items():
                change = printed.correlation(
                    name, **exact | {key: exact[key] * (1 + mp.mpf(1e-30))}
                )
                assert abs(slope * w[key] - (change - energy) / 1e-30) < 1e-13 * scale, (w, key)
            for alpha in (1e-9, 0.3, 1e7):
                expected = float(printed.integrand(name, mp.mpf(alpha), **exact))
                assert model.integrand(alpha, **w) == near(expected, 1e-13), (w, alpha)


@every_model
@given(w=physical())
def test_the_energy_is_the_integral_of_the_integrand(name, w):
    model = Interpolation(name)

    def in_logarithm(t):
        return (model.integrand(np.exp(t), **w) - w["w0"]) * np.exp(t)

    integral, _ = quad(in_logarithm, -35, 0, epsabs=1e-13, epsrel=1e-11, limit=200)
    assert model.correlation(**w) == approx(integral, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "uegisi"])
@given(w=physical(gl2=(1e-2, 1)))
def test_the_weak_limit(name, w):
    # Well inside the scales on which ISI and UEG-ISI bend.
    delta = w["w0"] - w["winf"]
    isi, ueg = (4 * w["gl2"] * w["wprime"] / delta**2) ** 2, (delta / w["wprime"]) ** 2
    step = min(1e-6, 1e-2 / isi, 1e-5 / ueg)
    values = Interpolation(name).integrand(step * np.arange(4), **w) - w["w0"]
    assert values[0] == 0
    assert values @ [-11, 18, -9, 2] / (6 * step) == near(2 * w["gl2"], 1e-5)


@pytest.mark.parametrize("name", KOHN_SHAM)
@given(w=physical())
def test_the_strong_limit(name, w):
    model = Interpolation(name)
    assert model.integrand([1e30, np.inf], **w) == near([w["winf"]] * 2, 1e-12)
    if name in ISI_FAMILY:
        alpha = 1e18
        assert (model.integrand(alpha, **w) - w["winf"]) * alpha**0.5 == near(w["wprime"], 1e-3)


@pytest.mark.parametrize("name", KOHN_SHAM)
@given(w=physical(), alpha=logarithmic(1e-3, 1e3))
def test_the_scaling_law(name, w, alpha):
    powers = {"w0": 1, "gl2": 0, "winf": 1, "wprime": 1.5}
    stretched = {key: value / alpha ** powers[key] for key, value in w.items()}
    model = Interpolation(name)
    assert model.integrand(alpha, **w) == near(alpha * model.integrand(1, **stretched), 1e-11)


@every_model
@given(w=physical())
def test_the_gradient_equals_differences(name, w):
    model = Interpolation(name)
    scale = abs(model.correlation(**w)) + abs(w["w0"])
    for key, slope in model.gradient(**w).items():
        below, above = model.correlation(**w | {key: w[key] * np.array([1 - 1e-5, 1 + 1e-5])})
        assert slope * w[key] == approx((above - below) / 2e-5, rel=1e-7, abs=1e-8 * scale), key


@given(w=physical(gl2=(1e-200, 1e200)), wprime=st.just(0.0) | logarithmic(1e-12, 1e12))
def test_genisi2_is_negative(w, wprime):
    assert Interpolation("genisi2").correlation(**w | {"wprime": wprime}) < 0


@every_model
@given(parts=st.lists(physical(), min_size=1, max_size=5))
def test_far_apart_fragments_do_not_interact(name, parts):
    whole = {key: sum(part[key] for part in parts) for key in INGREDIENTS}
    assert Interpolation(name).interaction(whole, parts) == approx(0, abs=1e-11)


def test_unlike_fragments_need_the_correction():
    model, whole = Interpolation("genisi2"), sum_ingredients([HELIUM, NEON])
    separately = model.correlation(**HELIUM) + model.correlation(**NEON)
    assert abs(model.fragments_correlation([HELIUM, NEON]) - separately) > 1e-3
    bound = whole | {"gl2": whole["gl2"] - 1e-6}
    expected = -1e-6 * model.gradient(**whole)["gl2"]
    assert model.interaction(bound, iter([HELIUM, NEON])) == near(expected, 1e-5)


def test_metals_have_the_limits_of_the_genisi_paper():
    w = HARMONIUM | {"gl2": -np.inf}
    q = (w["w0"] - w["winf"]) / w["wprime"]
    ueg = 9 * q / (np.sqrt(4 + (4.5 * q) ** 2) + 7)
    limits = {"spl": 0, "lb": 0, "isi": 2 - 2 * np.log1p(q) / q, "revisi": 2 * q / (q + 2)}
    for name in KOHN_SHAM:
        expected = w["winf"] + w["wprime"] * limits.get(name, ueg) - w["w0"]
        assert Interpolation(name).correlation(**w) == near(expected, 1e-14)
        assert Interpolation(name).correlation(**w | {"wprime": 0}) == near(-0.228, 1e-14)


@every_model
@pytest.mark.parametrize(
    ("end", "beside"),
    [
        ({"gl2": -np.inf}, {"gl2": -1e30}),
        ({"gl2": 0.0}, {"gl2": -1e-15}),
        ({"wprime": 0.0}, {"wprime": 1e-14}),
        ({"gl2": -np.inf, "wprime": 0.0}, {"gl2": -np.inf, "wprime": 1e-14}),
        ({"winf": -0.515}, {"winf": -0.515 - 1e-15}),
    ],
)
def test_each_end_of_the_range_is_the_limit(name, end, beside):
    model, at, by = Interpolation(name), HARMONIUM | end, HARMONIUM | beside
    if name == "genisi" and end == {"wprime": 0.0}:
        with pytest.raises(ValueError, match="genisi diverges"):
            model.correlation(**at)
        return
    assert model.correlation(**at) == approx(model.correlation(**by), abs=1e-12)
    assert model.gradient(**at) == approx(model.gradient(**by), abs=1e-6)
    alpha = [0, 1e-3, 1, 10]
    assert model.integrand(alpha, **at) == approx(model.integrand(alpha, **by), abs=1e-10)


@pytest.mark.parametrize("name", ["spl", "lb", "isi", "revisi"])
def test_a_tiny_second_order_energy_is_the_whole_correlation(name):
    gl2 = -np.geomspace(1e-300, 1e-17, 60)
    assert Interpolation(name).correlation(**HARMONIUM | {"gl2": gl2}) == near(gl2, 1e-15)


@pytest.mark.parametrize("name", KOHN_SHAM)
@pytest.mark.parametrize(("winf", "wprime"), [(-0.3125, 0), (-0.33, 0), (-0.31, 0.04), (-0.3, -1)])
def test_one_electron_has_no_correlation(name, winf, wprime):
    w = {"w0": -0.3125, "gl2": 0, "winf": winf, "wprime": wprime}
    assert Interpolation(name).correlation(**w) == 0
    assert Interpolation(name).integrand(0.7, **w) == -0.3125
    assert np.isfinite(list(Interpolation(name).gradient(**w).values())).all()


@every_model
def test_arrays_broadcast_and_equal_scalars(name):
    model = pickle.loads(pickle.dumps(Interpolation(name)))
    gl2 = np.append(-np.geomspace(1e-8, 1e8, 70), [0, -np.inf])[::-1, None]
    w = HELIUM | {"gl2": gl2, "wprime": [0.5, 0.75]}
    energies, slopes = model.correlation(**w), model.gradient(**w)
    assert energies.shape == slopes["w0"].shape == (72, 2)
    assert model.integrand(np.ones((3, 1, 1)), **w).shape == (3, 72, 2)
    for row in (0, 1, 40, 71):
        one = HELIUM | {"gl2": gl2[row, 0], "wprime": np.float32(0.75)}
        assert type(model.correlation(**one)) is float
        assert model.correlation(**one) == energies[row, 1]
        assert model.gradient(**one)["winf"] == slopes["winf"][row, 1]
    assert model.correlation(**HELIUM | {"gl2": []}).shape == (0,)


@every_model
def test_only_what_a_model_reads_is_needed(name):
    model = Interpolation(name)
    read = {key: HELIUM[key] for key in model.inputs}
    assert model.correlation(**read) == model.correlation(**HELIUM)
    assert Interpolation(model.label).name == name
    for key in read:
        with pytest.raises(ValueError, match=f"needs {key}"):
            model.correlation(**{k: v for k, v in read.items() if k != key})


@pytest.mark.parametrize("name", KOHN_SHAM)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gl2": [-0.1, 0.2]}, r"gl2\[1\] is 0.2: .*cannot be positive"),
        ({"gl2": np.inf}, "cannot be positive"),
        ({"gl2": np.nan}, "gl2 is nan"),
        ({"winf": -1.0}, "w0 is -1.024, winf is -1.0: W_0 cannot lie below W_inf"),
        ({"winf": -np.inf}, "winf is -inf"),
        ({"wprime": -0.1}, "wprime is -0.1: .*cannot be negative"),
        ({"w0": 1.024}, "w0 is 1.024: .*cannot be positive"),
        ({"w0": "low"}, "w0 must hold real numbers"),
        ({"w0": [-1, -1], "gl2": [-1, -1, -1]}, r"do not broadcast: w0 \(2,\), gl2 \(3,\)"),
        ({"w_inf": -1}, "Did you mean 'winf'"),
    ],
)
def test_bad_ingredients(name, change, message):
    model = Interpolation(name)
    for method in (model.correlation, model.gradient, lambda **w: model.integrand(1, **w)):
        with pytest.raises(ValueError, match=message):
            method(**HELIUM | change)


def test_other_bad_input():
    with pytest.raises(ValueError, match="Did you mean 'revisi'"):
        Interpolation("revizi")
    for alpha in (-0.1, np.nan):
        with pytest.raises(ValueError, match="alpha is"):
            Interpolation().integrand(alpha, **HELIUM)
    with pytest.raises(ValueError, match="no fragments"):
        Interpolation().interaction(HELIUM, [])
    with pytest.raises(TypeError, match="not one dict"):
        Interpolation().interaction(HELIUM, HELIUM)
    with pytest.raises(ValueError, match="fragments 1 and 2 has gl2"):
        sum_ingredients([HELIUM, {"w0": -1}])


@pytest.mark.parametrize("bad", [{"gl2": 0.01}, {"winf": -0.9}, {"wprime": -0.1}, {"w0": 1.0}])
def test_a_sum_does_not_hide_a_bad_fragment(bad):
    with pytest.raises(ValueError, match=f"fragment 2: .*{next(iter(bad))} is"):
        Interpolation().fragments_correlation([NEON, HELIUM | bad])


def test_the_poles_of_the_moller_plesset_models():
    with pytest.warns(UserWarning, match="beyond the pole") as caught:
        assert np.isfinite(Interpolation("spl2").correlation(w0=-500, gl2=-1, winf=-700))
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="beyond its pole"):
        Interpolation("spl2").correlation(w0=-500, gl2=-100, winf=-700)
    removable = 0.934**4 * (HELIUM["w0"] + HELIUM["winf"]) / 4
    gl2 = removable + np.array([-1e-6, 0, 1e-6])
    below, at, above = Interpolation("mpacf1").correlation(**HELIUM | {"gl2": gl2})
    assert at == near((below + above) / 2, 1e-11)


def test_tpss_acsc_is_the_global_isi_at_each_point():
    point = {"rho": [0.3, 2.0, 0.01], "sigma": [0.2, 1.0, 1e-4], "tau": [0.4, 9.0, 0.01]}
    kernels = ("mgga_x_tpss", "mgga_gl2_tpss", "mgga_winf_tpss", "mgga_wprime_tpss")
    local = (Functional(kernel).compute(**point)["zk"] for kernel in kernels)
    found = Interpolation("isi").correlation(**dict(zip(INGREDIENTS, local, strict=True)))
    assert found == near(Functional("mgga_c_tpss_acsc").compute(**point)["zk"], 1e-12)
