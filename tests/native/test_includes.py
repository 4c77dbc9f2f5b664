"""The C has layers, as the Python package does, and no files that depend on each other."""

import re
from graphlib import TopologicalSorter

from support import ROOT

CSRC = ROOT / "csrc"
LAYERS = [
    "include",
    "private",
    "base",
    "simd",
    "yukawa",
    "vv10",
    "orbitals",
    "block",
    "api",
    "stand_in",
]
FILES = sorted(CSRC.rglob("*.[ch]"))


def included(path):
    names = re.findall(r'#include "(.*)"', path.read_text())
    return [CSRC / (name if "/" in name else f"include/{name}") for name in names]


def test_a_folder_includes_only_from_those_below_it():
    for path in FILES:
        for header in included(path):
            assert LAYERS.index(header.parent.name) <= LAYERS.index(path.parent.name), path


def test_there_is_no_circle():
    """A header and the source of the same name count as one."""
    needs = {}
    for path in FILES:
        unit = path.with_suffix("")
        needs.setdefault(unit, set()).update({h.with_suffix("") for h in included(path)} - {unit})
    assert len(list(TopologicalSorter(needs).static_order())) == len(needs)
