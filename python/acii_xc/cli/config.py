"""``acii-xc config``: how to build programs against the library, and to run those of Libxc."""

import re
import shlex
from argparse import Namespace

from .._library.native import FOLDER, LIBRARY
from .._stand_in import environment
from .common import Commands, add_command, print_json, print_table
from .run import add_stand_in_options, requests_of

_LIBS = [f"-L{LIBRARY.parent}", f"-Wl,-rpath,{LIBRARY.parent}", "-lacii_xc"]
_FLAGS = {
    "cflags": ("compiler flags", [f"-I{FOLDER / 'include'}"]),
    "libs": ("linker flags", _LIBS),
    "static_libxc": (
        "linker flags that put our functionals into a program with a static Libxc",
        [*environment.STATIC_FLAGS, *_LIBS, "-lm", "-pthread"],
    ),
}
_PATHS = {
    "fortran_source": ("the Fortran module's source", FOLDER / "include" / "acii_xc.f90"),
    "cmake_dir": ("the value for acii_xc_DIR", LIBRARY.parent / "cmake" / "acii_xc"),
    "pkg_config_dir": ("the folder for PKG_CONFIG_PATH", LIBRARY.parent / "pkgconfig"),
    "prefix": ("the folder that holds include/ and lib/", FOLDER),
}


def register(commands: Commands) -> None:
    parser = add_command(commands, "config", "print flags, paths and variables for programs", _run)
    for key, (meaning, _) in (_FLAGS | _PATHS).items():
        parser.add_argument(
            _option(key), dest="wanted", action="append_const", const=key, help=meaning
        )
    parser.add_argument(
        "--env",
        action="store_true",
        help="shell lines that let a job script do without acii-xc run, whose options follow",
    )
    add_stand_in_options(parser)


def _option(key: str) -> str:
    return "--" + key.replace("_", "-")


def _quoted(flag: str) -> str:
    """Only where it must be: ``$(...)`` keeps quotes, and shlex would quote any accent or ~."""
    return shlex.quote(flag) if re.search(r"""[\s'"\\$`&;|<>()]""", flag) else flag


def _export(name: str, variable: environment.Variable) -> str:
    rest = f'"${{{name}:+{variable.separator}${name}}}"' if variable.separator else ""
    return f"export {name}={shlex.quote(variable.value)}{rest}"


def _print_environment(options: Namespace) -> None:
    if options.wanted:
        raise ValueError(f"{_option(options.wanted[0])} does not go with --env or its options.")
    variables = environment.variables(requests_of(options))
    if options.json:
        print_json({"env": {name: variable.value for name, variable in variables.items()}})
    else:
        print(*(_export(*each) for each in variables.items()), sep="\n")


def _run(options: Namespace) -> None:
    if options.env or options.define or options.replace or options.accelerate or options.param:
        _print_environment(options)
        return
    values = {key: " ".join(map(_quoted, flags)) for key, (_, flags) in _FLAGS.items()}
    values |= {key: str(path) for key, (_, path) in _PATHS.items()}
    chosen = {key: values[key] for key in options.wanted or values}
    if options.json:
        print_json(chosen)
    elif options.wanted:
        print(*chosen.values())
    else:
        print_table((_option(key), value) for key, value in chosen.items())
        print("\nFor the job script of a program that links Libxc, run: acii-xc config --env")
