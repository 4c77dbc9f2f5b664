"""A stand-in for pylibxc: write ``from acii_xc import pylibxc``."""

from .._base.public import listing as _listing
from . import flags, util, version
from .functional import LibXCFunctional

__version__ = version.__version__

__all__ = ["LibXCFunctional", "flags", "util", "version"]


__dir__ = _listing(__name__, globals())
