"""The nonlocal ingredients of the Yukawa functionals. docs/yukawa.md describes the method."""

from .fields import eta, screened_potential, y
from .response import linear_response

__all__ = ["eta", "linear_response", "screened_potential", "y"]
