"""Run with `panel serve apps/dashboard.py`."""

import cp2viz

cp2viz.Dashboard().servable(title="cp2viz")
