"""``acii-xc eval``: functionals on the densities of a grid file."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import sums
from ..formats import WATER, GridData, check_output, read_companion, read_grid, write_grid
from ..formats.evaluation import Evaluator, Result
from ..functional import Functional
from .common import Commands, add_command, add_param_option, print_json, print_table

_FIGURES = {
    "energies": ("energy (Ha)", ".8f"),
    "rho_vrho": ("integral of rho*vrho (Ha)", ".8f"),
    "rho_potential": ("integral of rho*potential (Ha)", ".8f"),
    "ns_per_point": ("ns a point", ".1f"),
}


def register(commands: Commands) -> None:
    parser = add_command(commands, "eval", "evaluate functionals on a grid", _run)
    add = parser.add_argument
    add("grid", nargs="?", type=Path, help="a .npz, cube or text file (default: water)")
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
    add("--radial", action="store_true", help="use the column r, and not the file's weights")

    cubes = parser.add_argument_group("cube files")
    cubes.add_argument("--isolated", action="store_true", help="one molecule, and not a crystal")
    cubes.add_argument(
        "--tau", type=Path, nargs="+", default=[], metavar="CUBE", help="tau, or its up and down"
    )
    spins = cubes.add_mutually_exclusive_group()
    spins.add_argument("--down", type=Path, metavar="CUBE", help="spin down; the grid is spin up")
    spins.add_argument(
        "--spin-density", type=Path, metavar="CUBE", help="up minus down; the grid is the total"
    )


def _run(options: Namespace) -> None:
    names = list(dict.fromkeys(options.xc or ["TPSS-ACSC"]))
    params = dict(zip(names, sums.share_params(names, dict(options.param)), strict=True))
    for name in names:
        sums.ResolvedSum(name, params[name])  # a wrong name should not wait for a large file
    evaluator = Evaluator(_read(options), options.radial, options.isolated)
    data = evaluator.data
    if options.output:
        check_output(options.output, data)
    elif options.field:
        raise ValueError("--field chooses what -o writes, and there is no -o.")
    elif evaluator.weights is None:
        raise ValueError(
            f"{options.grid} has no 'weights', 'r' or 'cell' to integrate with. "
            "Add one, or ask for the values at its points with -o."
        )

    results = {n: evaluator.run(n, params[n], options.order, options.threads) for n in names}
    if options.output:
        prefixes = {name: _prefix(name) if len(names) > 1 else "" for name in names}
        outputs = {prefixes[n] + key: a for n in names for key, a in results[n].outputs.items()}
        write_grid(options.output, data, evaluator.own_weights() | outputs, options.field)

    summary = {
        "grid": str(options.grid or "water"),
        "kind": evaluator.kind,
        "points": data.density.size,
        "spin": data.spin,
        "electrons": evaluator.integrate(data.density),
        "ignored": list(data.ignored) if options.grid else [],
        "isa": Functional("lda_x").isa,
    }
    if options.json:
        keys = results[names[0]].figures
        print_json(summary | {key: {n: results[n].figures[key] for n in names} for key in keys})
    else:
        _print(summary, results)


def _read(options: Namespace) -> GridData:
    main = options.grid or WATER
    data = read_grid(main)
    for path in filter(None, (main, options.down, options.spin_density, *options.tau)):
        if options.output and options.output.exists() and options.output.samefile(path):
            raise ValueError(f"{options.output} is the input. Choose another output.")
    if second := options.down or options.spin_density:
        if data.spin == "polarized":
            raise ValueError(f"{main} holds both spins already.")
        first, other = data.inputs["rho"], read_companion(second, data)
        spins = (first, other) if options.down else ((first + other) / 2, (first - other) / 2)
        unpaired = ("its gradient",) * (data.gradient is not None)
        inputs = {"rho": np.stack(spins, axis=-1)}
        data = replace(data, inputs=inputs, gradient=None, ignored=data.ignored + unpaired)
    if options.tau:
        if len(options.tau) != 1 + (data.spin == "polarized"):
            raise ValueError("--tau takes one cube, or two, up and down, for a polarised density.")
        tau = np.stack([read_companion(path, data) for path in options.tau], axis=-1)
        data = replace(data, inputs=data.inputs | {"tau": tau.reshape(data.inputs["rho"].shape)})
    return data


def _prefix(name: str) -> str:
    """One word, with no leading sign for a spreadsheet to take as a formula."""
    word = "".join(name.split())
    return f"({word})." if word[0] in "+-" else f"{word}."


def _print(summary: dict[str, Any], results: dict[str, Result]) -> None:
    electrons = summary["electrons"]
    facts = {
        "grid": "{grid}: {points} points, {kind}, {spin}".format(**summary),
        "ignored": ascii(summary["ignored"])[1:-1],
        "electrons": "" if electrons is None else f"{electrons:.6f}",
        "instruction set": summary["isa"],
    }
    print_table(fact for fact in facts.items() if fact[1])
    keys = list(next(iter(results.values())).figures)
    head = ["functional", *(_FIGURES[key][0] for key in keys)]
    rows = [
        [name, *(format(result.figures[key], _FIGURES[key][1]) for key in keys)]
        for name, result in results.items()
    ]
    print()
    print_table([head, *rows], "<" + ">" * len(keys))
