"""One viewer for each step of the proof."""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as mui
import param

from cp2viz.analysis import Analysis
from cp2viz.dashboard.background import Background
from cp2viz.dashboard.handout import Handout, written
from cp2viz.dashboard.parts import Figures, Presets, Text, follow, is_served, link
from cp2viz.dashboard.state import ViewState
from cp2viz.detection.nearest import NearestRealBasis
from cp2viz.display.narration import selection_words, subalgebra_label
from cp2viz.display.numbers import vector_name
from cp2viz.display.understood import understood_html
from cp2viz.display.verdicts import certificate_html
from cp2viz.errors import InputError
from cp2viz.lie.projection import drawn_rank
from cp2viz.plots.scenes import SCENES, Focus

REDRAWN_ON = ("shown", "subset", "vectors", "to_front", "magnitude", "dark", "presenting")
_LOW = """
.MuiSelect-select { min-height: 25px !important; padding-block: 7px !important; }
label[data-shrink="false"] { transform: translate(14px, 8px) !important; }
"""


class StepView(pn.viewable.Viewer):
    """A step's formula, words and figures. It redraws only while `active`."""

    active = param.Boolean(default=True)

    def __init__(self, state: ViewState, step: str) -> None:
        super().__init__()
        self._state, self._step = state, step
        self._scene = SCENES[step]()
        self._words, self._figures = Text(role="step-words"), Figures(self._scene.figures)
        self._drawn: tuple[Any, ...] | None = None
        self.layout = pn.Column(self._words, *self._arrange(), sizing_mode="stretch_both", css_classes=[step])
        follow(state, REDRAWN_ON, self._refresh)

    def _arrange(self) -> list[Any]:
        return [self._figures]

    def _draw(self, analysis: Analysis | None) -> None:
        """Update whatever the step has beside its words and figures."""

    @param.depends("active", watch=True)
    def _refresh(self) -> None:
        state = self._state
        wanted = tuple(getattr(state, name) for name in REDRAWN_ON)
        if not self.active or wanted == self._drawn:
            return
        self._drawn = wanted
        analysis = state.shown.analysis
        self._words.show(state.stories[self._step].html(self._step))
        self._draw_figures(state.focus)
        self._draw(analysis)

    def _draw_figures(self, focus: Focus) -> None:
        analysis = self._state.shown.analysis
        self._figures.show(self._scene.show(analysis, focus) if analysis else [], self._state.look)

    def __panel__(self) -> pn.Column:
        return self.layout


class PotentialStep(StepView):
    def _arrange(self) -> list[Any]:
        self._understood = Text(role="understood")
        return [beside(self._figures, self._understood)]

    def _draw(self, analysis: Analysis | None) -> None:
        self._understood.show(understood_html(analysis) if analysis else "")


class SubsetChooser(pn.viewable.Viewer):
    """Shows itself only where several subsets close."""

    def __init__(self, state: ViewState) -> None:
        super().__init__()
        self._state = state
        self._select = mui.Select(label="Closing set", size="small", width=290, margin=(8, 10, 2, 10))
        self._select.param.watch(self._choose, "value")

    def refresh(self, analysis: Analysis | None) -> None:
        found = analysis.explanation.subalgebras if analysis and analysis.explanation else ()
        options = {f"{i + 1}. {subalgebra_label(one)}": i for i, one in enumerate(found)} or {"none": 0}
        self._select.param.update(options=options, value=self._state.subset, visible=len(found) > 1)

    def _choose(self, event: param.parameterized.Event) -> None:
        if event.new != self._state.subset:
            self._state.param.update(subset=event.new, vectors=[])

    def __panel__(self) -> mui.Select:
        return self._select


