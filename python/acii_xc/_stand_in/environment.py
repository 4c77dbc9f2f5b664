"""The variables and link flags that bring the stand-in into a program."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .._library import user_kernels
from .._library.native import LIBRARY
from .requests import Request

PRELOAD = LIBRARY.with_name("libacii_xc_preload.so")
_WRAPPED = (
    "xc_func_init",
    "xc_func_init_flags",
    "xc_functional_get_number",
    "xc_functional_get_name",
    "xc_family_from_id",
    "xc_number_of_functionals",
    "xc_maximum_name_length",
    "xc_available_functional_numbers",
    "xc_available_functional_numbers_by_name",
    "xc_available_functional_names",
)
STATIC_FLAGS = [
    # The -u's make the linker take these from libxc.a, wherever that stands.
    "-Wl," + ",".join([*(f"--wrap={name}" for name in _WRAPPED), "-u,xc_version,-u,xc_func_end"]),
    str(LIBRARY.with_name("acii_xc_wrap.o")),
]
"""For a program that links Libxc statically. It also needs our library's own flags."""

# Open MPI hands other nodes only the variables that are listed. Unlike mca_base_env_list, this list
# may stand beside mpirun's -x.
_FORWARDED = "OMPI_MCA_mca_base_env_list_internal"


class Variable(NamedTuple):
    value: str
    separator: str = ""
    """If it is a list, `value` goes in front of what that holds already."""


def variables(requests: Sequence[Request], report: str | None = None) -> dict[str, Variable]:
    """`report` is a folder in which the library leaves word of what it has done."""
    if not PRELOAD.exists():
        raise RuntimeError("the stand-in for Libxc is built only on Linux.")
    if re.search("[:;$]", str(PRELOAD)):
        raise RuntimeError(
            f"the loader cannot preload {PRELOAD}, whose path holds ':', ';' or '$'."
        )
    needed = {"LD_PRELOAD": Variable(str(PRELOAD), ":")}
    if re.search(r"\s", str(PRELOAD)):  # LD_PRELOAD is split there too
        needed = {"LD_PRELOAD": Variable(PRELOAD.name, ":")}
        needed["LD_LIBRARY_PATH"] = Variable(str(PRELOAD.parent), ":")
    words = " ".join(request.word for request in requests)
    needed["ACII_XC_LIBXC"] = Variable(words)
    if "@" in words:
        needed["ACII_XC_CACHE"] = Variable(str(user_kernels.cache_folder().absolute()))
    if os.environ.get("ACII_XC_ISA"):
        needed["ACII_XC_ISA"] = Variable(os.environ["ACII_XC_ISA"])
    if report:
        needed["ACII_XC_REPORT"] = Variable(report)
    return needed | {_FORWARDED: Variable(";".join(needed), ";")}


def applied(needed: Mapping[str, Variable], environment: Mapping[str, str]) -> dict[str, str]:
    result = dict(environment)
    for name, (value, separator) in needed.items():
        result[name] = value + separator + result[name] if separator and result.get(name) else value
    return result
