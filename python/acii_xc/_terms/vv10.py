"""The nonlocal correlation of Vydrov and Van Voorhis, J. Chem. Phys. 133, 244103 (2010).

    E = Σ_i q_i (β − ¾ Σ_j q_j P_ij),    q = weight × n,    β = (3/b²)^¾/32,
    ω = √(C σ²/n⁴ + 4πn/3),    κ = (3π/2) b (n/9π)^⅙.

csrc/vv10/pairs.c defines P, and makes the sums over j.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from .._base.arrays import Array
from .._library.native import DOUBLES, call, ffi, lib
from .base import Expansion, Quadrature, Term

_LEAST_DENSITY = 1e-8  # PySCF's
# A point that has less of both, as at another atom's nucleus, adds under 1e-12 Ha.
_LEAST_CHARGE, _LEAST_WEIGHT = 1e-10, 1e-6
_LANES = 8
_STEP = 1e-30j  # an imaginary step gives a derivative without cancellation


class VV10(Term):
    components, is_local = 4, False

    def __init__(self, b: float, c: float, weight: float = 1.0) -> None:
        self._constants, self.code = (b, c, weight), {"VV10": "acii-xc"}

    def about(self, field: Array, quadrature: Quadrature, order: int = 1) -> Expansion:
        return _Pairs(field, quadrature, *self._constants)


class _Pairs(Expansion):
    def __init__(
        self, field: Array, quadrature: Quadrature, b: float, c: float, weight: float
    ) -> None:
        total = field.sum(axis=0)
        self._b, self._c, self._weight, self._beta = b, c, weight, (3 / b**2) ** 0.75 / 32
        weights = abs(quadrature.weights)
        matters = (weights > _LEAST_WEIGHT) | (weights * total[0] > _LEAST_CHARGE)
        self._kept, self._threads = (total[0] >= _LEAST_DENSITY) & matters, quadrature.threads
        self._field, self._weights = total[:, self._kept], quadrature.weights[self._kept]
        places = (quadrature.points[self._kept] - quadrature.points.mean(axis=0)).T
        self._rows = np.vstack([places, np.sum(places**2, axis=0), self._sources(self._field)])
        self._sums = self._summed(lib.ACII_XC_PRIVATE_VV10_POTENTIAL, self._rows)
        potential = self._spread(self._potential(self._field, self._sums))
        zk = self._spread(self._beta - 0.75 * self._sums[0])
        super().__init__(zk, np.repeat(potential[None], len(field), axis=0))

    def response(self, changes: Array) -> Array:
        result = np.empty(changes.shape)
        for change, own in zip(changes, result, strict=True):
            moved = self._field + _STEP * change.sum(axis=0)[:, self._kept]
            rows = np.vstack([self._rows, self._sources(moved).imag / _STEP.imag])
            sums = self._sums + _STEP * self._summed(lib.ACII_XC_PRIVATE_VV10_RESPONSE, rows)
            own[:] = self._spread(self._potential(moved, sums).imag / _STEP.imag)
        return result

    def by_weight(self) -> Array:
        return self._spread(self._beta - 1.5 * self._sums[0])

    def by_position(self) -> Array:
        return self._spread(-1.5 * self._summed(lib.ACII_XC_PRIVATE_VV10_FORCES, self._rows))

    def _sources(self, field: Any) -> Any:
        """q, ω and κ"""
        n, sigma = field[0], np.sum(field[1:] ** 2, axis=0)
        omega = np.sqrt(self._c * (sigma / n**2) ** 2 + 4 * np.pi / 3 * n)
        kappa = 1.5 * np.pi * self._b * (n / (9 * np.pi)) ** (1 / 6)
        return np.array([self._weights * n, omega, kappa])

    def _potential(self, field: Any, sums: Any) -> Any:
        # ∂E/∂q = β − (3/2) S₀, ∂E/∂κ = (3/2) q S₁ and ∂E/∂ω = (3/2) q S₂
        n, sigma = field[0], np.sum(field[1:] ** 2, axis=0)
        _, omega, kappa = self._sources(field)
        omega_by_sigma = self._c * sigma / (n**4 * omega)
        omega_by_log_n = 2 * np.pi / 3 * n / omega - 2 * sigma * omega_by_sigma
        vrho = self._beta + 1.5 * (sums[1] * kappa / 6 + sums[2] * omega_by_log_n - sums[0])
        return np.vstack([vrho, 3 * n * sums[2] * omega_by_sigma * field[1:]])

    def _spread(self, values: Array) -> Array:
        """To all points, and times the term's weight."""
        whole = np.zeros((*values.shape[:-1], len(self._kept)))
        whole[..., self._kept] = self._weight * values
        return whole

    def _summed(self, job: int, rows: Array) -> Array:
        count = rows.shape[1]
        padded = _aligned_zeros(len(rows), count + -count % _LANES)
        padded[6], padded[:, :count] = 1, rows  # a point with no charge still divides by its κ
        sums = _aligned_zeros(self._threads, 3, padded.shape[1])
        loops = ffi.new("acii_xc_private_loops *")
        call(lib.acii_xc_private_choose_loops, loops)

        def run(thread: int) -> None:
            arrays = (ffi.from_buffer(DOUBLES, array) for array in (padded, sums[thread]))
            loops.vv10(job, padded.shape[1], thread, self._threads, *arrays)

        with ThreadPoolExecutor(self._threads) as pool:
            list(pool.map(run, range(self._threads)))
        return np.asarray(sums.sum(axis=0)[:, :count])


def _aligned_zeros(*shape: int) -> Array:
    """A vector that lies across two cache lines takes longer to load."""
    room = np.zeros(math.prod(shape) + _LANES)
    first = -(room.ctypes.data // 8) % _LANES
    return room[first : first + math.prod(shape)].reshape(shape)
