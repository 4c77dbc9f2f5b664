"""The parameters that a source declares. A list has one for each entry, as in ``c[2]``."""

from collections.abc import Container, Iterator, Mapping
from itertools import chain, count

from ..expressions.algebra import Algebra
from ..expressions.errors import FormulaError
from ..expressions.graph import Op, Term
from .values import Value, as_defined


class Parameters:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._defaults: dict[str, dict[str, float]] = {}
        self._declared_in: dict[str, str] = {}

    def __contains__(self, key: str) -> bool:
        return key in self._defaults

    def key_for(
        self, name: str, taken: Container[str], file: str, builds_on: Container[str]
    ) -> str:
        """A file may change the default of what it includes. A stranger's namesake is apart."""
        for key in chain([name], (f"{name}_{number}" for number in count(2))):
            if key not in taken or self._declared_in.get(key, "") in builds_on:
                break
        self._declared_in.setdefault(key, file)
        return key

    def declare(self, key: str, default: Value) -> Value:
        """Returns what the name stands for in the source."""
        entries = dict(_entries(key, default))
        if self._defaults.setdefault(key, entries).keys() != entries.keys():
            raise FormulaError(f"the new default of {key!r} must have the length of the first.")
        self._defaults[key] = entries
        return self._leaves(key, default)

    def defaults(self, read: Container[str] | None = None) -> Mapping[str, float]:
        """By each entry's name. With `read`, a parameter counts only if one of its entries is."""
        return {
            name: value
            for entries in self._defaults.values()
            if read is None or any(name in read for name in entries)
            for name, value in entries.items()
        }

    def _leaves(self, name: str, default: Value) -> Value:
        if isinstance(default, list):
            return [self._leaves(f"{name}[{i}]", item) for i, item in enumerate(default, 1)]
        return self._algebra.leaf(Op.PARAMETER, name)


def _entries(name: str, default: Value) -> Iterator[tuple[str, float]]:
    if isinstance(default, list):
        for i, item in enumerate(default, 1):
            yield from _entries(f"{name}[{i}]", item)
        return
    value: Term = as_defined(default)
    if not value.is_constant:
        raise FormulaError(f"the default of {name!r} is not a constant.")
    yield name, float(value.factor)
