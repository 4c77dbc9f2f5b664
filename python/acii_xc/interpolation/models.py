"""What each interpolation reads, and what it was made for. Formulas are in maple/formulas/."""

from dataclasses import dataclass

from .._base.suggest import nearest


@dataclass(frozen=True)
class Model:
    label: str
    inputs: tuple[str, ...] = ("w0", "gl2", "winf", "wprime")
    orbitals: str = "oepx"
    strong: str = "hpc"


_WITHOUT_WPRIME = ("w0", "gl2", "winf")
TRAITS = {
    "spl": Model("SPL", _WITHOUT_WPRIME),
    "lb": Model("LB", _WITHOUT_WPRIME),
    "isi": Model("ISI"),
    "revisi": Model("revISI"),
    "uegisi": Model("UEG-ISI", ("w0", "winf", "wprime")),
    "genisi": Model("genISI"),
    "genisi2": Model("genISI2"),
    "spl2": Model("SPL2", _WITHOUT_WPRIME, orbitals="hf", strong="pc"),
    "mpacf1": Model("MPACF-1", _WITHOUT_WPRIME, orbitals="hf", strong="pc"),
}
MODELS = tuple(TRAITS)


def model_name(name: str) -> str:
    """One of `MODELS`. Case, ``-`` and ``_`` are ignored, so the papers' spellings work."""
    if not isinstance(name, str):
        raise TypeError(f"an interpolation's name is a string, not {name!r}.")
    folded = name.strip().lower().replace("-", "").replace("_", "")
    if folded not in TRAITS:
        raise ValueError(f"unknown interpolation {name!r}. {nearest(name, MODELS)}")
    return folded
