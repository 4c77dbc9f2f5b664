"""The hint that follows an unknown name."""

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
