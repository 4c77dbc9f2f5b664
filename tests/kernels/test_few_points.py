"""Calls of a few points take a path of their own, and give the same bits."""

import numpy as np
import pytest
from support import NAMES, SPINS, assert_same_bits, random_points

from acii_xc import Functional


@pytest.mark.parametrize("name", [*NAMES, "TPSS+0.3*BLYP"])
def test_a_point_does_not_depend_on_its_batch(name, isa):
    for spin in SPINS:
        functional = Functional(name, spin)
        points = random_points(functional, 40, density=(1e-16, 1e4), s=(1e-4, 50))
        for column, array in enumerate(points.values()):
            array[column::11] = 0
            array.reshape(40, -1)[column + 5 :: 13, -1] = 0
        for order in range(4):
            whole = functional.compute(**points, order=order)
            ends = np.cumsum([0, *[1] * 22, 2, 2, 3, 4, 7])
            for part in map(slice, ends, ends[1:]):
                found = functional.compute(**{k: a[part] for k, a in points.items()}, order=order)
                assert_same_bits(found, {key: array[part] for key, array in whole.items()})