class ClosureStep(StepView):
    def _arrange(self) -> list[Any]:
        self._chooser, self._leaks = SubsetChooser(self._state), Text(role="leaks")
        self._vectors = mui.MultiChoice(
            label="Try your own vectors",
            visual_size="small",
            stylesheets=[_LOW],
            sizing_mode="stretch_width",
            margin=(8, 10, 2, 10),
        )
        to_front, magnitude = (
            mui.Switch(label=label, size="small", align="center") for label in ("Set first", "Magnitudes")
        )
        link(self._state, vectors=self._vectors, to_front=to_front, magnitude=magnitude)
        self._controls = pn.Row(self._chooser, self._vectors, to_front, magnitude, sizing_mode="stretch_width")
        return [self._controls, self._leaks, self._figures]

    def _draw(self, analysis: Analysis | None) -> None:
        steps = analysis.explanation if analysis else None
        count = steps.lm_orthogonal_count if steps and steps.closure else 0
        vectors = self._state.focus.vectors
        self._controls.visible = count > 1
        self._chooser.refresh(analysis)
        options = {vector_name(index): index for index in range(count)}
        if count and options != self._vectors.options:
            self._vectors.param.update(options=options, value=self._state.vectors)
        self._leaks.show(selection_words(steps, vectors) if steps and count and len(vectors) > 1 else "")


class DiagramStep(StepView):
    def _arrange(self) -> list[Any]:
        assert self._scene.turntable
        self._chooser, self._presets = SubsetChooser(self._state), Presets(self._scene.turntable)
        return [pn.Row(self._chooser, self._presets, sizing_mode="stretch_width"), self._figures]

    def _draw(self, analysis: Analysis | None) -> None:
        chosen = self._state.focus.subalgebra
        self._chooser.refresh(analysis)
        self._presets.show(max(drawn_rank(chosen.structure), analysis.potential.N // 2) if chosen and analysis else 0)


class VerdictStep(StepView):
    def _arrange(self) -> list[Any]:
        self._certificate = Text(role="certificate")
        self._search = Background(self._show_nearest, lambda error: self._certificate.show(escape(error)))
        self._copies = pn.Row(
            Handout(self._state, _real_basis, label="Copy U"),
            Handout(self._state, _real_potential, label="Copy the real potential"),
        )
        return [beside(self._figures, self._copies, self._certificate)]

    def _draw(self, analysis: Analysis | None) -> None:
        self._search.cancel()
        self._copies.visible = bool(analysis and analysis.detection.has_cp2)
        self._certificate.show(certificate_html(analysis.detection) if analysis else "")
        if analysis and not analysis.detection.has_cp2:
            self._search.submit(lambda: (analysis, analysis.nearest), 0 if is_served() else None)

    def _show_nearest(self, found: tuple[Analysis, NearestRealBasis]) -> None:
        analysis, nearest = found
        if analysis is self._state.shown.analysis:
            self._certificate.show(certificate_html(analysis.detection, nearest))
            self._draw_figures(Focus(nearest=nearest))


def _real_basis(analysis: Analysis) -> tuple[str, str]:
    basis = analysis.detection.real_basis
    if basis is None:
        raise InputError("No real basis was found.")
    rows = (", ".join(f"{z.real!r}{z.imag:+}j" for z in row) for row in basis.tolist())
    return "[[" + "],\n [".join(rows) + "]]", "U.txt"


def _real_potential(analysis: Analysis) -> tuple[str, str]:
    return written(analysis, real=True, notation="LaTeX")


def beside(figures: Figures, *details: Any) -> pn.Row:
    """Figures, and next to them a column that scrolls by itself."""
    column = pn.Column(*details, sizing_mode="stretch_both", scroll="y-auto", styles={"flex": "1 1 0"})
    figures.row.styles = {"flex": "1.25 1 0", "min-width": "0"}
    return pn.Row(figures, column, sizing_mode="stretch_both", min_height=320)


_VIEWS = {
    "potential": PotentialStep,
    "closure": ClosureStep,
    "algebra": DiagramStep,
    "representation": DiagramStep,
    "verdict": VerdictStep,
}


def step_view(state: ViewState, step: str) -> StepView:
    return _VIEWS.get(step, StepView)(state, step)
