"""How Libxc 7 numbers the kernels that we share with it, and lists their parameters."""

import math
from collections.abc import Mapping

Slots = Mapping[str, str | float]
"""Libxc's parameters in its order. Each is one of ours, or a value that our formula fixes."""

NUMBERS = {
    "lda_x": 1,
    "lda_c_vwn": 7,
    "lda_c_vwn_rpa": 8,
    "lda_c_pz": 9,
    "lda_c_pw": 12,
    "lda_c_pw_mod": 13,
    "gga_x_pbe": 101,
    "gga_x_pbe_r": 102,
    "gga_x_b88": 106,
    "gga_x_pw91": 109,
    "gga_x_pbe_sol": 116,
    "gga_x_rpbe": 117,
    "gga_c_pbe": 130,
    "gga_c_lyp": 131,
    "gga_c_p86": 132,
    "gga_c_pbe_sol": 133,
    "gga_c_pw91": 134,
    "mgga_x_tpss": 202,
    "mgga_x_m06_l": 203,
    "mgga_x_revtpss": 212,
    "mgga_c_tpss": 231,
    "mgga_c_m06_l": 233,
    "mgga_c_revtpss": 241,
    "mgga_x_scan": 263,
    "mgga_c_scan": 267,
    "lda_c_chachiyo": 287,
    "mgga_x_r2scan": 497,
    "mgga_c_r2scan": 498,
    "gga_x_ityh": 529,
    "lda_x_erf": 546,
    "mgga_x_r2scanl": 718,
    "mgga_c_r2scanl": 719,
}


def _ours(names: str) -> dict[str, str | float]:
    return {f"_{name}": name for name in names.split()}


def _list(name: str, length: int) -> dict[str, str | float]:
    """Libxc counts from 0, and our sources from 1."""
    return {f"_{name}{i}": f"{name}[{i + 1}]" for i in range(length)}


_PBE_C: Slots = {"_beta": "beta", "_gamma": 0.031090690869654894, "_B": 1.0, "_tscale": 1.0}
# Our r2SCAN has no c1: that is for α < 0, where the edge rules use α = 0.
_R2SCAN_X: Slots = {"_c1": 0.667, **_ours("c2 d k1 eta dp2")}

# Scripts set parameters by position, so our own order would silently change the wrong ones.
SLOTS: dict[str, Slots] = {
    "gga_x_pw91": {**_ours("a b c d f alpha"), "_expo": 4.0},
    "gga_x_ityh": _ours("omega"),
    "gga_c_pbe": _PBE_C,
    "gga_c_pbe_sol": _PBE_C,
    "gga_c_p86": {
        "_malpha": 0.023266,
        "_mbeta": 7.389e-6,
        "_mgamma": 8.723,
        "_mdelta": 0.472,
        "_aa": 0.001667,
        "_bb": 0.002568,
        "_ftilde": "ftilde",
    },
    "mgga_x_tpss": {**_ours("b c e kappa mu"), "_BLOC_a": 2.0, "_BLOC_b": 0.0},
    "mgga_x_revtpss": {**_ours("b c e kappa mu"), "_BLOC_a": 3.0, "_BLOC_b": 0.0},
    "mgga_c_revtpss": {
        "_d": "d_tpss",
        "_C0_c0": "c0",
        "_C0_c1": 0.9269,
        "_C0_c2": 0.6225,
        "_C0_c3": 2.154,
    },
    "mgga_x_r2scan": _R2SCAN_X,
    "mgga_x_r2scanl": {**_R2SCAN_X, **_ours("a b")},
    "mgga_c_r2scanl": _ours("a b"),
    "mgga_x_m06_l": {**_list("a", 12), **_list("d", 6)},
    "mgga_c_m06_l": {
        **_ours("gamma_ss gamma_ab alpha_ss alpha_ab"),
        **_list("css", 5),
        **_list("cab", 5),
        **_list("dss", 6),
        **_list("dab", 6),
        "_Fermi_D_cnst": 1e-10,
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
"""A kernel that is not here has our parameters, in our order, each with ``_`` in front."""

WEIGHTS = {"lda_c_chachiyo": 0.01554535 / ((1 - math.log(2)) / (2 * math.pi**2))}
"""Libxc's kernel over ours, where it rounds an overall factor."""
