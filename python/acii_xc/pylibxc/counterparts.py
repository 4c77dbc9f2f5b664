"""How Libxc 7 numbers the kernels that we share with it, and lists their parameters."""

import math
from collections.abc import Mapping, Sequence

from ..functional import Functional
from ..sums import finite_number

Slots = Mapping[str, str | float]
"""Libxc's parameters in its order. Each is one of ours, or a value that our formula fixes."""

NUMBERS = {
    "lda_x": 1,
    "lda_c_pw_mod": 13,
    "gga_x_pbe": 101,
    "gga_c_pbe": 130,
    "mgga_x_tpss": 202,
    "mgga_c_tpss": 231,
    "lda_c_chachiyo": 287,
}

# Scripts set parameters by position, so our own order would silently change the wrong ones.
_SLOTS: dict[str, Slots] = {
    "gga_c_pbe": {"_beta": "beta", "_gamma": 0.031090690869654894, "_B": 1.0, "_tscale": 1.0},
    "mgga_x_tpss": {
        **{f"_{name}": name for name in ("b", "c", "e", "kappa", "mu")},
        "_BLOC_a": 2.0,
        "_BLOC_b": 0.0,
    },
    "mgga_c_tpss": {
        "_beta": "beta",
        "_d": "d_tpss",
        "_C0_c0": "c0",
        "_C0_c1": 0.87,
        "_C0_c2": 0.5,
        "_C0_c3": 2.26,
    },
    "lda_c_chachiyo": {
        "_ap": -0.01554535,
        "_bp": "b0",
        "_cp": "b0",
        "_af": -0.007772675,
        "_bf": "b1",
        "_cf": "b1",
    },
}


def slots(functional: Functional) -> Slots:
    return _SLOTS.get(functional.name) or {f"_{key}": key for key in functional.params}


def params_from_list(functional: Functional, values: Sequence[float]) -> dict[str, float]:
    """Fixed values may be left off the end, as Libxc's list has grown between releases."""
    known = slots(functional)
    if not known:
        raise ValueError(f"{functional.name} has no parameters to set.")
    if len(values) > len(known) or any(
        isinstance(s, str) for s in [*known.values()][len(values) :]
    ):
        raise ValueError(f"{functional.name} takes {', '.join(known)}, not {len(values)} values.")
    params: dict[str, float] = {}
    for (name, slot), given in zip(known.items(), values, strict=False):
        value = finite_number(given, name)
        if isinstance(slot, str):
            if params.setdefault(slot, value) != value:
                tied = " and ".join(other for other in known if known[other] == slot)
                raise ValueError(f"{tied} are one parameter in our {functional.name}.")
        elif not math.isclose(value, slot, rel_tol=1e-12):
            raise ValueError(f"{name} is fixed at {slot} in our {functional.name}, not {value}.")
    return params
