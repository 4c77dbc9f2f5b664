"""Whether a finished run did what was asked, from the files that csrc/stand_in/report.c left."""

import mmap
import shutil
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .requests import Request

_SIGNS_OF_LIBXC = (b"xc_func_init", b"Slater exchange")
_BAD_POINTS = "some points were given 0, as reported above. Check the result."
_OWN_CODE = "It may have its own code for its functional: ask for Libxc's in its input."
_UNSEEN = "Or it opens Libxc in a way that we cannot follow, as through ctypes."
_STATIC = "Or it links Libxc statically: link it again with acii-xc config --static-libxc."


class Verdict(NamedTuple):
    errors: list[str]
    warnings: list[str]


def judge(
    events: Collection[str], requests: Sequence[Request], command: Sequence[str], status: int
) -> Verdict:
    options = [request.option for request in requests if request.option]
    if "stopped" in events:
        return Verdict(["the program was stopped, for the reason given above."], [])
    if status:  # a program that has failed may not have come to its functional
        return Verdict([], [_BAD_POINTS] * ("bad-points" in events))
    if "reached" not in events:
        message = (
            f"{command[0]} never called Libxc through acii-xc, so none of our functionals ran."
        )
        if options or any(map(_holds_libxc, command)):
            other_cause = _UNSEEN if "loaded" in events else _STATIC
            return Verdict([f"{message} {_OWN_CODE} {other_cause}"], [])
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
        verdict.warnings.append(_BAD_POINTS)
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
