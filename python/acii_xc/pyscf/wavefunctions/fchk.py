"""Formatted checkpoints, as Gaussian, Psi4 and Q-Chem write them."""

import re
from collections.abc import Iterator

from ..._base.warn import warn
from ...formats import numerals
from ...formats.opening import Source
from .contents import Contents
from .through_iodata import contents_of, load

_FIELD = re.compile(r"\s*([A-Za-z].*?)\s+([IRCLH])\s+(N=)?\s*(\S+)")
_DENSITY = re.compile(r"(Total|Spin) (.+) Density")
_WANTED = re.compile(
    r"Number of (basis|alpha|beta|primitives per).*|Atomic numbers|Nuclear charges|Shell t.*"
    r"|Current cartesian coordinates|Primitive exponents|.*Contraction coefficients"
    r"|(Alpha|Beta) (Orbital Energies|MO coefficients)|(Total|Spin) SCF Density"
)


def read_fchk(source: Source) -> Contents:
    fields = {match[1]: match[4] for match in map(_FIELD.fullmatch, source.lines()) if match}
    if "Alpha MO coefficients" not in fields:
        raise ValueError("it holds no orbitals, or is cut short before them.")
    # Gaussian may store a cheaper form of a method's density beside the proper one.
    methods = [m[2] for m in map(_DENSITY.fullmatch, fields) if m and m[1] == "Total"]
    methods.sort(key=lambda name: (name != "SCF", "Rho" not in name))
    correlated = methods[-1] if methods and methods[-1] != "SCF" else None

    heading = " ".join(source.head_text.split("\n")[1:2]).upper().split()
    method = heading[1] if len(heading) > 1 else ""
    if method.startswith("U") and "Beta MO coefficients" not in fields:
        raise ValueError(f"its method is {method}, but it is cut short before the beta orbitals.")
    contents = contents_of(load("fchk", _strict_lines(source, correlated)))
    if contents.correlated and correlated:
        contents.correlated = contents.correlated._replace(method=correlated)
    if "CAS" in method and not (contents.scf or contents.correlated):
        warn(f"{source.path} has {method} orbitals without occupations. They are filled in order.")

    def stated(label: str) -> float | None:
        return (
            float(numerals.parse([fields[label]], lambda _: label)[0]) if label in fields else None
        )

    contents.electrons, contents.charge = stated("Number of electrons"), stated("Charge")
    return contents


def _strict_lines(source: Source, correlated: str | None) -> Iterator[str]:
    """qc-iodata takes an array that is cut short for the end of the file, so each is counted."""
    yield from ("title", "SP method basis")
    label, owed, is_wanted, words = "", 0, False, list[str]()
    for number, line in enumerate(source.lines(), 1):
        if match := _FIELD.fullmatch(line):
            if owed:
                raise ValueError(f"line {number}: {label!r}, above, lacks {owed} values.")
            label = match[1]
            density = _DENSITY.fullmatch(label)
            # qc-iodata knows only a few methods' names.
            alias = f"{density[1]} CC Density" if density and density[2] == correlated else None
            is_wanted = bool(alias or _WANTED.fullmatch(label))
            owed = int(match[4]) if is_wanted and match[3] and match[4].isdecimal() else 0
            if is_wanted:
                yield f"{alias or label:43}{match[2]} {match[3] or ''} {match[4]}"
        elif owed and line and not line.lstrip().startswith("#"):
            words = [*words[-5:], *(new := numerals.plain_words(line, number))]
            if (owed := owed - len(new)) < 0:
                raise ValueError(f"line {number}: {label!r} has more values than it announces.")
            yield " ".join(new)
    if owed:
        raise ValueError(f"the file is cut short: {label!r} lacks {owed} values.")
    if is_wanted:
        numerals.check_last(words or ["0"], number)
