"""``acii-xc atom`` and ``acii-xc jellium``: functionals on the radial solver's orbitals."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.figures import require_drawable
from ..sums import ResolvedSum, share_params
from .common import Commands, add_command, add_param_option, print_json, print_notes, print_table

if TYPE_CHECKING:
    from ..systems import Solution


def register(commands: Commands) -> None:
    atom = add_command(commands, "atom", "solve a spherical atom", _run_atom)
    atom.add_argument("element", help="a symbol, or an atomic number up to 292")
    atom.add_argument("--charge", type=float, help="default: 0, or that of --configuration")
    _add_options(atom, "'[Ne] 3s2 3p1'", "if a shell is open")
    jellium = add_command(commands, "jellium", "solve a neutral jellium sphere", _run_jellium)
    jellium.add_argument("electrons", type=int)
    jellium.add_argument("--rs", type=float, default=4.0, help="in bohr (default: 4)")
    _add_options(jellium, "'1s2 1p6 1d10'", "no")


def _add_options(parser: ArgumentParser, example: str, polarized: str) -> None:
    parser.add_argument(
        "--scf",
        default="lda_x+lda_c_pw_mod",
        metavar="NAME",
        help="the functional that makes the orbitals (default: LDA with PW92)",
    )
    parser.add_argument(
        "--xc",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="names or sums to evaluate on them; hf is exact exchange",
    )
    add_param_option(parser)
    parser.add_argument("--configuration", metavar="SHELLS", help=f"as in {example}")
    parser.add_argument("--polarized", action=BooleanOptionalAction, help=f"default: {polarized}")
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the density, enhancement factors and potentials (.png, .pdf or .svg)",
    )


def _run_atom(options: Namespace) -> None:
    from ..systems import atom, configurations

    name = configurations.element_name(configurations.atomic_number(options.element))
    solve = partial(atom, options.element, charge=options.charge, polarized=options.polarized)
    _run(name, solve, options, logarithmic=True)


def _run_jellium(options: Namespace) -> None:
    from ..systems import jellium

    solve = partial(jellium, options.electrons, options.rs, polarized=bool(options.polarized))
    _run(f"jellium at rs = {options.rs:g}", solve, options, False)


def _run(
    name: str, solve: Callable[..., "Solution"], options: Namespace, logarithmic: bool
) -> None:
    from ..systems import plots, profiles

    names = list(dict.fromkeys(options.xc))
    own, *shares = share_params((options.scf, *names), dict(options.param))
    functionals = dict(zip(names, shares, strict=True))
    for each, params in functionals.items():
        ResolvedSum(each, params)  # a wrong name should not wait for the SCF
    if options.plot:
        require_drawable(options.plot)
    solution = solve(options.scf, own, configuration=options.configuration)
    result = {
        "system": name,
        "scf": options.scf,
        "electrons": sum(level.electrons for level in solution.levels),
        "spin": solution.spin,
        "total_energy": solution.total_energy,
        "parts": solution.parts,
        "exact_exchange": solution.exact_exchange,
        "energies": {each: solution.energy(each, params) for each, params in functionals.items()},
        "levels": [asdict(level) for level in solution.levels],
        "notes": solution.notes,
    }
    if options.plot:
        panels = profiles.panels(solution, functionals or {options.scf: own}, logarithmic)
        plots.draw(panels, options.plot, name)
    if options.json:
        print_json(result)
    else:
        _print(result)


def _print(result: dict[str, Any]) -> None:
    print("{system}: {electrons:g} electrons, {spin}, orbitals from {scf}\n".format(**result))
    levels = [
        (level["name"], level["spin"], f"{level['electrons']:g}", f"{level['energy']:.6f}")
        for level in result["levels"]
    ]
    print_table([("level", "spin", "electrons", "energy (Ha)"), *levels], "<<>>")
    tables = {
        "part": result["parts"] | {"total": result["total_energy"]},
        "on these orbitals": {"exact exchange": result["exact_exchange"]} | result["energies"],
    }
    for head, energies in tables.items():
        print()
        print_table([(head, "energy (Ha)"), *((n, f"{e:.8f}") for n, e in energies.items())], "<>")
    print_notes(result["notes"])
