"""What the readers that go through ASE share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from .._base.arrays import Array
from .data import BOHR_IN_ANGSTROM

_DAMAGE = (
    *(AssertionError, IndexError, KeyError, MemoryError, NameError, OverflowError),
    *(RuntimeError, StopIteration, TypeError, ValueError),
)


def atom_rows(atoms: Any) -> Array:
    """As a `Box` holds them."""
    return np.column_stack([atoms.numbers, atoms.numbers, atoms.positions / BOHR_IN_ANGSTROM])


@contextmanager
def through_ase(what: str) -> Iterator[None]:
    """ASE's readers report a damaged file by whichever error they happen to meet."""
    try:
        yield
    except _DAMAGE as error:
        cause = f" ASE stopped at: {str(error)[:100]}" if str(error) else ""
        raise ValueError(f"{what} is damaged or cut short.{cause}") from None
