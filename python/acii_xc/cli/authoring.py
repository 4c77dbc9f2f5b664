"""``acii-xc compile`` and ``acii-xc check``."""

import math
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from .._checks.checking import Report, check_derivatives
from .._library.user_kernels import compile
from ..functional import Functional
from .common import Commands, add_command, add_param_option, print_json

_SPINS = ["unpolarized", "polarized"]


def register(commands: Commands) -> None:
    parser = add_command(commands, "compile", "build a functional, and print its name", _compile)
    parser.add_argument("source", help="a .mpl file")

    parser = add_command(commands, "check", "check derivatives against differences", _check)
    parser.add_argument("functional", help="a name, a sum, or a .mpl file")
    parser.add_argument("--order", type=int, default=2, help="the highest (default: 2)")
    parser.add_argument("--spin", choices=_SPINS, help="default: both")
    parser.add_argument("--points", type=int, default=200, help="how many (default: 200)")
    parser.add_argument("--seed", type=int, default=0, help="of the random points")
    add_param_option(parser)


def _compile(options: Namespace) -> None:
    name = compile(options.source)
    if options.json:
        print_json({"name": name})
    else:
        print(name)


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
