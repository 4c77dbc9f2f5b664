"""Which file defined each global name, since a later definition replaces an earlier one."""

from collections import defaultdict
from collections.abc import Iterable

from .values import Procedure, Value


class Definitions:
    def __init__(self) -> None:
        self.of: dict[str, dict[str, Value]] = defaultdict(dict)
        """By name and by file, with the one that holds last."""
        self._builds_on: dict[str, frozenset[str]] = {}
        self.clashes: dict[str, tuple[str, str]] = {}
        """For a name that a stranger has replaced: the file that lost it, and that stranger."""

    def enter(self, file: str, builds_on: frozenset[str]) -> None:
        self._builds_on[file] = builds_on

    def define(self, name: str, file: str, value: Value) -> None:
        self.of[name].pop(file, None)
        self.of[name][file] = value

    def note_use(self, name: str, callers: Iterable[str]) -> None:
        """`callers` are the files whose functions are running. Each expects its own definition.

        A file that includes another replaces that one's definitions on purpose.
        """
        if len(self.of.get(name, ())) < 2:
            return
        *earlier, holder = known = self.of[name]
        prelude = next(iter(self._builds_on))
        for caller in callers:
            reach = self._builds_on[caller]
            expected = [file for file in earlier if file in reach or file == prelude]
            if holder in reach or not expected or expected[-1] in self._builds_on[holder]:
                continue
            if not _are_alike(known[expected[-1]], known[holder]):
                self.clashes[name] = expected[-1], holder


def _are_alike(one: Value, other: Value) -> bool:
    if isinstance(one, Procedure) and isinstance(other, Procedure):
        return (one.parameters, one.body) == (other.parameters, other.body)
    return one == other
