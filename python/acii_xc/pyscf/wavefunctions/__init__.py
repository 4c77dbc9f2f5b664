"""Other programs' wavefunction files, in PySCF's basis functions. See docs/wavefunctions.md."""

from .reading import read_wavefunction
from .wavefunction import Wavefunction

__all__ = ["Wavefunction", "read_wavefunction"]
