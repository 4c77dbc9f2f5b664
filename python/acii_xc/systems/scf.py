"""Self-consistent orbitals, by Pulay's mixing or by direct minimisation."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import cholesky, solve, solve_triangular
from scipy.optimize import minimize

from .._base.arrays import Array
from .configurations import Configuration
from .hamiltonian import Field, Hamiltonian
from .orbitals import Channel, lowest_orbitals

_MAX_CYCLES = 200
_HISTORY = 12
_STEP = 0.7


class NotConvergedError(RuntimeError):
    pass


def mix(
    hamiltonian: Hamiltonian,
    configurations: Sequence[Configuration],
    field: Field,
    tolerance: float = 1e-7,
) -> list[Channel]:
    """Start from `field`, and stop when its change moves no orbital's energy by `tolerance`."""
    basis = hamiltonian.basis
    whitening = solve_triangular(
        cholesky(basis.overlap, lower=True), np.eye(basis.size), lower=True
    )
    history: deque[tuple[Field, Array]] = deque(maxlen=_HISTORY)
    for _ in range(_MAX_CYCLES):
        channels = lowest_orbitals(basis, hamiltonian.matrices(field), configurations)
        output, _ = hamiltonian.field(channels)
        change = Field(_screened(channels, output.hartree - field.hartree), output.xc - field.xc)
        matrices = basis.matrix(basis.values @ change.hartree) + change.xc
        errors, shift = [], 0.0
        for channel, own in zip(channels, matrices, strict=True):
            moved = channel.apply(own)
            shifts = np.sum(moved * channel.coefficients, axis=0)
            shift = max(shift, np.abs(shifts).max(initial=0))
            errors.append(_residual(channel, whitening @ moved))
        if shift < tolerance:
            return channels
        step = Field(field.hartree + _STEP * change.hartree, field.xc + _STEP * change.xc)
        history.append((step, np.concatenate(errors)))
        field = _extrapolated(history)
    raise NotConvergedError(f"after {_MAX_CYCLES} cycles, levels still move by {shift:.1e} Ha.")


def minimise(hamiltonian: Hamiltonian, start: Sequence[Channel], matrices: Array) -> list[Channel]:
    """Go downhill from `start`, the orbitals of `matrices`.

    The tail of a YUKx potential has a well, which the lowest eigenvectors would fall into.
    """
    basis, blocks = hamiltonian.basis, []
    for index, channel in enumerate(start):
        for ell in sorted({ell for _, ell in channel.subshells}):
            energies, vectors = basis.levels(matrices[index, ell], ell)
            count = int(np.sum(channel.ells == ell))
            if any((nodes, ell) not in channel.subshells for nodes in range(count)):
                raise ValueError(
                    "direct minimisation cannot keep a subshell empty below an occupied one."
                )
            columns = [channel.subshells.index((nodes, ell)) for nodes in range(count)]
            gaps = np.abs(energies[:, None] - energies[:count]) + 0.3
            scales = np.tril(1 / np.sqrt(2 * channel.electrons[columns] * gaps), -1)
            blocks.append((index, columns, vectors, scales))
    ends = np.cumsum([block[3].size for block in blocks])

    def orbitals(steps: Array) -> tuple[list[Channel], list[Array]]:
        channels = [replace(channel, coefficients=channel.coefficients.copy()) for channel in start]
        inverses = []
        for (index, columns, vectors, scales), own in zip(
            blocks, np.split(steps, ends[:-1]), strict=True
        ):
            mixture = np.eye(*scales.shape) + scales * own.reshape(scales.shape)
            inverses.append(np.linalg.inv(cholesky(mixture.T @ mixture, lower=True)))
            channels[index].coefficients[:, columns] = vectors @ mixture @ inverses[-1].T
        return channels, inverses

    def energy_and_gradient(steps: Array) -> tuple[float, Array]:
        channels, inverses = orbitals(steps)
        field, parts = hamiltonian.field(channels)
        fock, gradients = hamiltonian.matrices(field), []
        for (index, columns, vectors, scales), inverse in zip(blocks, inverses, strict=True):
            channel = channels[index]
            own = channel.coefficients[:, columns]
            free = (2 * channel.electrons * channel.apply(fock[index]))[:, columns]
            multipliers = np.tril(free.T @ own)
            multipliers += np.tril(multipliers, -1).T
            constrained = (free - basis.overlap @ own @ multipliers) @ inverse
            gradients.append((scales * (vectors.T @ constrained)).ravel())
        return sum(parts.values()), np.concatenate(gradients)

    limits = {"maxiter": 5 * _MAX_CYCLES, "maxcor": 40, "ftol": 0, "gtol": 1e-5}
    found = minimize(
        energy_and_gradient, np.zeros(ends[-1]), jac=True, method="L-BFGS-B", options=limits
    )
    if np.abs(found.jac).max() > 1e-4:
        raise NotConvergedError(
            f"the SCF did not converge: its gradient is still {np.abs(found.jac).max():.1e}. "
            "The last electrons may not be bound."
        )
    return orbitals(found.x)[0]


def _residual(channel: Channel, moved: Array) -> Array:
    """`moved`, with the sign that makes each orbital's outermost lobe positive."""
    lobes = channel.radial * channel.basis.r[:, None]
    large = np.abs(lobes) > 0.05 * np.abs(lobes).max(axis=0)
    signs = np.sign(lobes[-1 - np.argmax(large[::-1], axis=0), np.arange(lobes.shape[1])])
    return np.ravel(moved * signs * np.sqrt(channel.electrons))


def _screened(channels: Sequence[Channel], change: Array) -> Array:
    """Thomas–Fermi screening of a change of potential, which stops large spheres sloshing."""
    basis = channels[0].basis
    density = sum(channel.radial**2 @ channel.electrons for channel in channels)
    states = basis.matrix(np.cbrt(3 * np.pi**2 * density) / np.pi**2)
    # A constant shift moves no electrons.
    loads = states.sum(axis=1)
    states -= np.outer(loads, loads) / loads.sum()
    laplacian = basis.laplacian(0)
    scale = 1 / np.sqrt(np.diag(laplacian))
    system = scale[:, None] * (laplacian + states) * scale
    result: Array = scale * solve(system, scale * (laplacian @ change))
    return result


def _extrapolated(history: Sequence[tuple[Field, Array]]) -> Field:
    errors = np.array([error for _, error in history])
    differences = errors[:-1] - errors[-1]
    sizes = np.linalg.norm(differences, axis=1) + 1e-300
    earlier = np.linalg.lstsq(differences.T / sizes, -errors[-1], rcond=1e-7)[0] / sizes
    weights = np.append(earlier, 1 - earlier.sum())
    return Field(
        np.tensordot(weights, [field.hartree for field, _ in history], 1),
        np.tensordot(weights, [field.xc for field, _ in history], 1),
    )
