"""The hint that follows an unknown name."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the closest known name, or lists them if they are few."""
    names = sorted(set(known))
    by_lower_case = {candidate.lower(): candidate for candidate in names}
    close = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=0.6)
    close = close or sorted((c for c in by_lower_case if name and name.lower() in c), key=len)
    if close:
        return f"Did you mean {by_lower_case[close[0]]!r}?"
    if len(names) > 30:
        return "No known name is close."
    return f"Known: {', '.join(names)}." if names else "There are none."


def _nearest_functional(name: str, known: Iterable[str]) -> str:
    """B3LYP5, M06 and X3LYP are no misspellings, so only a slip of the fingers is corrected."""
    plain = {re.sub(r"[\W_]", "", each.lower()): each for each in sorted(known)}
    typed = re.sub(r"[\W_]", "", name.lower())
    if meant := next((plain[each] for each in plain if _is_slip(typed, each)), None):
        return f"Did you mean {meant!r}?"
    close = [plain[each] for each in get_close_matches(typed, plain, n=1, cutoff=0.6)]
    nearest = (
        f"The nearest of ours is {close[0]!r}, which may be another functional. " if close else ""
    )
    return f"{nearest}acii-xc list prints ours, and one of Libxc's is written libxc:NAME."


def _is_slip(typed: str, name: str) -> bool:
    """A letter doubled, swapped or struck for its neighbour, or one lost from a long name."""
    slips = {name}
    for i, letter in enumerate(name):
        before, after = name[:i], name[i + 1 :]
        if letter.isalpha():
            slips |= {before + 2 * letter + after, before + after[:1] + letter + after[1:]}
            slips.add(before + (before[-1:] if before[-1:].isalpha() else letter) + after)
            if len(name) > 5 and (after or before[-1].isalpha()):
                slips.add(before + after)
    return typed in slips
