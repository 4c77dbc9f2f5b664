"""`acii`: from a molecule to its ingredients."""

import sys
import time
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from pyscf import gto, scf

from ... import sums
from ..._base.suggest import nearest
from ..._base.warn import warn
from ...interpolation import MODELS, Interpolation, strong_integrals
from ...interpolation.strong import Strong, strong_kernels
from ..cores import warn_about_cores
from ..densities import check_grid_level
from ..wavefunctions import Wavefunction, read_wavefunction
from . import mean_field
from .density import grid_density
from .file_orbitals import KOHN_SHAM, FileOrbitals
from .frozen import check_frozen
from .oep import OepSettings, solve_oep
from .orbitals import (
    Channel,
    Determinant,
    Report,
    densities,
    lowest_gap,
    occupations,
)
from .result import AciiResult
from .scf_object import ScfObject
from .second_order import second_order

_ORBITALS = {"oepx": "exchange-only OEP", "hf": "Hartree-Fock"}
_QUIET_SECONDS = 5.0
_SAME_STATE = 0.5  # on the least overlap of two occupied spaces

Source = ScfObject | FileOrbitals


class OrbitalWarning(UserWarning):
    """The interpolation was made for other orbitals, or for another W∞."""


def acii(
    mol: Any,
    model: str = "genisi2",
    strong: Strong | None = None,
    orbitals: Any = None,
    *,
    frozen: bool | int | None = None,
    density_fit: bool | str = False,
    grid_level: int = 3,
    params: Mapping[str, float] | None = None,
    oep: OepSettings | None = None,
    progress: bool | Report | None = None,
) -> AciiResult:
    """The energy of a molecule by an adiabatic-connection integrand interpolation (ACII).

    Args:
        mol: A PySCF molecule, a converged SCF object, or a wavefunction file.
        model: The interpolation. The result gives every other one too, at no cost.
        strong: The model of W∞ and W′∞. By default it is ``"hpc"``, and ``"pc"`` for spl2 and
            mpacf1.
        orbitals: ``"oepx"`` (the default for a molecule), ``"hf"``, or a converged SCF object. An
            object or a file brings its own, and with this argument only starts the search.
        frozen: True for each atom's chemical core, or a count of the lowest orbitals. They are left
            out of E_GL2 alone.
        density_fit: True, or an auxiliary basis. One that is too small for exchange gets a warning.
        grid_level: The level of PySCF's grid for W∞ and W′∞.
        params: Values of the parameters of `strong`.
        oep: Settings for the optimised effective potential.
        progress: True, False, or a function of a line of text. By default a run reports to stderr
            once it has taken five seconds.
    """
    interpolation = Interpolation(model)
    mol, source, wanted = _inputs(mol, orbitals, density_fit)
    kind = wanted or (source.kind if source else "oepx")
    check_frozen(frozen, mol.nelec)
    check_grid_level(grid_level)
    chosen = {name: Interpolation(name).strong if strong is None else strong for name in MODELS}
    labels = {name: _label(choice) for name, choice in chosen.items()}
    choices = dict(zip(labels.values(), chosen.values(), strict=True))
    pairs = (dict.fromkeys(strong_kernels(choice).values(), 1.0) for choice in choices.values())
    shares = dict(zip(choices, sums.share_params(pairs, params or {}), strict=True))
    _warn_of_mismatch(interpolation, kind, labels[interpolation.name])
    warn_about_cores(mol, relativistic=bool(source and source.is_relativistic))

    report = reporter(progress)
    host = source.host() if source else mean_field.new_host(mol, density_fit)
    determinant = _determinant(host, source, wanted, oep or OepSettings(), report)
    channels = determinant.channels
    report("second-order energy")
    doubles, singles = second_order(host, determinant, frozen)
    report("strong-interaction integrals")
    density = grid_density(mol, channels, grid_level)
    spins = slice(None) if len(channels) == 2 else 0
    return AciiResult(
        model=interpolation.name,
        orbitals=kind,
        electrons=int(mol.nelectron),
        e_ref=determinant.energy,
        e_x=determinant.exchange,
        e_doubles=doubles,
        e_singles=singles,
        gap=lowest_gap(channels),
        strong=labels,
        strong_integrals={
            label: strong_integrals(choice, **density, params=shares[label])
            for label, choice in choices.items()
        },
        mo_coeff=np.array([channel.coefficients for channel in channels])[spins],
        mo_energy=np.array([channel.energies for channel in channels])[spins],
        mo_occ=occupations(channels)[spins],
    )


