"""What cp2viz concludes about a potential."""

from enum import StrEnum


class Verdict(StrEnum):
    """The possible answers. "CP2" always means a CP symmetry with V = Vᵀ, that is, a real basis."""

    CP2 = "cp2"
    NO_CP2 = "no-cp2"
    UNDECIDED = "undecided"
