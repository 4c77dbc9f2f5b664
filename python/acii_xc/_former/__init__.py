"""Keeps released programs and pickles working after code has moved.

Importing this installs an import hook, which serves the modules that `names.py` lists. One that is
gone becomes a module that forwards to its successors. One that still exists forwards what it lost.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from .names import HOMES, RENAMED

_PREFIX = "acii_xc."


def lookup(module: str) -> Callable[[str], Any]:
    """The ``__getattr__`` that finds what `module` used to hold."""

    def find(name: str) -> Any:
        key = f"{module}.{name}".removeprefix(_PREFIX)
        if key in RENAMED:
            home, _, new_name = RENAMED[key].rpartition(".")
            return getattr(import_module(_PREFIX + home), new_name)
        if key in HOMES:
            return import_module(_PREFIX + key)
        if not name.startswith("__"):
            for successor in _successors(module):
                if hasattr(successor, name):
                    return getattr(successor, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def _successors(module: str) -> list[ModuleType]:
    return [import_module(_PREFIX + home) for home in HOMES.get(module.removeprefix(_PREFIX), ())]


class _PresentLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = lookup(module.__name__)


class _GoneLoader:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        """Public names are copied in, so that ``import *`` and ``dir`` see them."""
        for successor in reversed(_successors(module.__name__)):
            vars(module).update({k: v for k, v in vars(successor).items() if k[0] != "_"})
        for key in RENAMED:
            owner, _, name = (_PREFIX + key).rpartition(".")
            if owner == module.__name__:
                vars(module)[name] = lookup(owner)(name)
        vars(module)["__getattr__"] = lookup(module.__name__)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        key = name.removeprefix(_PREFIX)
        if key == name or key not in HOMES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            if type(spec.loader) is SourceFileLoader:
                spec.loader = _PresentLoader(name, spec.origin)
            return spec
        is_package = any(other.startswith(f"{key}.") for other in HOMES)
        return ModuleSpec(name, _GoneLoader(), is_package=is_package)  # type: ignore[arg-type]


sys.meta_path.insert(0, _Finder())
