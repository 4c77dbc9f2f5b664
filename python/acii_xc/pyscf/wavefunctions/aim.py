"""The .wfn and .wfx files of the theory of atoms in molecules. Their basis is of primitives."""

import re
from collections.abc import Iterator

import numpy as np

from ...formats import numerals
from ...formats.opening import Source
from ..densities import Orbitals
from .basis import Basis
from .contents import Contents
from .labels import _element_with_charge, element_of
from .through_iodata import contents_of, load

_NUMBER = r"\s*([-+]?\d*\.\d*(?:[EeDd][-+]?\d+)?)"
_COUNTS = re.compile(r"(\d+)\s+MOL ORBITALS\s*(\d+)\s+PRIMITIVES\s*(\d+)\s+NUCLEI")
_ATOM = re.compile(r"\s*(\S+).*\(CENTRE\s*\d+\s*\)(.*)CHARGE\s*=\s*(\S+)")
_ORBITAL = re.compile(rf"\s*MO\s*(\d+).*OCC NO\s*={_NUMBER}\s*ORB\. ENERGY\s*=(?:{_NUMBER}|.*)")
_TAG = re.compile(r"<\s*(/?)\s*(.*?)\s*>")
_WFX_NUMBERS = (
    *("Number of Primitives", "Atomic Numbers", "Nuclear Charges", "Nuclear Cartesian Coordinates"),
    *("Primitive Centers", "Primitive Types", "Primitive Exponents"),
    *("Molecular Orbital Occupation Numbers", "Molecular Orbital Primitive Coefficients"),
    "Molecular Orbital Energies",
)
# qc-iodata demands these too, and nothing that we use depends on them.
_WFX_UNUSED = (
    *("Title", "Nuclear Names", "Number of Nuclei", "Number of Occupied Molecular Orbitals"),
    *("Number of Perturbations", "Number of Electrons", "Net Charge", "Virial Ratio (-V/T)"),
    *("Number of Alpha Electrons", "Number of Beta Electrons", "Energy = T + Vne + Vee + Vnn"),
)
_ORTHOGONAL = 1e-2


def read_wfn(source: Source) -> Contents:
    atoms: list[tuple[int, float]] = []
    data = load("wfn", _wfn_lines(source, atoms))
    contents = contents_of(data)
    numbers, charges = map(list, zip(*atoms, strict=True))
    contents.nuclei = contents.nuclei._replace(numbers=numbers, charges=charges)
    contents.is_uncontracted = True
    if "mo_spin" not in data.extra:
        contents.orbitals = _by_spin(contents)
    return contents


def _wfn_lines(source: Source, atoms: list[tuple[int, float]]) -> Iterator[str]:
    """In the columns that qc-iodata expects. It ignores charges, so those go to `atoms`."""
    lines = ((number, line) for number, line in enumerate(source.lines(), 1) if line)
    counts = next(filter(None, (_COUNTS.search(line) for _, line in lines)), None)
    if counts is None:
        raise ValueError("no line counts its orbitals, primitives and nuclei, as a .wfn must.")
    yield "title"
    yield "GAUSSIAN        {:>7} MOL ORBITALS{:>7} PRIMITIVES{:>9} NUCLEI".format(*counts.groups())
    for number, line in lines:
        words = line.split()
        if words[:2] == ["END", "DATA"]:
            break
        if atom := _ATOM.match(line):
            *position, charge = numerals.of_line([*_coordinates(atom[2].rstrip()), atom[3]], number)
            element, is_ghost = _element_with_charge(atom[1], charge), element_of(atom[1])[1]
            atoms.append((element, 0.0 if is_ghost else charge))
            yield "H".ljust(24) + "".join(f"{x:.8f}"[:12].rjust(12) for x in position)
        elif orbital := _ORBITAL.match(line):
            occupation, energy = (float(numerals.as_c(x or "nan")) for x in orbital.groups()[1:])
            yield f"MO{orbital[1]:>5}{occupation:40.10f}{f'{energy:.6f}'[:12]:>27}"
        elif words[1:2] == ["ASSIGNMENTS"]:
            yield line.lstrip()
        elif words[0] == "EXPONENTS":
            exponents = numerals.plain_words(line.lstrip().removeprefix(words[0]), number)
            yield "EXPONENTS " + "".join(f"{float(x):14.7E}" for x in exponents)
        elif not words[0].startswith("#"):
            yield "".join(f"{float(x):16.8E}" for x in numerals.plain_words(line, number))
    else:
        raise ValueError("the file is cut short: it has no line END DATA.")
    yield f"{'ENERGY':17}{0:20}{0:31}"
    yield from (line for _, line in lines)  # Multiwfn adds the orbitals' spins


