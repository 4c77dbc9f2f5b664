"""Reading a source: its header, and its statements with the includes put in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from lark import Tree

from ..suggest import nearest
from ..text import decode
from .errors import Location, SourceError
from .parser import Syntax, parse

MAX_FILE_BYTES = 256 * 1024
MAX_FILES = 64
KINDS = ("x", "c", "xc", "gl2", "winf", "wprime")
_PRELUDE = "point.mpl"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,63}")
_HEADER_KEY = re.compile(r"(name|aliases|kind|reference)\s*:(.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    name: str
    kind: str
    aliases: tuple[str, ...]
    description: str
    reference: str


class Statement(NamedTuple):
    file: str
    syntax: Syntax


@dataclass(frozen=True)
class Source:
    file: str
    header: Header
    statements: tuple[Statement, ...]
    texts: tuple[str, ...]
    """Of every file that was read."""


def read_source(path: Path, shipped: Path) -> Source:
    """Read `path`. Includes are sought beside the including file, then in the folder `shipped`."""
    header = _header(_read_text(path, Location(str(path), 1, 1)), str(path))
    reader = _Reader([shipped, shipped / "include"])
    start = Location(str(path), 1, 1)
    statements = [
        *reader.statements(shipped / "include" / _PRELUDE, start, ()),
        *reader.statements(path, start, ()),
    ]
    return Source(str(path), header, tuple(statements), tuple(reader.texts.values()))


def _read_text(path: Path, wanted_at: Location) -> str:
    try:
        if not path.is_file():
            raise SourceError(wanted_at, f"{path} is not a file.")
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise SourceError(wanted_at, f"cannot read {path}: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise SourceError(wanted_at, f"{path} is larger than {MAX_FILE_BYTES // 1024} KiB.")
    return decode(data)


class _Reader:
    """Reads each file once, however often it is included."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = folders
        self.texts: dict[Path, str] = {}

    def statements(self, path: Path, at: Location, chain: tuple[Path, ...]) -> Iterator[Statement]:
        real = path.resolve()
        if real in chain:
            cycle = " -> ".join(link.name for link in (*chain[chain.index(real) :], real))
            raise SourceError(at, f"include cycle: {cycle}. Move the shared part to a third file.")
        if real in self.texts:
            return
        if len(self.texts) == MAX_FILES:
            raise SourceError(at, f"more than {MAX_FILES} files are included.")
        self.texts[real] = _read_text(path, at)
        for syntax in parse(self.texts[real], str(path)).children:
            assert isinstance(syntax, Tree)
            if syntax.data == "include":
                where = Location(str(path), syntax.meta.line, syntax.meta.column)
                included = self._find(str(syntax.children[0])[1:-1], path.parent, where)
                yield from self.statements(included, where, (*chain, real))
            else:
                yield Statement(str(path), syntax)

    def _find(self, name: str, beside: Path, where: Location) -> Path:
        folders = [beside, *self._folders]
        if name.isprintable() and len(name) < 256:
            for folder in folders:
                if (folder / name).is_file():
                    return folder / name
        known = [path.name for folder in folders for path in folder.glob("*.mpl")]
        raise SourceError(where, f"cannot find the include {name!r}. {nearest(name, known)}")


def _header(text: str, file: str) -> Header:
    comments = re.finditer(r"\(\*(.*?)(?:\*\)|\Z)", text, re.DOTALL)
    comment = next((c for c in comments if re.search(r"(?im)^\s*name\s*:", c[1])), None)
    if comment is None:
        raise SourceError(Location(file, 1, 1), "no header. Begin with (* name: my_functional *).")
    where = Location(file, text.count("\n", 0, comment.start()) + 1, 1)
    entries: dict[str, list[str]] = {"description": []}
    key = "description"
    for line in map(str.strip, comment[1].split("\n")):
        match = _HEADER_KEY.fullmatch(line)
        if match:
            key, line = match[1].lower(), match[2]
        elif key != "reference":
            key = "description"
        entries.setdefault(key, []).extend(line.split())
    fields = {key: " ".join(words) for key, words in entries.items()}

    aliases = tuple(fields.get("aliases", "").replace(",", " ").split())
    for name in (fields["name"], *aliases):
        if not _NAME.fullmatch(name):
            rule = "a letter, then at most 63 letters, digits, '_' or '-'"
            raise SourceError(where, f"the name {name[:80]!r} is not valid: use {rule}.")
    name = fields["name"].lower().replace("-", "_")
    kind = fields.get("kind") or next((part for part in name.split("_") if part in KINDS), "xc")
    if kind not in KINDS:
        raise SourceError(where, f"unknown kind {kind!r}. {nearest(kind, KINDS)}")
    return Header(name, kind, aliases, fields["description"], fields.get("reference", ""))
