"""The nonlocal ingredients of the Yukawa functionals. See docs/yukawa.md."""

from .._base.public import listing as _listing
from .fields import eta, screened_potential, y
from .response import linear_response

__all__ = ["eta", "linear_response", "screened_potential", "y"]


__dir__ = _listing(__name__, globals())
