"""Picking, pasting or uploading a potential."""

from html import escape

import panel as pn
import panel_material_ui as mui

from cp2viz import gallery
from cp2viz.dashboard.parts import Text, follow
from cp2viz.models import PotentialModel

_OWN = "Your own potential"


class InputPanel(pn.viewable.Viewer):
    def __init__(self, model: PotentialModel) -> None:
        super().__init__()
        self._model = model
        wide = {"sizing_mode": "stretch_width", "size": "small"}
        titles = {entry.title: name for name, entry in gallery.entries().items()}
        self._example = mui.Select(
            label="Example", options=titles | {_OWN: ""}, margin=(14, 10, 2, 10), **wide
        )
        self._look_for = Text(role="look-for")
        self._text = mui.TextAreaInput(
            label="Paste a potential",
            rows=5,
            # The widget cuts longer text without a word, so its limit must lie beyond the reader's.
            max_length=4_000_000,
            sx={"& textarea": {"fontFamily": "monospace", "fontSize": "12px", "lineHeight": 1.3}},
            margin=(10, 10, 2, 10),
            **wide,
        )
        read = mui.Button(label="Read", on_click=lambda _: self._read(), margin=(4, 4, 4, 10), **wide)
        self._upload = mui.FileInput(label="Upload", uploaded_label="Upload", variant="outlined", **wide)
        self._upload.margin = (4, 10, 4, 4)
        self._example.param.watch(lambda event: setattr(model, "example", event.new or None), "value")
        self._text.param.watch(lambda _: self._read(), "enter_pressed")
        self._upload.param.watch(lambda _: self._open_upload(), "value")
        follow(model, ["example"], self._show_example)
        follow(model, ["text"], self._show_text)
        buttons = pn.Row(read, self._upload, sizing_mode="stretch_width")
        self._layout = pn.Column(
            self._example, self._look_for, self._text, buttons, sizing_mode="stretch_width"
        )

    def _read(self) -> None:
        self._model.text = self._text.value_input

    def _open_upload(self) -> None:
        self._model.text = self._upload.value.decode(errors="replace")

    def _show_example(self) -> None:
        name = self._model.example
        self._example.value = name or ""
        self._look_for.show(f'<p class="small">{escape(gallery.entry(name).look_for)}</p>' if name else "")

    def _show_text(self) -> None:
        self._text.param.update(value=self._model.text, value_input=self._model.text)

    def __panel__(self) -> pn.Column:
        return self._layout
