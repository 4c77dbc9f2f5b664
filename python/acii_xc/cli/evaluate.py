"""``acii-xc eval``: functionals on the densities of a grid file."""

import time
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

from .. import sums
from ..arrays import Outputs
from ..functional import Functional
from ..gridfiles import WATER, GridData, read_npz, write_npz
from .common import Commands, add_command, add_param_option, print_json, print_table


def register(commands: Commands) -> None:
    parser = add_command(commands, "eval", "evaluate functionals on a grid", _run)
    parser.add_argument("grid", nargs="?", type=Path, help="a .npz file (default: water)")
    parser.add_argument(
        "--xc",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="names or sums (default: TPSS-ACSC)",
    )
    add_param_option(parser)
    parser.add_argument("--order", type=int, default=1, help="of derivatives (default: 1)")
    parser.add_argument("--threads", type=int, help="default: by the grid's size")
    parser.add_argument("-o", "--output", type=Path, help="write all outputs to this .npz file")


def _run(options: Namespace) -> None:
    path = options.grid or WATER
    grid = read_npz(path)
    if options.output and options.output.exists() and options.output.samefile(path):
        raise ValueError(f"{options.output} is the input. Choose another output.")
    names = list(dict.fromkeys(options.xc or ["TPSS-ACSC"]))
    params = sums.share_params(names, dict(options.param))
    outputs, results = {}, {}
    for name, own in zip(names, params, strict=True):
        functional = Functional(name, grid.spin, own)
        outputs[name], results[name] = _evaluate(functional, grid, options)
    if options.output:
        prefixes = {name: f"{name}." if len(names) > 1 else "" for name in names}
        arrays = {prefixes[n] + key: a for n, out in outputs.items() for key, a in out.items()}
        write_npz(options.output, {"weights": grid.weights, **grid.inputs, **arrays})

    summary = {
        "grid": str(options.grid or "water"),
        "points": grid.weights.size,
        "spin": grid.spin,
        "electrons": grid.integrate(),
        "isa": functional.isa,
    }
    if options.json:
        columns = {key: {n: results[n][key] for n in names} for key in results[names[0]]}
        print_json(summary | columns)
    else:
        _print(summary, results)


def _evaluate(
    functional: Functional, grid: GridData, options: Namespace
) -> tuple[Outputs, dict[str, float]]:
    arguments: dict[str, Any] = {**grid.inputs, "order": options.order, "threads": options.threads}
    out = functional.compute(**arguments)
    # The second run is timed: the first pays for fresh memory.
    start = time.perf_counter()
    functional.compute(**arguments, out=out)
    elapsed = time.perf_counter() - start
    result = {"energies": grid.integrate(out["zk"])}
    if "vrho" in out:
        weighted = np.maximum(grid.inputs["rho"], 0) * out["vrho"]
        by_point = weighted.reshape(*grid.weights.shape, -1).sum(axis=-1)
        result["rho_vrho"] = float(np.sum(grid.weights * by_point))
    return out, result | {"ns_per_point": 1e9 * elapsed / grid.weights.size}


def _print(summary: dict[str, Any], results: dict[str, dict[str, float]]) -> None:
    print_table(
        [
            ("grid", f"{summary['grid']}: {summary['points']} points, {summary['spin']}"),
            ("electrons", f"{summary['electrons']:.6f}"),
            ("instruction set", summary["isa"]),
        ]
    )
    columns = {
        "energies": ("energy (Ha)", ".8f"),
        "rho_vrho": ("integral of rho*vrho (Ha)", ".8f"),
        "ns_per_point": ("ns a point", ".1f"),
    }
    keys = list(next(iter(results.values())))
    head = ["functional", *(columns[key][0] for key in keys)]
    rows = [[n, *(format(r[key], columns[key][1]) for key in keys)] for n, r in results.items()]
    print()
    print_table([head, *rows], "<" + ">" * len(keys))
