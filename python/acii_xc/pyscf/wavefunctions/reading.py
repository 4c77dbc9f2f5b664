"""`read_wavefunction`: from a file of any format to a checked density."""

from os import PathLike
from pathlib import Path
from typing import Any

from ..._base.elements import SYMBOLS
from ..._base.nuclei import require_apart
from ..._base.warn import warn
from ...formats.kinds import GRIDS, WAVEFUNCTIONS, kind_of, refuse_other_text
from ...formats.opening import Source, opened, require_extra
from ..densities import Orbitals
from ..potentials import named_potentials
from . import _ghosts, _spin, occupations
from .basis import Basis
from .checkpoint import read_checkpoint
from .contents import Contents, Nuclei
from .molden import read_molden
from .wavefunction import Wavefunction

DENSITIES = ("scf", "correlated")
_SAME_DENSITY = 1e-2  # in electrons moved


def read_wavefunction(
    path: str | PathLike[str],
    density: str | None = None,
    ecp: str | None = None,
    unpaired: int | None = None,
) -> Wavefunction:
    """Read the orbitals of a Molden, .fchk or other wavefunction file.

    Args:
        path: The file.
        density: ``"scf"`` (the default) or ``"correlated"``, for a file that has both.
        ecp: The name of the calculation's core potentials, which most formats leave out. Only
            `acii` needs them.
        unpaired: The count of unpaired electrons, for a file whose singly filled orbitals may be
            a singlet's or those of parallel spins.
    """
    with opened(Path(path)) as source:
        return read_source(source, density, ecp, unpaired)


def read_source(
    source: Source, density: str | None = None, ecp: str | None = None, unpaired: int | None = None
) -> Wavefunction:
    if density not in (None, *DENSITIES):
        raise ValueError(f"the density is {density!r}. It must be {' or '.join(DENSITIES)}.")
    kind, name = kind_of(source), str(source.path)
    contents = _without_bare_centres(_read(source, kind))
    require_apart(contents.nuclei.positions)
    basis = Basis(contents.nuclei, contents.shells, contents._cell)
    sets = [own._replace(coefficients=basis.convert(own.coefficients)) for own in contents.orbitals]
    sets = [occupations.orthonormalised(own, basis.overlap, name) for own in sets]
    if unpaired is None:
        of_orbitals = occupations.by_spin(sets, contents.unpaired)
    else:
        of_orbitals, contents.unpaired = _spin.with_unpaired(sets, unpaired), unpaired
    spins, label = _chosen(contents, basis, of_orbitals, density)
    if label == "correlated" and contents._correlated_unpaired is not None:
        contents.unpaired, of_orbitals = contents._correlated_unpaired, spins
    elif unpaired is None and len(sets) == 1:
        _spin.check_guess(contents, basis, of_orbitals, name)
    if ghosts := _ghosts.unmarked_ghosts(contents, basis, of_orbitals):
        basis = _with_ghosts(contents, ghosts, name)
    if contents._cell is not None:
        contents.notes.append(
            "The orbitals are a periodic cell's, so all figures are for one cell."
        )

    electrons = occupations.count(spins)
    unmarked = occupations.unmarked_cores(contents, electrons)
    occupations.check_count(contents, electrons, unmarked, name)
    _check_spin(contents, spins, of_orbitals, name)
    numbers, charges, _ = contents.nuclei
    cores: dict[str, int | None] = {
        SYMBOLS[number - 1]: None if number in unmarked else round(number - charge)
        for number, charge in zip(numbers, charges, strict=True)
        if number in unmarked or 0 < charge <= number - 1
    }
    if cores:
        contents.notes.append(
            f"The density lacks the cores of {', '.join(cores)}, which core potentials stand for."
        )
    mol = _with_potentials(basis.mol, contents, cores, ecp, spins)
    if mol.has_ecp():
        charge = mol.charge
    else:
        charge = contents.charge if unmarked else round(sum(charges) - electrons, 2) + 0
    functions = sum(shell.size for shell in contents.shells)
    return Wavefunction(
        path=name,
        mol=mol,
        spins=spins,
        density=label,
        charge=charge,
        cores=cores,
        is_determinant=label == "scf",
        has_own_basis=not (contents.is_uncontracted or basis.is_mixed),
        functions=None if contents.is_uncontracted else functions,
        notes=tuple(contents.notes),
    )


def _read(source: Source, kind: str) -> Contents:
    if kind == "pyscf":
        return read_checkpoint(source)
    if kind == "molden":
        return read_molden(source)
    if kind not in WAVEFUNCTIONS:
        refuse_other_text(source, "a wavefunction")
        raise ValueError(f"this is {GRIDS.get(kind, 'a table or other text')}, without orbitals.")
    require_extra(WAVEFUNCTIONS[kind], "iodata")
    from . import aim, fchk, other_text

    readers = {
        "fchk": fchk.read_fchk,
        "wfn": aim.read_wfn,
        "wfx": aim.read_wfx,
        "molekel": other_text.read_molekel,
        "mwfn": other_text.read_mwfn,
        "cp2klog": other_text.read_cp2k_atom,
    }
    return readers[kind](source)


