"""``acii-xc list`` and ``acii-xc info``."""

from argparse import Namespace
from typing import Any

from .._library.catalog import KernelInfo, available, info, whole_functionals
from .._library.terms import format_sum
from .common import Commands, add_command, print_json, print_table


def register(commands: Commands) -> None:
    add_command(commands, "list", "list the functionals", _list)
    add_command(commands, "info", "describe one functional", _info).add_argument("name")


def _as_json(kernel: KernelInfo) -> dict[str, Any]:
    return vars(kernel) | {"params": dict(kernel.params), "parts": dict(kernel.parts)}


def _list(options: Namespace) -> None:
    kernels = [info(name) for name in available()]
    wholes = [info(name) for name in whole_functionals()]
    if options.json:
        listed = {"functionals": kernels, "whole_functionals": wholes}
        print_json({key: list(map(_as_json, entries)) for key, entries in listed.items()})
    else:
        print_table((each.name, _parts(each) or each.description) for each in kernels + wholes)


def _parts(whole: KernelInfo) -> str:
    return format_sum(whole.parts).replace("+", " + ")


def _info(options: Namespace) -> None:
    kernel = info(options.name)
    if options.json:
        print_json(_as_json(kernel))
        return
    rows = {
        "name": kernel.name,
        "aliases": ", ".join(kernel.aliases),
        "kind": kernel.kind,
        "description": kernel.description,
        "parts": _parts(kernel),
        "reference": kernel.reference,
        "inputs": ", ".join(kernel.inputs),
        "parameters": ", ".join(f"{k} = {v!r}" for k, v in kernel.params.items()) or "none",
        "Yukawa alpha": str(kernel.yukawa_alpha or ""),
    }
    print_table(row for row in rows.items() if row[1])
