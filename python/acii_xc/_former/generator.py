"""The classes by which the generator of 0.1 ran its passes, on top of today's routines."""

from collections.abc import Iterable
from typing import NamedTuple

from ..codegen import routines
from ..codegen.c import abi, unit
from ..codegen.frontend.model import Model
from ..codegen.passes import shortest_attempt
from ..codegen.schedule import schedule
from ..codegen.vector.leaves import Leaves
from ..codegen.vector.program import Program


class Variant(NamedTuple):
    program: Program
    results: list[abi.Result]


class Variants:
    def __init__(self, model: Model, parameters: Iterable[str]) -> None:
        self._of = model, Leaves(model.algebra, abi.INPUT_ROW)
        self._parameters = list(parameters)

    def to_order(self, order: int) -> Variant:
        return _variant(routines.to_order(*self._of, order))

    def prefactor(self) -> Variant:
        return _variant(routines.prefactor(*self._of))

    def by_parameters(self) -> Variant:
        return _variant(routines.by_parameters(*self._of, self._parameters))

    def prepare(self) -> Variant:
        return _variant(routines.prepare(*self._of, self._parameters))


class Unit(unit.Unit):
    def variant(
        self, prefix: str, label: str, variant: Variant, tuned_in: unit.Unit | None = None
    ) -> str:
        plan = schedule(variant.program, abi.INPUT_ROWS, bool(tuned_in))
        return self.routine(prefix, abi.Code(label, bool(tuned_in), *variant, plan), tuned_in)


def mask_row(inputs: list[str]) -> int:
    """It masked every derivative by an empty channel's inputs but its density."""
    spins = {name.partition("_")[2] for name in inputs if not name.startswith("rho")}
    return abi.masked_unless_occupied(*(bool({s, "mixed"} & spins) for s in ("up", "down")))


def _variant(routine: routines.Routine) -> Variant:
    attempt = shortest_attempt(routine)
    return Variant(attempt.fused, attempt.results)
