"""``acii-xc config``: how to build C and Fortran programs against the library."""

import re
import shlex
from argparse import Namespace

from .._library.native import FOLDER, LIBRARY
from .common import Commands, add_command, print_json, print_table

_FLAGS = {
    "cflags": ("compiler flags", [f"-I{FOLDER / 'include'}"]),
    "libs": ("linker flags", [f"-L{LIBRARY.parent}", f"-Wl,-rpath,{LIBRARY.parent}", "-lacii_xc"]),
}
_PATHS = {
    "fortran_source": ("the Fortran module's source", FOLDER / "include" / "acii_xc.f90"),
    "cmake_dir": ("the value for acii_xc_DIR", LIBRARY.parent / "cmake" / "acii_xc"),
    "pkg_config_dir": ("the folder for PKG_CONFIG_PATH", LIBRARY.parent / "pkgconfig"),
    "prefix": ("the folder that holds include/ and lib/", FOLDER),
}


def register(commands: Commands) -> None:
    parser = add_command(commands, "config", "print flags and paths for C and Fortran", _run)
    for key, (meaning, _) in (_FLAGS | _PATHS).items():
        parser.add_argument(
            _option(key), dest="wanted", action="append_const", const=key, help=meaning
        )


def _option(key: str) -> str:
    return "--" + key.replace("_", "-")


def _quoted(flag: str) -> str:
    """Only where it must be: ``$(...)`` keeps quotes, and shlex would quote any accent or ~."""
    return shlex.quote(flag) if re.search(r"""[\s'"\\$`&;|<>()]""", flag) else flag


def _run(options: Namespace) -> None:
    values = {key: " ".join(map(_quoted, flags)) for key, (_, flags) in _FLAGS.items()}
    values |= {key: str(path) for key, (_, path) in _PATHS.items()}
    chosen = {key: values[key] for key in options.wanted or values}
    if options.json:
        print_json(chosen)
    elif options.wanted:
        print(*chosen.values())
    else:
        print_table((_option(key), value) for key, value in chosen.items())
