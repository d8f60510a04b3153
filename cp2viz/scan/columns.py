"""Which columns hold which couplings."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from cp2viz.errors import InputError
from cp2viz.readers.reading import plain_name, shortened

WHOLE, REAL, IMAGINARY, PHASE = "whole", "real", "imaginary", "phase"
_AFFIXES = {
    REAL: re.compile(r"(?:real|re)[_ (]*(.+?)\)?|(.+?)[_ .]?(?:real|re|r)", re.IGNORECASE),
    IMAGINARY: re.compile(r"(?:imag|im)[_ (]*(.+?)\)?|(.+?)[_ .]?(?:imag|im|i)", re.IGNORECASE),
    PHASE: re.compile(r"(?:arg|phase|phi|theta)[_ (]*(.+?)\)?|(.+?)[_ .]?(?:arg|phase|phi|theta)", re.IGNORECASE),
}
_UNIT = re.compile(r"\s*[\[(]\s*GeV[^\])]*[\])]$", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    """A coupling is one column, or a real part and an imaginary one."""

    coupling: str
    columns: tuple[int, ...]


@lru_cache(maxsize=4096)
def _readings(header: str) -> tuple[tuple[str, str], ...]:
    """Each way to read a column's name, as a coupling and a part of it."""
    name = _UNIT.sub("", header.strip())[:100]
    found = [(name, WHOLE), (plain_name(name), WHOLE), (name.removeprefix("p_"), WHOLE)]
    for part, pattern in _AFFIXES.items():
        if affixed := pattern.fullmatch(name):
            inner = affixed[1] or affixed[2]
            found += [(inner, part), (plain_name(inner), part)]
    return tuple(found)


def meaning(header: str, couplings: Collection[str], any_case: bool) -> tuple[str, str] | None:
    for name, part in _readings(header):
        fits = [one for one in couplings if one == name or (any_case and one.casefold() == name.casefold())]
        if len(fits) == 1:
            return fits[0], part
    return None


def match_columns(names: Sequence[str], couplings: Sequence[str], mapping: Mapping[str, str]) -> list[Match]:
    """`mapping` gives a coupling's column, or two with a comma between, by name or by number from 1."""
    mapped = {}
    for spelling, columns in mapping.items():
        coupling = spelling if spelling in couplings else plain_name(spelling)
        if coupling not in couplings:
            raise InputError(f"The potential has no coupling {spelling!r}. Its couplings are {shortened(couplings)}.")
        references = [columns] if columns in names else columns.split(",")
        if len(references) > 2:
            raise InputError(f"Map {spelling} to one column, or to two: its real and imaginary parts.")
        mapped[coupling] = tuple(_position(reference.strip(), names) for reference in references)
    parts: dict[str, dict[str, int]] = {}
    # M and m may be different things, so case is ignored only if nothing fits otherwise.
    any_case = not mapped and not any(meaning(name, couplings, any_case=False) for name in names)
    for position, name in enumerate(names):
        found = meaning(name, couplings, any_case)
        if found and found[0] not in mapped:
            first = parts.setdefault(found[0], {}).setdefault(found[1], position)
            if first != position:
                raise InputError(f"The columns {names[first]!r} and {name!r} both fit {found[0]}. Map it to one.")
    mapped |= {coupling: _columns(coupling, found, names) for coupling, found in parts.items()}
    return [Match(coupling, mapped[coupling]) for coupling in couplings if coupling in mapped]


def _position(reference: str, names: Sequence[str]) -> int:
    if names.count(reference) == 1:
        return names.index(reference)
    if re.fullmatch("[0-9]{1,6}", reference) and 1 <= int(reference) <= len(names):
        return int(reference) - 1
    raise InputError(f"The table has no single column {reference!r}. Its columns are {shortened(names)}.")


def _columns(coupling: str, found: dict[str, int], names: Sequence[str]) -> tuple[int, ...]:
    listed = " and ".join(repr(names[position]) for position in found.values())
    if PHASE in found:
        raise InputError(
            f"{listed}: a phase may be in degrees or radians, so it is not matched by itself. "
            f"Define {coupling} = r exp(i theta) in the potential, and map r and theta to their columns."
        )
    if set(found) in ({WHOLE}, {REAL, IMAGINARY}, {WHOLE, IMAGINARY}):
        return tuple(found[part] for part in (WHOLE, REAL, IMAGINARY) if part in found)
    raise InputError(f"{listed} cannot be read as {coupling} for sure. Map it to one column, or to REAL,IMAGINARY.")
