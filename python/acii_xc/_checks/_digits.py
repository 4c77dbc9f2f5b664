"""Has a kernel lost its digits? Its outputs are compared with its own source in 120 digits.

Differences cannot show that, since they share the kernel's rounding. Formulas cancel at the ends of
their ranges, so the points go there one variable at a time.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._base.arrays import Array, Outputs, Shape
from . import scaling
from .precise import _outputs_at

_ALLOWED = (1e-7, 1e-6, 1e-4)  # by order, of the point's largest term or of local exchange
_MIDDLE = {"n": 0.3, "s": 0.7, "alpha": 0.6, "zeta": 0.3, "q": 0.4, "y": 1.2}
_ENDS = {
    "n": (2e-14, 1e-9, 1e-5, 1e3, 1e7),
    "s": (1e-13, 1e-9, 1e-6, 1e-3, 30, 1e3, 1e5),
    "alpha": (1e-9, 1e-5, 1 + 1e-9, 1e3, 1e7),
    "zeta": (1e-10, 1e-5, 1 - 1e-6),
    "q": (1e-9, -30, 1e3),
    "y": (1e-6, 1 + 1e-9, 1e3),
}
_READ_THROUGH = {"s": "sigma", "alpha": "tau", "q": "lapl", "y": "y"}
_TAILS = ({"n": 1e-9, "s": 300}, {"n": 2e-14, "s": 1e4})
_NEARLY_FLAT = 1e-15  # stands in for s = 0, where a formula as typed may be 0/0
_MODERATE = 1e6


@dataclass(frozen=True)
class Digits:
    points: int
    excess: float
    """The worst error over what is allowed. Above 1 is a failure."""
    output: str
    found: float
    exact: float
    point: dict[str, float]

    @property
    def passed(self) -> bool:
        return self.excess <= 1

    def __str__(self) -> str:
        head = f"{'passed' if self.passed else 'FAILED'}: digits at {self.points} extreme points"
        where = ", ".join(f"{name} = {value:.12g}" for name, value in self.point.items())
        cure = "\nThe formula cancels there. Use log1p or expm1, or a series in that range."
        return (
            f"{head}\nworst: {self.output} is {self.found:.12g}, and 120 digits give "
            f"{self.exact:.12g} ({self.excess:.2g} times the allowance)\nat {where}"
        ) + cure * (not self.passed)


def check_digits(functional: Any, order: int) -> Digits:
    shapes = functional.input_shapes()
    names = [n for n in _MIDDLE if _READ_THROUGH.get(n, "rho") in shapes]
    names = [name for name in names if name != "zeta" or shapes["rho"]]
    middle = {name: _MIDDLE[name] for name in names}
    points = [middle, *(middle | {name: end} for name in names for end in _ENDS[name])]
    if "s" in names:
        uniform = middle | {"s": 0.0} | ({"alpha": 1.0} if "alpha" in names else {})
        points += [middle | tail for tail in _TAILS]
        points += [uniform | {"n": n} for n in (middle["n"], *_ENDS["n"])]
    found = [each for point in points for each in _compared(functional, point, min(order, 2))]
    return Digits(len(points), *max(found, key=lambda each: each[0]))


def _compared(
    functional: Any, point: dict[str, float], order: int
) -> Iterator[tuple[float, str, float, float, dict[str, float]]]:
    shapes, is_flat = functional.input_shapes(), point.get("s") == 0
    inputs = _inputs(shapes, point)
    if is_flat:  # no step can be taken from there
        exact = _outputs_at(functional, inputs, 0)
        near = _outputs_at(functional, _inputs(shapes, point | {"s": _NEARLY_FLAT}), 1)
        exact = exact if np.isfinite(exact["zk"]).all() else {"zk": near["zk"]}
        unit = _inputs(shapes, point | {"s": 1.0})["sigma"].max() / point["n"] ** (4 / 3)
        if np.abs(near["vsigma"]).max() * unit < _MODERATE and not _computed(functional, inputs, 1):
            yield np.inf, "vsigma", np.nan, float(near["vsigma"].flat[0]), point
        order = 0
    else:
        exact = _outputs_at(functional, inputs, order)
    if not all(np.isfinite(array).all() for array in exact.values()):
        return  # the formula has no value there, which a call reports
    ours = _computed(functional, inputs, order) or {k: np.nan * a for k, a in exact.items()}
    terms, errors = (
        scaling.scaled_terms(outputs, inputs, order)
        for outputs in (exact, {key: ours[key] - exact[key] for key in exact})
    )
    for columns, (name, component) in scaling.output_columns(inputs, order).items():
        sizes = (abs(term[0]) for key, term in terms.items() if len(key) <= len(columns))
        allowed = _ALLOWED[len(columns)] * max(point["n"] ** (4 / 3), *sizes)
        excess = float(np.nan_to_num(abs(errors[columns][0]) / allowed, nan=np.inf, posinf=np.inf))
        found, right = (float(outputs[name].flat[component]) for outputs in (ours, exact))
        yield excess, f"{name}[{component}]", found, right, point


def _computed(functional: Any, inputs: Mapping[str, Array], order: int) -> Outputs | None:
    try:
        return dict(functional.compute(**inputs, order=order))
    except ValueError:
        return None


def _inputs(shapes: Mapping[str, Shape], point: Mapping[str, float]) -> dict[str, Array]:
    """One point, whose channels each have these reduced variables."""
    given = _MIDDLE | dict(point)
    shares = np.array([1 + given["zeta"], 1 - given["zeta"]]) / 2 if shapes["rho"] else np.ones(1)
    rho = given["n"] * shares
    fermi = np.cbrt(3 * np.pi**2 * len(shares) * rho)
    slope = 2 * fermi * rho * given["s"]
    alpha = given["alpha"] * max(1, (given["s"] / 30) ** 2)  # or the rounding of tau would hide it
    pairs = [pair for pair in product(range(len(rho)), repeat=2) if pair[0] <= pair[1]]
    columns = {
        "rho": rho,
        "sigma": np.array([slope[i] * slope[j] * (1 if i == j else 0.8) for i, j in pairs]),
        "tau": slope**2 / (8 * rho) + 0.3 * fermi**2 * rho * alpha,
        "lapl": 4 * fermi**2 * rho * given["q"],
        "y": np.full(2, given["y"]),
        "eta": np.full(2, _MIDDLE["y"]),
    }
    return {
        name: columns[name][None, :] if tail else columns[name][:1] for name, tail in shapes.items()
    }
