"""Hartree–Fock orbitals of a molecule, or the orbitals of the caller's SCF object."""

import re
from typing import Any

import numpy as np
from pyscf import df, scf

from .orbitals import (
    Channel,
    ConvergenceError,
    Determinant,
    Report,
    densities,
    evaluate_determinant,
    occupancy,
)

_STABILITY_ROUNDS = 4
_CYCLES_FOR_A_PAIR = 12  # DIIS needs 7 at most, or else never gets there
_CONSISTENCY = 1e-3  # Ha; a converged SCF is a hundred times closer, and a flipping one far off


def new_host(mol: Any, density_fit: bool | str) -> Any:
    """A Hartree–Fock object that has not run: restricted for closed shells."""
    # scf.UHF would give one electron the virtuals of the bare nuclei, and ignore density fitting.
    host = scf.RHF(mol) if mol.spin == 0 else scf.uhf.UHF(mol)
    host.chkfile = None
    if density_fit:
        # PySCF's default, but with generated functions for elements that it lacks.
        host = host.density_fit(df.make_auxbasis(mol) if density_fit is True else density_fit)
    return host


def host_like(source: Any) -> Any:
    """A Hartree–Fock object that shares the integrals of `source`, which is left as it is."""
    mol = source.mol
    host = scf.hf.RHF(mol) if np.ndim(source.mo_occ) == 1 and not mol.spin else scf.uhf.UHF(mol)
    if getattr(source, "with_df", None) is not None:
        # A basis made for the Coulomb term alone would spoil exchange and E_GL2.
        if re.search("jfit|weigend", str(source.with_df.auxbasis).lower()):
            host = host.density_fit(df.make_auxbasis(mol))
        else:
            host = host.density_fit(with_df=source.with_df)
    host.chkfile, host.verbose, host.max_memory = None, source.verbose, source.max_memory
    host._eri = source._eri
    host.get_hcore, host.energy_nuc = source.get_hcore, source.energy_nuc
    return host


def check_scf(source: Any) -> None:
    if not isinstance(source, scf.hf.RHF | scf.uhf.UHF):
        kind = type(source).__name__
        raise ValueError(f"{kind} is not a restricted or unrestricted SCF object of a molecule.")
    if source.mo_coeff is None or not source.converged:
        raise ValueError("the SCF object has not converged. Run it until it does.")
    if getattr(source, "with_solvent", None) is not None:
        raise ValueError("the SCF object has a solvent model, which the interpolations lack.")
    if np.iscomplexobj(source.mo_coeff):
        raise ValueError("the SCF object has complex orbitals. They must be real.")
    filled = np.asarray(source.mo_occ)
    if np.abs(filled - filled.round()).max() > 1e-6:
        raise ValueError("the SCF object has fractional occupations. E_GL2 needs a determinant.")


def kind_of(source: Any) -> str:
    """``"hf"``, or the functional that made the orbitals."""
    return str(getattr(source, "xc", "hf")).lower().strip(", ")


def channels_of(source: Any) -> list[Channel]:
    filled = np.round(source.mo_occ)
    if filled.ndim == 2:
        spins = zip(source.mo_coeff, source.mo_energy, filled > 0, strict=True)
        return [_sorted(*spin) for spin in spins]
    if not source.mol.spin:
        return [_sorted(source.mo_coeff, source.mo_energy, filled > 0)]
    # Restricted open shells have no eigenvalues of their own: make each spin semicanonical.
    channels = [_sorted(source.mo_coeff, source.mo_energy, filled > n) for n in (0, 1)]
    matrices = np.asarray(densities(channels))
    fock = source.get_hcore() + np.asarray(source.get_veff(source.mol, matrices))
    return [channel.canonical(matrix) for channel, matrix in zip(channels, fock, strict=True)]


def hartree_fock(host: Any, report: Report, guess: Any = None) -> Determinant:
    """Runs `host`. A state that DIIS cannot reach, as in a stretched bond, is found by descent."""

    def show(state: dict[str, Any]) -> None:
        report(f"Hartree-Fock cycle {state['cycle'] + 1}: E = {state['e_tot']:.9f}")

    if host.mol.nelec == (1, 1):
        host.max_cycle = _CYCLES_FOR_A_PAIR
    host.callback = show
    host.kernel(dm0=guess)
    host.callback = None
    core = host.get_hcore()
    channels, energy = channels_of(host), float(host.e_tot)
    if not (host.converged and _self_consistent(host, core, channels)):
        report("Hartree-Fock has not converged; going on to second order")
        return evaluate_determinant(host, core, _descend(host))
    # Exchange by difference, since Coulomb alone is far cheaper to build.
    total = np.asarray(densities(channels)).sum(axis=0)
    rest = host.energy_nuc() + np.sum(total * (core + host.get_j(host.mol, total) / 2))
    return Determinant(channels, energy, energy - float(rest), None)


def _self_consistent(host: Any, core: Any, channels: list[Channel]) -> bool:
    """An SCF that flips between two mirror images passes PySCF's tests, but not this one."""
    sums = (
        np.sum(c.occupied * (core @ c.occupied)) + c.energies[: c.count].sum() for c in channels
    )
    energy = host.energy_nuc() + occupancy(channels) * sum(sums) / 2
    return bool(abs(energy - host.e_tot) < _CONSISTENCY)


def _descend(host: Any) -> list[Channel]:
    solver, start = host.newton(), host.mo_coeff
    filled = host.mo_occ
    for _ in range(_STABILITY_ROUNDS):
        solver.kernel(start, filled)
        start, _, stable, _ = solver.stability(return_status=True)
        filled = solver.mo_occ
        if solver.converged and stable:
            return channels_of(solver)
    raise ConvergenceError("Hartree-Fock has not converged. Pass a converged SCF object instead.")


def _sorted(coefficients: Any, energies: Any, occupied: Any) -> Channel:
    order = np.lexsort((energies, ~occupied))
    return Channel(np.asarray(coefficients)[:, order], energies[order], int(occupied.sum()))
