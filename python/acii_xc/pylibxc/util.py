"""Looking up names and numbers, as ``pylibxc.util`` does."""

from .. import catalog
from .counterparts import NUMBERS


def xc_available_functional_names() -> list[str]:
    return catalog.available()


def xc_available_functional_numbers() -> list[int]:
    return sorted(NUMBERS.values())


def xc_number_of_functionals() -> int:
    return len(catalog.available())


def xc_functional_get_number(name: str) -> int:
    """-1 unless both we and Libxc have the functional."""
    return NUMBERS.get(catalog.folded(name).removeprefix("xc_"), -1)


def xc_functional_get_name(number: int) -> str | None:
    return next((name for name, own in NUMBERS.items() if own == number), None)
