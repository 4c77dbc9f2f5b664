"""The name under which a sum finds its D3 or D4 dispersion parameters."""

import math
import re
from typing import Any

from pyscf.scf import dispersion

from .._base.wholes import WHOLES, Whole
from .._library.terms import LIBXC_PREFIX
from ..sums import HostSum

# Functionals whose names do not follow from those of their terms.
_NAMED = {
    "hf": Whole({"hf": 1}),
    "tpss0": Whole({"hf": 0.25, "mgga_x_tpss": 0.75, "mgga_c_tpss": 1}),
    "bp": WHOLES["BP86"],
    **{name.lower().replace("-", ""): whole for name, whole in WHOLES.items() if name != "LDA"},
}
_LIBXC_SPELLINGS = {"pbeh": "pbe0"}
_TERM = re.compile(r"(?:hyb_)?(?:lda|gga|mgga)_(x|c|xc)_(\w+)")


def register(functional: HostSum, label: str | None = None) -> None:
    """PySCF looks ``mf.xc`` up in this table, for the energy and for its derivatives."""
    if name := _usual_name(functional):
        dispersion.XC_MAP[label or functional.label] = name


def _require_parameters(functional: HostSum, version: Any) -> None:
    """`version` is ``mf.disp``."""
    if ":" not in str(version) and not _usual_name(functional):
        raise ValueError(
            f"no dispersion parameters have been fitted for {functional.label}. To borrow those of "
            "another functional, name it, as in mf.disp = 'd3bj:tpss'."
        )


def _usual_name(functional: HostSum) -> str | None:
    terms: dict[str, float] = {}
    for term, weight in functional.terms.items():
        name = term.removeprefix(LIBXC_PREFIX)
        terms[name] = terms.get(name, 0) + weight
    for name, (known, _, params) in _NAMED.items():
        if known.keys() == terms.keys() and all(math.isclose(terms[t], known[t]) for t in terms):
            return name if functional.changed_params == params else None
    if functional.changed_params:
        return None
    # One whole functional, or exchange and correlation of one name.
    matches = [_TERM.fullmatch(term) for term in terms]
    parts = [match for match in matches if match]
    if len(parts) < len(terms) or set(terms.values()) != {1} or len({m[2] for m in parts}) > 1:
        return None
    name = parts[0][2].replace("_", "")
    if sorted(m[1] for m in parts) not in (["xc"], ["c", "x"]) or "acsc" in name:
        return None
    return _LIBXC_SPELLINGS.get(name, name)
