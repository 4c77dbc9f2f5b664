"""A source with all that it includes: what a compiled kernel's name stands for."""

import hashlib
import json
from dataclasses import dataclass, field

FORMAT_VERSION = 1
HASH_LENGTH = 16


@dataclass(frozen=True)
class SourceFile:
    text: str
    includes: dict[str, int]
    """The place in the bundle of each file that it includes, by the name that it uses."""
    path: str = field(compare=False)
    """For messages alone."""


@dataclass(frozen=True)
class Bundle:
    files: tuple[SourceFile, ...]
    """The source comes first."""
    prelude: int
    """The place of the file that is read before it."""

    def to_json(self) -> str:
        """The same for the same texts, wherever they were kept."""
        files = [{"text": file.text, "includes": file.includes} for file in self.files]
        return json.dumps(
            {"format_version": FORMAT_VERSION, "prelude": self.prelude, "files": files}
        )

    @classmethod
    def from_json(cls, text: str, label: str) -> "Bundle":
        stored = json.loads(text)
        if stored["format_version"] != FORMAT_VERSION:
            raise ValueError(f"a newer acii-xc stored {label}. Upgrade to read it.")
        files = (
            SourceFile(file["text"], file["includes"], f"{label}, file {place}")
            for place, file in enumerate(stored["files"])
        )
        return cls(tuple(files), stored["prelude"])


def content_hash(stored: str) -> str:
    """The HASH of ``NAME@HASH``, from a bundle's JSON."""
    return hashlib.sha256(stored.encode()).hexdigest()[:HASH_LENGTH]
