"""The `param` models: inputs are parameters, and results are derived from them. No Panel here."""

from dataclasses import dataclass
from typing import Any

import param

from cp2viz import gallery
from cp2viz.detection.decision import detect
from cp2viz.detection.explanation import MAX_DOUBLETS_FOR_STEPS, Explanation, steps_behind
from cp2viz.detection.nearest import NearestRealBasis, nearest_real_basis
from cp2viz.detection.verdict import Detection
from cp2viz.errors import InputError
from cp2viz.lazy import lazy
from cp2viz.potential import Potential
from cp2viz.readers.json_file import parse


@dataclass(frozen=True, eq=False)
class Analysis:
    """One state of the inputs. Results are computed on first use, on whichever thread asks."""

    text: str
    tol: float

    @lazy
    def potential(self) -> Potential:
        return parse(self.text)

    @lazy
    def detection(self) -> Detection:
        return detect(self.potential, self.tol)

    @lazy
    def explanation(self) -> Explanation | None:
        return steps_behind(self.detection) if self.potential.N <= MAX_DOUBLETS_FOR_STEPS else None

    @lazy
    def nearest(self) -> NearestRealBasis:
        return nearest_real_basis(self.potential, starts=10, time_budget=5)

    @lazy
    def error(self) -> str:
        try:
            _ = self.detection, self.explanation
        except InputError as error:
            return str(error)
        return ""

    def completed(self) -> "Analysis":
        _ = self.error
        return self


class PotentialModel(param.Parameterized):
    """One potential under study."""

    example = param.Selector(default=None, objects=[None, *gallery.entries()])
    text = param.String(default="")
    tol = param.Number(default=1e-9, bounds=(0, 1), inclusive_bounds=(False, False))
    analysis = param.Parameter(constant=True)

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        if not self.text:
            self.example = self.example or "ivanov-silva"
            self._open_example()
        self._derive()

    @param.depends("example", watch=True)
    def _open_example(self) -> None:
        if self.example:
            self.text = gallery.entry(self.example).text

    @param.depends("text", "tol", watch=True)
    def _derive(self) -> None:
        if self.example and self.text != gallery.entry(self.example).text:
            self.example = None
        with param.edit_constant(self):
            self.analysis = Analysis(self.text, self.tol)
