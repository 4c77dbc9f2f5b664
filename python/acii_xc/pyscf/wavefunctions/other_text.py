"""The text formats that need little help: Molekel's, Multiwfn's and that of CP2K's atoms."""

from collections.abc import Iterator

from ..._base.arrays import Array
from ...formats import numerals
from ...formats.opening import Source
from .contents import Contents
from .through_iodata import contents_of, load


def read_molekel(source: Source) -> Contents:
    sections = _molekel_sections(source)
    for name in ("$CHAR_MULT", "$COORD", "$BASIS", "$COEFF_ALPHA", "$OCC_ALPHA"):
        if name not in sections:
            raise ValueError(f"it has no {name}, or is cut short before that.")

    def numbers(name: str) -> Array:
        return numerals.parse(" ".join(sections[name]).split(), lambda _: name)

    if len(state := numbers("$CHAR_MULT").tolist()) != 2:
        raise ValueError("its $CHAR_MULT is not a charge and a multiplicity.")
    # qc-iodata refuses core potentials and restricted open shells by their counts of electrons.
    # So it is given empty orbitals, and the counts are checked later, like those of any file.
    names = [name for name in ("$OCC_ALPHA", "$OCC_BETA") if name in sections]
    occupations = [numbers(name) for name in names]
    sections |= {name: ["0"] * len(own) for name, own in zip(names, occupations, strict=True)}
    sections["$CHAR_MULT"] = [f"{sum(numbers('$COORD')[::4]):.0f} 1"]
    contents = contents_of(load("molekel", _molekel_lines(sections)))
    if len(contents.orbitals) != len(occupations):
        raise ValueError("it has $OCC_BETA, but no $COEFF_BETA.")
    pairs = zip(contents.orbitals, occupations, strict=True)
    contents.orbitals = [orbitals._replace(occupations=own) for orbitals, own in pairs]
    contents.charge, contents.unpaired = state[0], round(state[1]) - 1
    return contents


def _molekel_sections(source: Source) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    name = None
    for line in map(str.strip, source.lines()):
        if line.upper() in ("$END", "$MKL"):
            name = None
        elif line.startswith("$") and line != "$$":
            sections[name := line.upper()] = []
        elif name and line and not line.startswith("#"):
            has_letters = name == "$BASIS" and len(line.split()) != 2
            sections[name].append(line if has_letters else numerals.as_c(line))
    if name:
        raise ValueError(f"the file is cut short, inside {name}.")
    return sections


def _molekel_lines(sections: dict[str, list[str]]) -> Iterator[str]:
    for name in sorted(sections, key=lambda name: name != "$BASIS"):
        yield from (name, *sections[name], "$END")


def read_mwfn(source: Source) -> Contents:
    """qc-iodata itself checks the count of electrons that this format states."""
    return contents_of(load("mwfn", source.lines()))


def read_cp2k_atom(source: Source) -> Contents:
    with source.stream() as stream:  # its reader looks for headings with their spaces
        return contents_of(load("cp2klog", (line.rstrip("\n") for line in stream)))
