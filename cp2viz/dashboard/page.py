"""The dashboard."""

import panel as pn
import panel_material_ui as mui

from cp2viz.dashboard.controls import Controls
from cp2viz.dashboard.couplings import CouplingControls
from cp2viz.dashboard.handout import WriteBack
from cp2viz.dashboard.inputs import InputPanel
from cp2viz.dashboard.parts import tie
from cp2viz.dashboard.proof import Proof, VerdictBanner
from cp2viz.dashboard.state import ViewState
from cp2viz.models import PotentialModel

THEME = {
    "palette": {"primary": {"main": "#2f74d0"}},
    "typography": {"button": {"textTransform": "none"}},
    "components": {"MuiToolbar": {"defaultProps": {"variant": "dense"}}},
}


class Dashboard(pn.viewable.Viewer):
    """The dashboard. Call `.servable()` in a script for `panel serve`."""

    def __init__(self) -> None:
        super().__init__()
        self.model = PotentialModel(placeholders=0)
        self._state = ViewState(self.model)

    def __panel__(self) -> mui.Page:
        state = self._state
        main = pn.Column(VerdictBanner(state), Proof(state), sizing_mode="stretch_both", scroll="y-auto")
        side = [InputPanel(state), Controls(self.model), CouplingControls(state), WriteBack(state)]
        page = mui.Page(title="cp2viz", sidebar=side, main=[main], theme_config=THEME)
        tie(state, "dark", page, "dark_theme")
        return page