def reporter(progress: bool | Report | None) -> Report:
    if callable(progress):
        return progress
    start = time.monotonic()

    def report(line: str) -> None:
        elapsed = time.monotonic() - start
        if progress or (progress is None and elapsed > _QUIET_SECONDS):
            print(f"[{elapsed:6.1f} s] {line}", file=sys.stderr, flush=True)

    return report


def _read_if_file(system: Any) -> Any:
    is_file = isinstance(system, PathLike) or (isinstance(system, str) and Path(system).exists())
    return read_wavefunction(system) if is_file else system


def _molecule_of(system: Any) -> Any:
    """With the electrons that `acii` would give it."""
    return system.mol if isinstance(system, Wavefunction) else _inputs(system, None, False)[0]


def _inputs(
    mol: Any, orbitals: Any, density_fit: bool | str
) -> tuple[Any, Source | None, str | None]:
    """The molecule, any orbitals that came with it, and those that remain to be found."""
    mol = _read_if_file(mol)
    if isinstance(mol, Wavefunction):
        wanted = None if orbitals is None else _orbitals_named(orbitals)
        file = FileOrbitals(mol, density_fit, is_guess=wanted is not None)
        return file.mol, file, wanted
    source = None
    if isinstance(mol, scf.hf.SCF):
        mol, source = mol.mol, mol
    if hasattr(mol, "lattice_vectors"):
        raise ValueError("acii is for molecules. Pass a cell's four ingredients to Interpolation.")
    if not isinstance(mol, gto.Mole):
        hint = f" There is no file {mol[:60]!r}." if isinstance(mol, str) else ""
        raise TypeError(
            f"acii takes a PySCF molecule, an SCF object or a file, not {type(mol).__name__}.{hint}"
        )
    if not mol.nbas or mol.nelectron < 1:
        raise ValueError("the molecule has no electrons, or has not been built.")
    if mol.omega:
        raise ValueError("the molecule has omega set, but acii needs the whole Coulomb repulsion.")
    if isinstance(orbitals, scf.hf.SCF):
        if not gto.same_mol(mol, orbitals.mol) or mol.nelec != orbitals.mol.nelec:
            raise ValueError("the SCF object is for another molecule, basis, charge or spin.")
        mol, source, wanted = orbitals.mol, orbitals, None
    elif orbitals is None:
        wanted = None if source else "oepx"
    else:
        wanted = _orbitals_named(orbitals)
    if source is None:
        return mol, None, wanted
    read = ScfObject(source)
    if density_fit and not (read.is_fitted and density_fit is True):
        raise ValueError("an SCF object brings its own integrals. Call its density_fit().")
    return read.mol, read, wanted


def _orbitals_named(orbitals: Any) -> str:
    if (name := str(orbitals).lower()) not in _ORBITALS:
        raise ValueError(f"unknown orbitals {orbitals!r}. {nearest(name, _ORBITALS)}")
    return name


def _determinant(
    host: Any, source: Source | None, wanted: str | None, settings: OepSettings, report: Report
) -> Determinant:
    if source is None:
        determinant = mean_field.hartree_fock(host, report)
    elif wanted is None:
        return source.determinant(host)
    else:
        start = source.guess()
        guess = np.asarray(densities(start))[slice(None) if len(start) == 2 else 0]
        determinant = mean_field.hartree_fock(host, report, guess)
        _warn_of_other_state(host.get_ovlp(), start, determinant)
    return solve_oep(host, determinant, settings, report) if wanted == "oepx" else determinant


def _warn_of_other_state(overlap: Any, start: list[Channel], found: Determinant) -> None:
    for before, after in zip(start, found.channels, strict=True):
        kept = np.linalg.svd(before.occupied.T @ overlap @ after.occupied, compute_uv=False)
        if kept.min(initial=1) < _SAME_STATE:
            warn(
                "Hartree-Fock, started from the SCF object, went to another electronic state. "
                "Leave orbitals out to use the object's own.",
            )
            return


def _label(strong: Strong) -> str:
    kernels = strong_kernels(strong)
    return kernels["winf"].rpartition("_")[2] if isinstance(strong, str) else "/".join(strong)


def _warn_of_mismatch(model: Interpolation, kind: str, strong: str) -> None:
    if kind != model.orbitals:
        in_words = (_ORBITALS | {KOHN_SHAM: "Kohn-Sham"}).get(kind, kind)
        warn(
            f"{model.name} was made for {_ORBITALS[model.orbitals]} orbitals, and these are "
            f"{in_words} orbitals, whose E_GL2 can differ by tens of percent.",
            OrbitalWarning,
        )
    if model.orbitals == "hf" and strong != model.strong:
        message = f"{model.name} was fitted with the W_inf of {model.strong}, not of {strong}."
        warn(message, OrbitalWarning)
