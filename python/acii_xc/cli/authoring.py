"""``acii-xc compile`` and ``acii-xc check``."""

import math
import re
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .._base.layout import MAX_ORDER
from .._checks.checking import Report, check_derivatives
from .._library import catalog, user_kernels
from .._library.native import FOLDER
from .._library.user_kernels import compile
from ..functional import Functional
from .common import Commands, add_command, add_param_option, print_json

_SPINS = ["unpolarized", "polarized"]
_PASSES = ["parse", "graph", "derivatives", "lower", "rescale", "regroup", "fuse", "schedule"]
_PASSES += ["pipeline", "c"]


def register(commands: Commands) -> None:
    parser = add_command(commands, "compile", "build a functional, and print its name", _compile)
    parser.add_argument("source", help="a .mpl file, or the name of a kernel")
    showing = parser.add_argument_group("looking into the generator")
    showing.add_argument(
        "--show",
        choices=_PASSES,
        metavar="PASS",
        help=f"build nothing, and print what this pass makes: {', '.join(_PASSES)}",
    )
    showing.add_argument("--spin", choices=_SPINS, help="default: unpolarized")
    showing.add_argument("--order", type=int, choices=range(MAX_ORDER + 1), help="default: 1")

    parser = add_command(commands, "check", "check derivatives against differences", _check)
    parser.add_argument("functional", help="a name, a sum, or a .mpl file")
    parser.add_argument("--order", type=int, default=2, help="the highest (default: 2)")
    parser.add_argument("--spin", choices=_SPINS, help="default: both")
    parser.add_argument("--points", type=int, default=200, help="how many (default: 200)")
    parser.add_argument("--seed", type=int, default=0, help="of the random points")
    add_param_option(parser)


def _compile(options: Namespace) -> None:
    if options.show:
        text = _shown(options)
        result = {"pass": options.show, "text": text}
    elif options.spin or options.order is not None:
        raise ValueError("--spin and --order choose what --show prints, and there is no --show.")
    else:
        text = _kernel_name(options.source) or compile(options.source)
        result = {"name": text}
    if options.json:
        print_json(result)
    else:
        print(text)


def _kernel_name(source: str) -> str | None:
    """If `source` is a name and not a path. Looking up a NAME@HASH rebuilds it if need be."""
    is_name = re.fullmatch(r"[\w@-]+", source) and not Path(source).exists()
    return catalog.info(source).name if is_name else None


def _shown(options: Namespace) -> str:
    user_kernels.require_generator()
    from ..codegen.frontend.source import read_source
    from ..codegen.show import show

    name = _kernel_name(options.source)
    source = (
        catalog.parsed_source(name) if name else read_source(Path(options.source), FOLDER / "maple")
    )
    order = 1 if options.order is None else options.order
    return show(source, options.show, options.spin == "polarized", order)


def _check(options: Namespace) -> int:
    name = options.functional
    if name.lower().endswith(".mpl"):
        name = compile(name)
    reports = {
        spin: check_derivatives(
            Functional(name, spin, dict(options.param)), options.order, options.points, options.seed
        )
        for spin in ([options.spin] if options.spin else _SPINS)
    }
    passed = all(reports.values())
    if options.json:
        print_json({"name": name, "passed": passed} | {s: _as_json(r) for s, r in reports.items()})
    else:
        print("\n\n".join(f"{name}, {spin}\n{report}" for spin, report in reports.items()))
    return 0 if passed else 1


def _as_json(report: Report) -> dict[str, Any]:
    worst = {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in asdict(report.worst).items()
    }
    return {"passed": report.passed, "undecided": report.undecided, "worst": worst}
