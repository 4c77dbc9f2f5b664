"""A stand-in for pylibxc: write ``from acii_xc import pylibxc``."""

from . import flags, util
from .functional import LibXCFunctional

__all__ = ["LibXCFunctional", "flags", "util"]
