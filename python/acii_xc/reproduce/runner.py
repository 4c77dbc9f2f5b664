"""Choosing tables and figures, and running them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import get_args

from .._base.suggest import nearest
from .._library import catalog
from ..systems import plots
from . import acsc, genisi, genisi2, yukawa
from .checkpoints import Checkpoints
from .items import ITEMS, Cost, Item, Run

PAPERS = tuple(module.__name__.rpartition(".")[2] for module in (acsc, yukawa, genisi, genisi2))


def select(names: Sequence[str], most: Cost) -> list[Item]:
    """A paper's name stands for its items that cost `most` or less. An item's stands for itself."""
    costs = get_args(Cost)
    affordable = [each for each in ITEMS.values() if costs.index(each.cost) <= costs.index(most)]
    chosen = []
    for name in names or PAPERS:
        key = catalog.folded(name).replace("_", "-")
        if key in PAPERS:
            chosen += [each for each in affordable if each.name.startswith(f"{key}-")]
        elif key in ITEMS:
            chosen.append(ITEMS[key])
        else:
            hint = nearest(name, [*PAPERS, *ITEMS])
            raise ValueError(f"unknown paper, table or figure {name!r}. {hint} --list shows all.")
    return list(dict.fromkeys(chosen))


def figure_path(chosen: Item, folder: Path) -> Path | None:
    return folder / f"{chosen.name}.png" if "-fig" in chosen.name else None


def run_item(chosen: Item, folder: Path, progress: Callable[[str], None]) -> Run:
    """Compute one item. `folder` takes its figure, and its finished steps until all are done."""
    checkpoints = Checkpoints(folder / f"{chosen.name}.resume.json", progress)
    run = Run(chosen.name, checkpoints, progress)
    chosen.compute(run)
    if path := figure_path(chosen, folder):
        folder.mkdir(parents=True, exist_ok=True)
        plots.draw(run.panels, path, chosen.title)
    checkpoints.discard()
    return run
