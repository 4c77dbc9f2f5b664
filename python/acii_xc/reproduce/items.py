"""A table or figure of a paper, and what it records as it runs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, SupportsFloat

from ..systems.plots import Panel
from .checkpoints import Checkpoints
from .known import KNOWN

Cost = Literal["quick", "standard", "long"]


@dataclass(frozen=True)
class Comparison:
    """`status` is ``ok``, ``known`` or ``miss``.

    A known difference is outside the tolerance, for a `reason`. It becomes a miss if our value
    moves by the tolerance from the one on record.
    """

    label: str
    value: float
    published: float
    tolerance: float
    status: str
    reason: str | None = None

    @property
    def difference(self) -> float:
        return 0.0 if self.value == self.published else self.value - self.published


@dataclass
class Run:
    name: str
    checkpoints: Checkpoints
    progress: Callable[[str], None]
    comparisons: list[Comparison] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)

    def compare(self, label: str, value: SupportsFloat, published: float, tolerance: float) -> None:
        value, status, reason = float(value), "miss", None
        if value == published or abs(value - published) <= tolerance:
            status = "ok"
        else:
            for known in KNOWN.get(self.name, ()):
                if label in known.values and abs(value - known.values[label]) <= tolerance:
                    status, reason = "known", known.reason
        self.comparisons.append(Comparison(label, value, published, tolerance, status, reason))

    def compare_row(
        self, label: str, values: Mapping[str, float], published: Iterable[float], tolerance: float
    ) -> None:
        for (name, value), printed in zip(values.items(), published, strict=True):
            self.compare(f"{label} {name}", value, printed, tolerance)

    def plot(self, *panels: Panel) -> None:
        self.panels.extend(panels)


@dataclass(frozen=True)
class Item:
    name: str
    """As in ``acsc-table1`` or ``genisi2-fig10``."""
    title: str
    cost: Cost
    compute: Callable[[Run], None]


ITEMS: dict[str, Item] = {}


def item(name: str, cost: Cost, title: str) -> Callable[[Callable[[Run], None]], Item]:
    def register(compute: Callable[[Run], None]) -> Item:
        ITEMS[name] = Item(name, title, cost, compute)
        return ITEMS[name]

    return register
