"""A check of any list of nuclei, from whichever file."""

import numpy as np
from numpy.typing import ArrayLike

_CLOSEST = 1e-4  # in bohr or in ångström


def require_apart(positions: ArrayLike, where: str = "") -> None:
    """`where` starts the error's message."""
    points = np.asarray(positions)
    for one, position in enumerate(points):
        distances = np.linalg.norm(points[one + 1 :] - position, axis=1)
        for later in np.flatnonzero(distances < _CLOSEST)[:1]:
            raise ValueError(f"{where}atoms {one + 1} and {one + later + 2} are at the same place.")
