"""What surrounds every page: the header, the theme and presenter mode."""

from collections.abc import Sequence
from typing import Any

import panel as pn
import panel_material_ui as mui
import param

from cp2viz.dashboard.parts import follow, is_served, link, tie
from cp2viz.plots.base import Look

_THEME = {
    "palette": {"primary": {"main": "#2f74d0"}},
    "typography": {"button": {"textTransform": "none"}},
    "components": {"MuiToolbar": {"defaultProps": {"variant": "dense"}}},
}
_TYPE_SIZES = {False: "clamp(15px, 0.95vw, 18px)", True: "clamp(18px, 1.45vw, 28px)"}
_HEIGHT_IN_NOTEBOOK = 780


class Appearance(param.Parameterized):
    dark = param.Boolean(default=False)
    presenting = param.Boolean(default=False)

    @property
    def look(self) -> Look:
        return Look(self.dark, self.presenting)


def framed(
    appearance: Appearance,
    title: str,
    main: Sequence[Any],
    header: Sequence[Any] = (),
    sidebar: Sequence[Any] = (),
) -> mui.Page:
    content = pn.Column(*main, sizing_mode="stretch_both", scroll="y-auto")
    present = mui.Switch(label="Present", color="default", size="small", align="center", margin=(0, 4, 0, 16))
    link(appearance, presenting=present)
    page = mui.Page(
        title=title,
        header=[pn.Row(*header, pn.HSpacer(), present, sizing_mode="stretch_width")],
        sidebar=list(sidebar),
        main=[content],
        theme_config=_THEME,
        # Panel's own indicator shows when any visitor is busy.
        busy_indicator=None,
        **({} if is_served() else {"height": _HEIGHT_IN_NOTEBOOK, "sizing_mode": "stretch_width"}),
    )

    def apply_presenting() -> None:
        content.styles = {"--cp2viz-type": _TYPE_SIZES[appearance.presenting]}
        page.sidebar_open = not appearance.presenting

    follow(appearance, ["presenting"], apply_presenting)
    tie(appearance, "dark", page, "dark_theme")
    return page
