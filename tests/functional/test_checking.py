"""The derivative check finds faults, and only faults."""

import numpy as np
import pytest
from support import NAMES, SPINS, random_points
from support.libxc_oracle import Libxc

from acii_xc import Functional, check_derivatives
from acii_xc._checks import scaling


class Planted:
    """A functional with one component of one output off by a millionth."""

    def __init__(self, functional, output, component):
        self.input_shapes = functional.input_shapes
        self._functional, self._output, self._component = functional, output, component

    def compute(self, order, **inputs):
        out = self._functional.compute(**inputs, order=order)
        if self._output in out:
            scaling.as_columns(out[self._output])[:, self._component] *= 1 + 1e-6
        return out


class HandWritten:
    def __init__(self, factor=4 / 3):
        self._factor = factor

    def compute(self, rho, order=1):
        zk = -np.cbrt(rho)
        return {"zk": zk, "vrho": self._factor * zk}


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", NAMES)
def test_no_false_alarm(name, spin):
    report = check_derivatives(Functional(name, spin), order=3)
    assert report.passed, str(report)
    assert report.undecided < 0.02


@pytest.mark.parametrize(
    ("name", "spin", "order"),
    [("TPSS-ACSC", "polarized", 2), ("yukx2", "polarized", 2), ("mgga_c_tpss", "unpolarized", 3)],
)
def test_a_planted_error_is_found_in_any_derivative(name, spin, order):
    functional = Functional(name, spin)
    out = functional.compute(**random_points(functional, 10), order=order)
    del out["zk"]
    for output, array in out.items():
        for component in np.flatnonzero(scaling.as_columns(array).any(axis=0)):
            planted = Planted(functional, output, component)
            report = check_derivatives(planted, order=order, points=60)
            assert not report.passed, (output, component)
            assert (report.worst.output, report.worst.component) == (output, component)


@pytest.mark.parametrize("spin", SPINS)
@pytest.mark.parametrize("name", ["lda_c_vwn", "gga_x_b88", "gga_c_pbe", "mgga_c_tpss"])
def test_libxc_passes(name, spin):
    report = check_derivatives(Libxc(name, spin), points=100)
    assert report.passed, str(report)


def test_a_hand_written_kernel():
    assert check_derivatives(HandWritten(), order=1).passed
    assert "FAILED" in str(check_derivatives(HandWritten(1.3333), order=1))
    assert not check_derivatives(HandWritten(np.nan), order=1).passed
    with pytest.raises(ValueError, match="returned no 'v2rho2'"):
        check_derivatives(HandWritten())


def test_points_on_a_kink_raise_no_alarm():
    functional = Functional("mgga_x_tpss")
    points = random_points(functional, 40)
    offsets = np.array([0, 1e-12, -1e-9, 1e-7, -1e-5, 1e-4, -1e-3, 1e-2])
    points["tau"][:8] = (points["sigma"] / (8 * points["rho"]))[:8] * (1 + offsets)
    report = check_derivatives(functional, points=points)
    assert report.passed and report.undecided > 0, str(report)


def test_pure_noise_does_not_pass():
    class Noise:
        def compute(self, rho, order):
            return {"zk": np.sin(1e15 * rho), "vrho": 0 * rho}

    assert not check_derivatives(Noise(), order=1).passed
