"""The element that a file's label of an atom stands for."""

import re

from ..._base.elements import SYMBOLS
from ...formats.electrons import _valences

_GHOST = re.compile(r"(?i)(?:ghost|gh|x)[-_(:]|ghost|@")
_NO_ELEMENT = ("X", "Xx", "Bq", "Gh", "Q", "Du", "Da")


def element_of(label: str) -> tuple[int, bool]:
    """The atomic number, or 0 if the label gives none, and whether it marks a ghost."""
    prefix = _GHOST.match(label)
    letters = re.match("[A-Za-z]*", label[prefix.end() if prefix else 0 :])
    word = letters[0].capitalize() if letters else ""
    is_ghost = bool(prefix or re.search(r"(?i):$|-bq", label))
    if word in _NO_ELEMENT:
        return 0, True
    symbol = next((start for start in (word[:2], word[:1]) if start in SYMBOLS), None)
    return (SYMBOLS.index(symbol) + 1 if symbol else 0), is_ghost


def _element_with_charge(label: str, charge: float) -> int:
    """A label names the element, and `charge` is less where a core potential stands for the rest.

    But force fields' labels begin with their element: HO is a hydrogen, and CA a carbon.
    """
    named, stated = element_of(label)[0], int(charge)
    is_type = 0 < stated < named and stated == charge and len(SYMBOLS[stated - 1]) == 1
    if is_type and label.upper().startswith(SYMBOLS[stated - 1]):
        # Cr may have six valence electrons, Os eight and Bi five. Then the spelling decides.
        is_element = stated in _valences(named) and label.startswith(SYMBOLS[named - 1])
        return named if is_element else stated
    return max(named, stated)
