"""For testing a functional. It needs the ``test`` extra.

The Hypothesis strategies each give a dict for ``functional.compute(**points)``, and
`precise_outputs` gives the right answer at such points.
"""

from collections.abc import Mapping

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ._base.arrays import Array, Shape
from ._base.public import listing as _listing
from ._checks.precise import precise_outputs
from ._checks.sampling import DIMENSIONS, USUAL, Ranges, points_from_cube
from .functional import Functional

__all__ = ["Ranges", "accepted_points", "physical_points", "precise_outputs"]

Points = st.SearchStrategy[dict[str, Array]]
Shapes = Functional | Mapping[str, Shape]
"""A functional, or the component shape of each input: ``{"rho": (2,), "sigma": (3,)}``."""


def physical_points(functional: Shapes, count: int = 4, ranges: Ranges = USUAL) -> Points:
    """Points that orbitals could give: τ above its bound, and σ↑↓ within its own.

    Args:
        functional: Its inputs decide which arrays there are.
        count: The number of points.
        ranges: Limits of the density and the reduced variables.
    """
    cubes = arrays(np.float64, (count, DIMENSIONS), elements=st.floats(0, 1), fill=st.nothing())
    return cubes.map(lambda cube: points_from_cube(_shapes(functional), cube, ranges))


def accepted_points(functional: Shapes, count: int = 4) -> Points:
    """Anything that `compute` accepts: zero, negative, subnormal and huge values among them.

    Args:
        functional: Its inputs decide which arrays there are.
        count: The number of points.
    """
    by_exponent = st.floats(-100, 30).map(lambda exponent: 10**exponent)
    values = st.floats(-1e30, 1e30) | by_exponent | st.sampled_from([0.0, 1e-15, 1e30])
    return st.fixed_dictionaries(
        {
            name: arrays(np.float64, (count, *shape), elements=values, fill=st.nothing())
            for name, shape in _shapes(functional).items()
        }
    )


def _shapes(functional: Shapes) -> Mapping[str, Shape]:
    return functional.input_shapes() if isinstance(functional, Functional) else functional


__dir__ = _listing(__name__, globals())
