"""``acii-xc run``: our functionals inside an unmodified program that links Libxc."""

import os
import sys
from argparse import REMAINDER, ArgumentParser, Namespace

from .._stand_in import environment, launch, verdict
from .._stand_in.report_folder import report_folder as _report_folder
from .._stand_in.requests import Request, requests_for
from .common import Commands, add_param_option

_SUMMARY = "run a program that links Libxc, with our functionals in it"
_NOT_FOUND, _NOT_RUNNABLE = 127, 126  # as in a shell


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "run",
        help=_SUMMARY,
        description=f"{_SUMMARY}. mgga_c_tpss_acsc is number 990, and mgga_xc_tpss_acsc 991.",
        usage="acii-xc run [options] -- PROGRAM [ARGUMENT ...]",
    )
    add_stand_in_options(parser)
    parser.add_argument("command", nargs=REMAINDER, help="the program and its arguments")
    parser.set_defaults(run=_run)


def add_stand_in_options(parser: ArgumentParser) -> None:
    for option, form, meaning in (
        ("--define", "NUMBER[:NAME]=SUM", "give a sum or a compiled kernel a number in Libxc"),
        ("--replace", "LIBXC_NAME=SUM", "run SUM when the program asks for that functional"),
    ):
        help_text = f"{meaning}; may be repeated"
        parser.add_argument(option, action="append", default=[], metavar=form, help=help_text)
    parser.add_argument(
        "--accelerate", action="store_true", help="use our kernels for those that Libxc has too"
    )
    add_param_option(parser)


def requests_of(options: Namespace) -> list[Request]:
    return requests_for(options.define, options.replace, options.accelerate, options.param)


def _run(options: Namespace) -> int:
    command = options.command[options.command[:1] == ["--"] :]
    if not command:
        raise ValueError("name the program to run, as in: acii-xc run -- psi4 water.in")
    requests = requests_of(options)
    with _report_folder() as folder:
        variables = environment.applied(environment.variables(requests, folder), os.environ)
        try:
            status = launch.run_to_its_end(command, variables)
        except OSError as error:
            print(f"acii-xc: error: cannot run {command[0]}: {error.strerror}", file=sys.stderr)
            return _NOT_FOUND if isinstance(error, FileNotFoundError) else _NOT_RUNNABLE
        events = os.listdir(folder) if os.path.isdir(folder) else []
    found = verdict.judge(events, requests, command, status)
    for kind, messages in (("warning", found.warnings), ("error", found.errors)):
        for message in messages:
            print(f"acii-xc: {kind}: {message}", file=sys.stderr)
    return launch.die_of(-status) if status < 0 else status or int(bool(found.errors))