def _coordinates(text: str) -> list[str]:
    """Far from the origin they fill their twelve columns, and touch."""
    words = text.split()
    return words if len(words) == 3 else [text[-36:-24], text[-24:-12], text[-12:]]


def _by_spin(contents: Contents) -> list[Orbitals]:
    """A .wfn does not mark spins, and qc-iodata guesses them from the order of the energies.

    The first beta orbital is the first that overlaps those before it, if any does.
    """
    together = Orbitals(*(np.hstack(parts) for parts in zip(*contents.orbitals, strict=True)))
    if together.occupations.max() > 1.5:
        return [together]
    basis = Basis(contents.nuclei, contents.shells)
    coefficients = basis.convert(together.coefficients)
    overlaps = np.abs(np.triu(coefficients.T @ basis.overlap @ coefficients, 1)).max(axis=0)
    for first in np.flatnonzero(overlaps > _ORTHOGONAL)[:1]:
        guessed = len(contents.orbitals[0].occupations)
        beta = coefficients[:, guessed:]
        beta_overlaps = np.triu(beta.T @ basis.overlap @ beta, 1)
        if guessed > first or np.abs(beta_overlaps).max(initial=0) > _ORTHOGONAL:
            return [together.chosen(part) for part in (slice(first), slice(first, None))]
    return contents.orbitals


def read_wfx(source: Source) -> Contents:
    sections = _wfx_sections(source)
    if "atomic numbers" not in sections:
        names = " ".join(sections.get("nuclear names", [])).split()
        sections["atomic numbers"] = [str(element_of(name)[0]) for name in names]
    for name in (*_WFX_NUMBERS, "Molecular Orbital Spin Types"):
        if not sections.get(name.lower()):
            raise ValueError(f"it has no <{name}>, or is cut short before that.")
    if sections.get("number of perturbations", ["0"]) != ["0"]:
        raise ValueError("it holds perturbed orbitals too. Write one of the ground state alone.")
    spins = [line.lower() for line in sections["molecular orbital spin types"]]
    contents = contents_of(load("wfx", _wfx_lines(sections, len(spins))))
    contents.is_uncontracted = True

    together = contents.orbitals[0]
    is_beta = np.array(spins) == "beta"
    if not any("and" in spin for spin in spins):
        contents.orbitals = [together.chosen(~is_beta), together.chosen(is_beta)]
    elif is_beta.any():
        raise ValueError("it has orbitals of both spins, and others of beta alone.")
    else:
        contents.orbitals = [together]

    def stated(name: str) -> float | None:
        words = sections.get(name)
        return float(numerals.parse(words, lambda _: f"<{name}>")[0]) if words else None

    contents.electrons, contents.charge = stated("number of electrons"), stated("net charge")
    up, down = stated("number of alpha electrons"), stated("number of beta electrons")
    if up is not None and down is not None:
        contents.unpaired = round(up - down)
    if any("(edf)" in name for name in sections):
        contents.notes.append("The file's model of the core density (EDF) is left out.")
    return contents


def _wfx_sections(source: Source) -> dict[str, list[str]]:
    """The outermost ones, by their names in lower case."""
    sections: dict[str, list[str]] = {}
    open_tags: list[str] = []
    numeric = {name.lower() for name in _WFX_NUMBERS}
    for number, padded in enumerate(source.lines(), 1):
        line = padded.strip()
        if tag := _TAG.fullmatch(line):
            name = " ".join(tag[2].lower().split())
            if not tag[1]:
                if not open_tags and name in sections:
                    raise ValueError(f"line {number}: {line} stands twice.")
                open_tags.append(name)
                sections.setdefault(open_tags[0], [])
            elif not open_tags or open_tags.pop().replace(" ", "") != name.replace(" ", ""):
                raise ValueError(f"line {number}: {line} closes a section that is not open.")
        elif len(open_tags) == 1 and line and not line.startswith("#"):
            is_numeric = open_tags[0] in numeric
            sections[open_tags[0]].append(
                " ".join(numerals.plain_words(line, number)) if is_numeric else line
            )
    if open_tags:
        raise ValueError(f"<{open_tags[0]}> is never closed. The file may be cut short.")
    return sections


def _wfx_lines(sections: dict[str, list[str]], count: int) -> Iterator[str]:
    """With every orbital marked alpha, since qc-iodata takes spins in one order only."""
    chosen = {name: sections[name.lower()] for name in _WFX_NUMBERS}
    chosen |= {name: ["0"] for name in _WFX_UNUSED}
    chosen |= {"Keywords": ["GTO"], "Molecular Orbital Spin Types": ["Alpha"] * count}
    for name, lines in chosen.items():
        yield from (f"<{name}>", *lines, f"</{name}>")
