"""Named potentials, kept as data files."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from cp2viz.errors import InputError
from cp2viz.potential import Potential
from cp2viz.readers.entry import parse


@dataclass(frozen=True)
class Entry:
    title: str
    file: str
    verdict: str
    look_for: str

    @property
    def text(self) -> str:
        return _read(self.file)


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


@cache
def entries() -> dict[str, Entry]:
    return {name: Entry(**fields) for name, fields in tomllib.loads(_read("index.toml")).items()}


def entry(name: str) -> Entry:
    if name not in entries():
        raise InputError(f"There is no example named {name!r}. Choose from: {', '.join(entries())}.")
    return entries()[name]


def example(name: str) -> Potential:
    """A potential from the gallery. An unknown name raises `InputError`, which lists the known ones."""
    return parse(entry(name).text)
