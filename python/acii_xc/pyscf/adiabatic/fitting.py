"""Is a density-fitting basis good enough for exchange and E_GL2?

One made for the Coulomb term alone is not: it can miss exchange by hartrees. Names do not tell
which kind a basis is, so each element's functions are tried on its free atom.
"""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np
from pyscf import df, gto, scf

from ..._base.arrays import Array

# In hartree for one atom. Bases for exchange err by 3e-4 and 5e-4 at most, in the orbital bases
# that they were made for. Those for the Coulomb term err by 9e-4 or more in exchange.
_EXCHANGE_ERROR = 5e-4
_SECOND_ORDER_ERROR = 1e-3


def default_basis(mol: Any) -> Any:
    """PySCF's choice for Hartree–Fock, with generated functions for elements that it lacks."""
    return df.make_auxbasis(mol)


def with_basis_names(mol: Any) -> Any:
    """A copy of a molecule from a file, for which `default_basis` chooses as by the basis's name.

    Its ``basis`` then names the same primitives, perhaps in another order: do not build it again.
    """
    plain = list(df.addons.DEFAULT_AUXBASIS)
    polarised = [name + stars for stars in ("*", "**") for name in plain if name[0] == "6"]
    names = {}
    for label, atom in {mol.atom_symbol(atom): atom for atom in range(mol.natm)}.items():
        own = _exponents(_shells(mol, atom))
        for name in plain + polarised:
            with warnings.catch_warnings(), suppress(RuntimeError, KeyError):
                warnings.simplefilter("ignore")  # PySCF's advice to install more bases
                named = _exponents(gto.format_basis({label: name})[label])
                if named.shape == own.shape and np.allclose(named, own, rtol=1e-4):
                    names[label] = name
                    break
    return mol.copy().set(basis=mol.basis | names)


def _exponents(shells: list[Any]) -> Array:
    return np.array(sorted({(shell[0], row[0]) for shell in shells for row in shell[1:]}))


def poorly_fitted(mol: Any, auxiliary: Any) -> list[str]:
    """The labels of the atoms for which the molecule `auxiliary` has too poor functions."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        usual = df.make_auxmol(mol, default_basis(mol))
    atoms = {mol.atom_symbol(atom): atom for atom in range(mol.natm) if mol.atom_charge(atom)}
    return [
        label
        for label, atom in atoms.items()
        if (shells := _shells(auxiliary, atom)) != _shells(usual, atom)
        and not _fits(_free_atom(mol, atom), shells)
    ]


def _shells(mol: Any, atom: int) -> list[Any]:
    return [
        [mol.bas_angular(i), *np.c_[mol.bas_exp(i), mol.bas_ctr_coeff(i)].tolist()]
        for i in mol.atom_shell_ids(atom)
    ]


def _free_atom(mol: Any, atom: int) -> Any:
    label, symbol = mol.atom_symbol(atom), mol.atom_pure_symbol(atom)
    free = gto.Mole(atom=symbol, basis={symbol: _shells(mol, atom)}, cart=mol.cart, verbose=0)
    for name, potentials in (("ecp", mol._ecp), ("pseudo", mol._pseudo)):
        if potential := potentials.get(label) or potentials.get(symbol):
            setattr(free, name, {symbol: potential})
    return free.build(dump_input=False, parse_arg=False, spin=mol.atom_charge(atom) % 2)


def _fits(atom: Any, shells: list[Any]) -> bool:
    if not shells:
        return False
    # A dense even-tempered set stands in for the exact integrals, at a fraction of their cost.
    exact, fitted = (_factors(atom, b) for b in (df.aug_etb(atom), {atom.atom_symbol(0): shells}))
    density, overlap = scf.hf.init_guess_by_minao(atom), atom.intor("int1e_ovlp")
    coulomb = np.tensordot(np.tensordot(exact, density), exact, 1)
    exchange = np.sum(exact @ density @ exact, axis=0)
    energies, orbitals = scf.hf.eig(scf.hf.get_hcore(atom) + coulomb - exchange / 2, overlap)
    filling = np.sum(orbitals * (overlap @ density @ overlap @ orbitals), axis=0) / 2
    filled = filling > 0.05
    occupied = orbitals[:, filled] * np.sqrt(filling[filled])
    # One hartree more keeps the open shells' small gaps from dominating.
    gaps = np.maximum(energies[~filled] - energies[filled, None], 0).ravel() + 1

    def measures(factors: Array) -> Array:
        excited = (occupied.T @ factors @ orbitals[:, ~filled]).reshape(len(factors), -1)
        second_order = np.sum((excited.T @ excited) ** 2 / np.add.outer(gaps, gaps))
        return np.array([np.sum((occupied.T @ factors @ occupied) ** 2), second_order])

    errors = measures(exact) - measures(fitted)
    return bool(np.all(errors < (_EXCHANGE_ERROR, _SECOND_ORDER_ERROR)))


def _factors(atom: Any, basis: Any) -> Array:
    """L, such that (pq|rs) is fitted as Σ_P L_Ppq L_Prs."""
    auxiliary = df.make_auxmol(atom, basis)
    sizes, vectors = np.linalg.eigh(auxiliary.intor("int2c2e"))
    half = vectors[:, sizes > 1e-9] / np.sqrt(sizes[sizes > 1e-9])
    return np.tensordot(half.T, df.incore.aux_e2(atom, auxiliary).T, 1)
