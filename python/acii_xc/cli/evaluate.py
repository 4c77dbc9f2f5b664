"""``acii-xc eval``: functionals on the density of a wavefunction or a grid file."""

import re
from argparse import SUPPRESS, Namespace
from pathlib import Path
from typing import Any

from .. import sums
from ..files import FileEvaluation, evaluate_file
from ..formats import WATER
from ..formats.data import DENSITY_UNITS
from ..functional import Functional
from .common import Commands, add_command, add_param_option, print_json, print_notes, print_table

_FIGURES = {
    "energies": ("energy (Ha)", ".8f"),
    "rho_vrho": ("integral of rho*vrho (Ha)", ".8f"),
    "rho_potential": ("integral of rho*potential (Ha)", ".8f"),
    "ns_per_point": ("ns a point", ".1f"),
}
_DENSITIES = {"scf": "SCF", "correlated": "correlated", "fractional": "fractionally occupied"}
_PASSED_ON = (
    "order threads output grid_level density columns radial isolated density_unit tau down "
    "spin_density unpaired"
)


def register(commands: Commands) -> None:
    parser = add_command(commands, "eval", "evaluate functionals on a wavefunction or a grid", _run)
    add = parser.add_argument
    add(
        "grid",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="Molden, .fchk, .wfn, .wfx, .mkl, a PySCF checkpoint; or a cube, CHGCAR, XSF, .npz "
        "or table (default: a grid of water)",
    )
    add(
        "--xc",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="names or sums (default: TPSS-ACSC)",
    )
    add_param_option(parser)
    add("--order", type=int, help="of the derivatives at each point (default: 1)")
    add("--threads", type=int, help="for those derivatives (default: by the grid's size)")
    add("-o", "--output", type=Path, help="write a .npz, .cube, .csv, .tsv, .txt or .dat file")
    add("--field", action="append", default=[], help="write just this output; may be repeated")

    add = parser.add_argument_group("wavefunctions").add_argument
    add("--grid-level", type=int, choices=range(10), metavar="0..9", help="PySCF's (default: 3)")
    add("--density", type=str.lower, choices=("scf", "correlated"), help="default: scf")
    add("--unpaired", type=int, metavar="N", help="electrons, if the file does not say")
    add("--quiet", action="store_true", help="show no progress")

    add = parser.add_argument_group("tables").add_argument
    add("--columns", metavar="NAMES", help="for a table without a header, as in r,rho")
    add("--radial", action="store_true", help="use the column r, and not the file's weights")

    cubes = parser.add_argument_group("cube and XSF files")
    add = cubes.add_argument
    add("--isolated", action="store_true", help="one molecule, and not a crystal")
    add("--density-unit", type=str.lower, choices=DENSITY_UNITS, help="electrons per cubic what")
    add("--tau", type=Path, nargs="+", default=[], metavar="CUBE", help="tau, or its up and down")
    add = cubes.add_mutually_exclusive_group().add_argument
    add("--down", type=Path, metavar="CUBE", help="spin down; the grid is spin up")
    add("--spin-density", type=Path, metavar="CUBE", help="up minus down; the grid is the total")
    add("--d", dest="down", type=Path, help=SUPPRESS)  # scripts for 0.1 may abbreviate it so


def _run(options: Namespace) -> None:
    names, path = list(options.xc or ["TPSS-ACSC"]), options.grid
    if path is None and (word := next(filter(_is_file_name, names[:0:-1]), None)):
        names.remove(word)  # --xc has taken the file that follows it
        path = Path(word)
    found = evaluate_file(
        path or WATER,
        names,
        dict(options.param),
        fields=options.field,
        progress=False if options.quiet else None,
        keep_outputs=False,
        **{name: getattr(options, name) for name in _PASSED_ON.split()},
    )
    summary = {
        "grid": str(path or "water"),
        "kind": found.kind,
        "points": found.grid.density.size,
        "spin": found.grid.spin,
        "electrons": found.electrons,
        "ignored": list(found.grid.ignored) if path else [],
        "isa": Functional("lda_x").isa,
        "notes": list(found.notes),
    }
    if file := found.wavefunction:
        summary |= {"density": file.density, "charge": file.charge}
        summary |= {"unpaired": round(file.unpaired, 4), "core_electrons": file.cores}
    if options.json:
        figures = {name: result.figures for name, result in found.results.items()}
        keys = _shared_figures(found)
        print_json(summary | {key: {n: own[key] for n, own in figures.items()} for key in keys})
    else:
        _print(summary, found)


def _is_file_name(word: str) -> bool:
    """A sum stays a sum, even if a file has its name."""
    try:
        sums.ResolvedSum(word)
    except ValueError:
        return Path(word).exists() or bool(re.search(r"/|\.[A-Za-z]\w*$", word))
    return False


def _shared_figures(found: FileEvaluation) -> list[str]:
    return [key for key in _FIGURES if all(key in own.figures for own in found.results.values())]


def _print(summary: dict[str, Any], found: FileEvaluation) -> None:
    facts = {}
    if file := found.wavefunction:
        charge = "" if file.charge is None else f", charge {file.charge:g}"
        facts["wavefunction"] = (
            f"{_DENSITIES[file.density]} density of {file.electrons:.6g} electrons{charge}, "
            f"{summary['unpaired']:g} unpaired"
        )
    facts |= {
        "grid": "{grid}: {points} points, {kind}, {spin}".format(**summary),
        "ignored": ascii(summary["ignored"])[1:-1],
        "electrons": "" if found.electrons is None else f"{found.electrons:.6f}",
        "instruction set": summary["isa"],
    }
    print_table(fact for fact in facts.items() if fact[1])
    keys = _shared_figures(found)
    head = ["functional", *(_FIGURES[key][0] for key in keys)]
    rows = [
        [name, *(format(result.figures[key], _FIGURES[key][1]) for key in keys)]
        for name, result in found.results.items()
    ]
    print()
    print_table([head, *rows], "<" + ">" * len(keys))
    print_notes(found.notes)
