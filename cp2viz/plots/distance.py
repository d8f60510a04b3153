"""What is known of the distance from a real basis, beside the tolerance."""

from math import floor, log10

from bokeh.models import FixedTicker, Range1d
from bokeh.transform import dodge

from cp2viz.detection.nearest import NearestRealBasis
from cp2viz.detection.verdict import Detection
from cp2viz.display.numbers import real
from cp2viz.plots.base import AMBER, BLUE, GREY, RED, new_figure, source


class DistancePlot:
    def __init__(self) -> None:
        self.figure = plot = new_figure("distance", x_axis_type="log", x_range=Range1d(), y_range=Range1d())
        plot.title.text = "How far from a symmetry?"
        plot.xaxis.update(axis_label="residual (relative size)", ticker=FixedTicker())
        plot.yaxis.visible = plot.ygrid.visible = False
        self._bars, self._tolerance = source("y", "left", "right", "colour", "text"), source("x")
        plot.hbar("y", 0.3, "right", "left", source=self._bars, color="colour")
        plot.vspan(source=self._tolerance, line_dash="dashed", line_width=2, name="outline")
        label = plot.text("left", dodge("y", -0.15), source=self._bars, x_offset=2, y_offset=-3)
        label.glyph.update(name="on-paper", padding=2)

    def show(self, detection: Detection, nearest: NearestRealBasis | None) -> None:
        bars = [("Tolerance", detection.tol, GREY)]
        if detection.residual is not None:
            bars.append(("The CP symmetry V: measured", detection.residual, BLUE))
        if detection.obstruction:
            what = "Any CP symmetry" if detection.has_cp is False else "Any real basis"
            bars.append((f"{what}: at least", detection.obstruction.size, RED))
        if nearest:
            bars.append(("Nearest real basis: at most", nearest.upper_bound, AMBER))
        sizes = [max(size, 1e-17) for _, size, _ in bars]
        lowest = floor(log10(min(sizes))) - 2
        self._bars.data = {
            "y": list(range(len(bars))),
            "left": [10.0**lowest] * len(bars),
            "right": sizes,
            "colour": [colour for *_, colour in bars],
            "text": [f"{label} {real(size, 2)}" for label, size, _ in bars],
        }
        self._tolerance.data = {"x": [detection.tol]}
        plot = self.figure
        plot.x_range.update(start=10.0**lowest, end=2)
        plot.y_range.update(start=max(len(bars), 3) - 0.6, end=-0.7)
        ticks = {10.0**power: real(10.0**power) for power in range(0, lowest, -3)}
        plot.xaxis.ticker.ticks, plot.xaxis.major_label_overrides = list(ticks), ticks