def _without_bare_centres(contents: Contents) -> Contents:
    """Dummy atoms and point charges have no functions, and need no grid."""
    numbers, charges, positions = contents.nuclei
    if not all(0 <= number <= len(SYMBOLS) for number in numbers) or len(charges) != len(numbers):
        raise ValueError("it has an atomic number that is no element's, or too few charges.")
    kept = sorted({shell.atom for shell in contents.shells} & {*range(len(numbers))})
    if len(kept) == len(numbers) or any(s.atom not in kept for s in contents.shells):
        return contents
    if contents.charge is not None:
        contents.charge -= sum(charges) - sum(charges[atom] for atom in kept)
    if bare := [str(atom + 1) for atom, q in enumerate(charges) if q and atom not in kept]:
        contents.notes.append(f"Centres without basis functions are left out: {', '.join(bare)}.")
    contents.nuclei = Nuclei(
        [numbers[a] for a in kept], [charges[a] for a in kept], positions[kept]
    )
    contents.shells = [shell._replace(atom=kept.index(shell.atom)) for shell in contents.shells]
    contents.potentials = {kept.index(a): p for a, p in contents.potentials.items() if a in kept}
    return contents


def _with_ghosts(contents: Contents, ghosts: list[int], name: str) -> Basis:
    numbers, charges, _ = contents.nuclei
    which = ", ".join(f"{SYMBOLS[numbers[atom] - 1]} {atom + 1}" for atom in ghosts)
    warn(f"in {name}, these atoms have no electrons, and are taken for ghosts: {which}.")
    without = [0.0 if atom in ghosts else charge for atom, charge in enumerate(charges)]
    contents.nuclei = contents.nuclei._replace(charges=without)
    return Basis(contents.nuclei, contents.shells, contents._cell)


def _chosen(
    contents: Contents, basis: Basis, spins: list[Orbitals], density: str | None
) -> tuple[list[Orbitals], str]:
    """The density of each spin, and what to call it. `spins` is that of the file's orbitals."""
    label = "scf" if occupations.is_determinant(spins) else "fractional"
    if other := contents.correlated:
        used, left = ("SCF", other.method) if density != "correlated" else (other.method, "SCF")
        flag = "scf" if density == "correlated" else "correlated"
        contents.notes.append(
            f"The file's {used} density was used. --density {flag} takes its {left} density."
        )
        if density == "correlated":
            return occupations.from_matrices(other, basis), "correlated"
    elif contents.scf:
        # A formatted checkpoint has no occupations, and its orbitals were filled in order.
        stored = occupations.from_matrices(contents.scf, basis)
        has_the_count = abs(occupations.count(stored) - occupations.count(spins)) < _SAME_DENSITY
        if has_the_count and occupations.distance(stored, spins, basis.overlap) > _SAME_DENSITY:
            contents.notes.append(
                "The file's density matrix is not that of its lowest orbitals, as in CASSCF. "
                "The matrix was used."
            )
            return stored, "fractional"
    if density == "correlated" and label == "scf":
        raise ValueError("it holds no correlated density, only that of its SCF orbitals.")
    return spins, label


def _check_spin(
    contents: Contents, spins: list[Orbitals], of_orbitals: list[Orbitals], name: str
) -> None:
    unpaired, in_orbitals = (abs(occupations.spin_excess(own)) for own in (spins, of_orbitals))
    is_open = contents.unpaired or in_orbitals > 0.5 or round(occupations.count(spins)) % 2
    if len(spins) == 1 and is_open:
        warn(
            f"{name} is of an open shell, but this density of it has no spin. It is evaluated as "
            "unpolarised, which gives too little exchange."
        )
    elif contents.unpaired is not None and abs(unpaired - abs(contents.unpaired)) > 0.01:
        warn(
            f"{name} says that {contents.unpaired} electrons are unpaired, and its occupations "
            f"leave {unpaired:g}. The occupations are used."
        )
    elif len(spins) == 1 and contents.unpaired is None and not occupations.is_determinant(spins):
        contents.notes.append("The file gives no spin density, so it is taken as a singlet's.")


def _with_potentials(
    mol: Any,
    contents: Contents,
    cores: dict[str, int | None],
    ecp: str | None,
    spins: list[Orbitals],
) -> Any:
    """The molecule with its electrons, and with its core potentials if they are known."""
    found: dict[str, dict[str, Any]] = {"ecp": {}, "pseudo": {}}
    for atom, (kind, data) in contents.potentials.items():
        found[kind][mol.atom_symbol(atom)] = data
    if ecp and not contents.potentials:
        real = (mol.atom_pure_symbol(atom) for atom in range(mol.natm) if mol.atom_charge(atom))
        for symbol, potential in named_potentials(ecp, set(real)).items():
            if symbol in cores or not potential.electrons:
                found["pseudo" if potential.is_gth else "ecp"][symbol] = potential.data
            if cores.get(symbol) not in (None, potential.electrons):
                raise ValueError(
                    f"its core potential stands for {cores[symbol]} electrons of {symbol}, and "
                    f"{ecp} for {potential.electrons}."
                )
    if any(found.values()):
        mol = mol.copy().build(dump_input=False, parse_arg=False, spin=None, **found)
    up, down = (
        round(float(own.occupations.sum()) * len(spins) / 2) for own in (spins[0], spins[-1])
    )
    mol.charge, mol.spin = int(mol.atom_charges().sum()) - up - down, up - down
    return mol
