"""The `param` models: inputs are parameters, and results are derived from them. No Panel here."""

from dataclasses import dataclass
from typing import Any

import param

from cp2viz import gallery
from cp2viz.detection.explanation import Explanation, explain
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
    def explanation(self) -> Explanation:
        return explain(self.potential, self.tol)

    @lazy
    def error(self) -> str:
        try:
            _ = self.explanation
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
