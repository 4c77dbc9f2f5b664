"""Whether a finished run did what was asked, from the files that csrc/stand_in/report.c left."""

import mmap
import shutil
import tempfile
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .._library import user_kernels
from .requests import Request

_SIGNS_OF_LIBXC = (b"xc_func_init", b"Slater exchange")
_STATIC_ADVICE = "If it links Libxc statically, link it again with acii-xc config --static-libxc."


class Verdict(NamedTuple):
    errors: list[str]
    warnings: list[str]


def report_folder() -> tempfile.TemporaryDirectory[str]:
    """In the cache if possible, since the nodes of a cluster share that and not /tmp."""
    try:
        cache = user_kernels.cache_folder().absolute()
        cache.mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix="run-", dir=cache, ignore_cleanup_errors=True)
    except (OSError, ValueError):
        return tempfile.TemporaryDirectory(prefix="acii-xc-run-", ignore_cleanup_errors=True)


def judge(events: Collection[str], requests: Sequence[Request], command: Sequence[str]) -> Verdict:
    options = [request.option for request in requests if request.option]
    if "stopped" in events:
        return Verdict(["the program was stopped, for the reason given above."], [])
    if "reached" not in events:
        message = (
            f"{command[0]} never called Libxc through acii-xc, so none of our functionals ran."
        )
        if options or any(map(_holds_libxc, command)):
            return Verdict([f"{message} {_STATIC_ADVICE}"], [])
        return Verdict([], [message])

    used = {each.option for place, each in enumerate(requests) if f"used-{place}" in events}
    ran_any = any(event.startswith("used") for event in events)
    verdict = Verdict([], [])
    for option in (option for option in options if option not in used):
        kind = option.split()[0]
        is_fatal = kind in ("--replace", "--param") or (kind == "--define" and not ran_any)
        (verdict.errors if is_fatal else verdict.warnings).append(f"{option} {_CAUSES[kind]}")
    if not options and not ran_any:
        verdict.warnings.append("the program evaluated none of our functionals.")
    if "bad-points" in events:
        verdict.warnings.append("some points were given 0, as reported above. Check the result.")
    return verdict


_CAUSES = {
    "--define": "was never used: the program did not evaluate that number.",
    "--replace": "was never used: the program did not evaluate that functional through Libxc. It "
    "may have its own code for it, or use it only as a part of a hybrid, which is left as it is.",
    "--accelerate": "had no effect: the program evaluated no kernel that we could serve.",
    "--param": "was never used: no functional that ran has it, or the program set it itself.",
}


def _holds_libxc(word: str) -> bool:
    """Whether this word of a command names a binary that has Libxc in it, or links it."""
    try:
        with (
            open(shutil.which(word) or "", "rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data,
        ):
            return data[:4] == b"\x7fELF" and any(data.find(sign) >= 0 for sign in _SIGNS_OF_LIBXC)
    except (OSError, ValueError):
        return False
