"""PySCF's checkpoints. Its own reader runs the file's text as Python, so that is not used."""

import json
from typing import Any

import h5py
import numpy as np
from pyscf import gto

from ..._base.arrays import Array
from ...formats.opening import Source
from ..densities import Orbitals
from .basis import cartesian_norms
from .contents import Contents, Matrices, Nuclei, Shell
from .labels import element_of


def read_checkpoint(source: Source) -> Contents:
    try:
        with h5py.File(source.plain, "r", locking=False) as file:
            if "mol" not in file:
                which = "a TREXIO file" if "nucleus" in file else "an HDF5 file, but not PySCF's"
                raise ValueError(f"this is {which}, which we do not read here.")
            return _contents(json.loads(file["mol"][()]), file)
    except (
        AttributeError,
        IndexError,
        KeyError,
        OSError,
        TypeError,
        json.JSONDecodeError,
    ) as error:
        raise ValueError(f"this PySCF checkpoint is damaged or cut short: {error}.") from None


def _contents(mol: dict[str, Any], file: Any) -> Contents:
    if mol.get("a") is not None:
        raise ValueError("this is the checkpoint of a periodic cell. Write its density as a cube.")
    atoms, values = np.array(mol["_atm"]), np.array(mol["_env"])
    labels = [label for label, _ in mol["_atom"]]
    charges = [
        float(values[row[gto.PTR_FRAC_CHARGE]])
        if row[gto.NUC_MOD_OF] == gto.NUC_FRAC_CHARGE
        else float(row[gto.CHARGE_OF])
        for row in atoms
    ]
    positions = values[atoms[:, gto.PTR_COORD, None] + np.arange(3)]
    nuclei = Nuclei([element_of(label)[0] for label in labels], charges, positions)
    shells = [shell for row in mol["_bas"] for shell in _shells(row, values, not mol.get("cart"))]
    norms = np.concatenate(
        [np.ones(s.size) if s.is_pure else cartesian_norms(s.ell) for s in shells]
    )

    groups = (file[key] for key in ("scf", "mcscf") if key in file)
    group = next((each for each in groups if _stored(each, "mo_coeff") is not None), None)
    if group is None:
        raise ValueError("this PySCF checkpoint holds a molecule, but no orbitals.")
    contents = Contents(nuclei, shells, _orbitals(group, norms))
    # Users set nelec or nelectron in place of the charge, and both end in _nelectron.
    contents.electrons = mol.get("_nelectron") or sum(charges) - mol.get("charge", 0)
    if len(contents.orbitals) == 1:
        contents.unpaired = abs(mol.get("spin") or 0)
    if "mcscf" in file and _stored(file["mcscf"], "casdm1") is not None:
        contents.correlated = _active_space_density(file["mcscf"], norms)
        # An active space may be given another spin than the molecule has.
        if np.shape(active := _stored(file["mcscf"], "nelecas")) == (2,):
            contents._correlated_unpaired = abs(int(active[0] - active[1]))
            if group == file["mcscf"]:
                contents.unpaired = contents._correlated_unpaired
    for atom, label in enumerate(labels):
        for kind in ("ecp", "pseudo"):
            stored = mol.get(f"_{kind}") or {}
            if potential := stored.get(label) or stored.get(label.rstrip("0123456789@#*^")):
                contents.potentials[atom] = kind, potential
    return contents


def _stored(group: Any, name: str) -> Any:
    """An array, or None. A list or a tuple is stored under another name, as a group of items."""
    if name in group:
        return np.asarray(group[name][()])
    listed = group.get(f"{name}__from_list__")
    return None if listed is None else np.array([listed[key][()] for key in sorted(listed)])


def _shells(row: list[int], values: Array, is_pure: bool) -> list[Shell]:
    ell, count = row[gto.ANG_OF], row[gto.NPRIM_OF]
    exponents = values[row[gto.PTR_EXP] :][:count]
    columns = values[row[gto.PTR_COEFF] :][: count * row[gto.NCTR_OF]].reshape(-1, count)
    weights = columns / gto.gto_norm(ell, exponents)
    return [Shell(row[gto.ATOM_OF], ell, is_pure, tuple(exponents), tuple(w)) for w in weights]


def _coefficients(group: Any, norms: Array) -> Array:
    coefficients = _stored(group, "mo_coeff")
    if np.iscomplexobj(coefficients) and coefficients.imag.any():
        raise ValueError("its orbitals are complex, and we read only real ones.")
    if coefficients.shape[-2] != len(norms):
        raise ValueError(
            f"its orbitals have {coefficients.shape[-2]} rows, and its basis {len(norms)} "
            "functions. We do not read generalised (GHF) or relativistic spinors."
        )
    return np.asarray(coefficients.real * norms[:, None])


def _orbitals(group: Any, norms: Array) -> list[Orbitals]:
    coefficients, occupations = _coefficients(group, norms), _stored(group, "mo_occ").astype(float)
    energies = _stored(group, "mo_energy")
    if np.shape(energies) != occupations.shape:
        energies = np.full(occupations.shape, np.nan)
    if coefficients.ndim == 2:
        return [Orbitals(coefficients, occupations, energies)]
    return [Orbitals(coefficients[s], occupations[s], energies[s]) for s in (0, 1)]


def _active_space_density(group: Any, norms: Array) -> Matrices:
    coefficients, active = _coefficients(group, norms), _stored(group, "casdm1")
    cores = _stored(group, "ncore")

    def matrix(orbitals: Array, core: int, filling: int, within: Array) -> Array:
        inner, outer = orbitals[:, :core], orbitals[:, core : core + len(within)]
        return np.asarray(filling * inner @ inner.T + outer @ within @ outer.T)

    if coefficients.ndim == 2:
        return Matrices("MCSCF", matrix(coefficients, int(cores), 2, active), None)
    up, down = (
        matrix(c, int(n), 1, d) for c, n, d in zip(coefficients, cores, active, strict=True)
    )
    return Matrices("MCSCF", up + down, up - down)
