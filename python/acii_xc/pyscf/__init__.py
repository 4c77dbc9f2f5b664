"""Our functionals inside PySCF. See docs/pyscf.md."""

from importlib.util import find_spec

from .._base.extras import install_hint
from .._base.public import listing as _listing

if find_spec("pyscf") is None:
    raise ImportError(f"this needs PySCF. {install_hint('pyscf')}")

from ._description import describe
from .adiabatic import acii, acii_interaction
from .hook import attach
from .wavefunctions import Wavefunction, read_wavefunction

__all__ = ["Wavefunction", "acii", "acii_interaction", "attach", "describe", "read_wavefunction"]


__dir__ = _listing(__name__, globals())
