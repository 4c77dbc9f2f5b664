"""Yukawa terms on PySCF's molecular grids. See docs/yukawa.md."""

from .grid import MolecularGrid
from .numint import attach_yukawa
from .well import TailWellError

__all__ = ["MolecularGrid", "TailWellError", "attach_yukawa"]
