"""Yukawa terms on PySCF's molecular grids. See docs/yukawa.md."""

from ..._base.public import listing as _listing
from .grid import MolecularGrid
from .numint import attach_yukawa
from .well import TailWellError

__all__ = ["MolecularGrid", "TailWellError", "attach_yukawa"]


__dir__ = _listing(__name__, globals())
