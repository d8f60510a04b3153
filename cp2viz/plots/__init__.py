"""Bokeh figures that take a result and redraw in place. No widgets."""
