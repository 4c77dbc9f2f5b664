"""The seven standard kernels against Libxc, to third order."""

import pytest
from support import BOUNDS, SPINS, assert_close, random_points
from support.libxc_oracle import Libxc

from acii_xc import Functional

# Libxc loses digits in PBE and TPSS correlation by cancellation, and rounds Chachiyo's constants.
STANDARD = {
    "lda_x": BOUNDS,
    "lda_c_pw_mod": BOUNDS,
    "lda_c_chachiyo": (1e-6,) * 4,
    "gga_x_pbe": BOUNDS,
    "gga_c_pbe": (1e-9,) * 4,
    "mgga_x_tpss": BOUNDS,
    "mgga_c_tpss": (1e-8,) * 4,
}


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", STANDARD)
def test_agrees_with_libxc(name, spin, isa):
    functional = Functional(name, spin)
    points = random_points(functional, 500, density=(1e-4, 1e3), s=(0.05, 3))
    expected = Libxc(name, spin).compute(**points, order=3)
    assert_close(functional.compute(**points, order=3), expected, points, STANDARD[name])
