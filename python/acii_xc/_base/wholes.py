"""Whole functionals by their usual names. This is their one table, for Python and for C.

LDA is exchange with PW92 correlation. Each of the others means what it means in PySCF.
"""

from collections.abc import Mapping
from typing import NamedTuple

EXACT_EXCHANGE = "hf"
LONG_RANGE_EXCHANGE = "lr_hf"
"""Exact exchange with the interaction erf(ωr)/r. Its ω is that of the sum's short-range kernels."""
EXCHANGE_FROM_ORBITALS = (EXACT_EXCHANGE, LONG_RANGE_EXCHANGE)


class Whole(NamedTuple):
    terms: Mapping[str, float]
    reference: str = ""
    """Of a mixture. The kernels have their own."""
    params: Mapping[str, float] = {}
    """Those that differ from a kernel's defaults, as ``kernel.parameter``."""

    @property
    def is_hybrid(self) -> bool:
        return any(term in self.terms for term in EXCHANGE_FROM_ORBITALS)


def _pair(exchange: str, correlation: str) -> Whole:
    return Whole({exchange: 1.0, correlation: 1.0})


WHOLES = {
    "LDA": _pair("lda_x", "lda_c_pw"),
    "PBE": _pair("gga_x_pbe", "gga_c_pbe"),
    "PBEsol": _pair("gga_x_pbe_sol", "gga_c_pbe_sol"),
    "revPBE": _pair("gga_x_pbe_r", "gga_c_pbe"),
    "RPBE": _pair("gga_x_rpbe", "gga_c_pbe"),
    "BLYP": _pair("gga_x_b88", "gga_c_lyp"),
    "BP86": _pair("gga_x_b88", "gga_c_p86"),
    "PW91": _pair("gga_x_pw91", "gga_c_pw91"),
    "TPSS": _pair("mgga_x_tpss", "mgga_c_tpss"),
    "revTPSS": _pair("mgga_x_revtpss", "mgga_c_revtpss"),
    "SCAN": _pair("mgga_x_scan", "mgga_c_scan"),
    "r2SCAN": _pair("mgga_x_r2scan", "mgga_c_r2scan"),
    "r2SCAN-L": _pair("mgga_x_r2scanl", "mgga_c_r2scanl"),
    "M06-L": _pair("mgga_x_m06_l", "mgga_c_m06_l"),
    "B3LYP": Whole(
        {"lda_x": 0.08, "gga_x_b88": 0.72, "lda_c_vwn_rpa": 0.19, "gga_c_lyp": 0.81, "hf": 0.2},
        "P. J. Stephens, F. J. Devlin, C. F. Chabalowski, M. J. Frisch, "
        "J. Phys. Chem. 98, 11623 (1994)",
    ),
    "PBE0": Whole(
        {"gga_x_pbe": 0.75, "gga_c_pbe": 1.0, "hf": 0.25},
        "C. Adamo, V. Barone, J. Chem. Phys. 110, 6158 (1999)",
    ),
    "TPSSh": Whole(
        {"mgga_x_tpss": 0.9, "mgga_c_tpss": 1.0, "hf": 0.1},
        "V. N. Staroverov, G. E. Scuseria, J. Tao, J. P. Perdew, J. Chem. Phys. 119, 12129 (2003)",
    ),
    "CAM-B3LYP": Whole(
        {
            "gga_x_b88": 0.35,
            "gga_x_ityh": 0.46,
            "lda_c_vwn": 0.19,
            "gga_c_lyp": 0.81,
            "hf": 0.19,
            "lr_hf": 0.46,
        },
        "T. Yanai, D. P. Tew, N. C. Handy, Chem. Phys. Lett. 393, 51 (2004)",
        {"gga_x_ityh.omega": 0.33},
    ),
}
