import ast
import subprocess
import sys
from pathlib import Path

import cp2viz

PACKAGE = Path(cp2viz.__file__).parent
LAYERS = [
    {"arrays", "errors", "lazy"},
    {"lie", "output"},
    {"potential", "validation"},
    {"terms"},
    {"detection"},
    {"readers", "writers"},
    {"variations"},
    {"gallery", "scan"},
    {"analysis", "models", "sweep"},
    {"display"},
    {"plots"},
    {"report"},
    {"dashboard"},
    {"commands"},
    {"cli"},
    {"__init__", "__main__"},
]
FIRST_USER = {
    "lark": "readers",
    "param": "models",
    "bokeh": "plots",
    "holoviews": "plots",
    "panel": "dashboard",
}


def depth(part):
    return next(index for index, layer in enumerate(LAYERS) if part in layer)


def imports(node):
    """Jupyter's display hooks must be methods, so they alone may reach for `display` from any layer."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif getattr(node, "name", "") != "_repr_html_":
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def test_imports_point_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        here = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for name in imports(ast.parse(path.read_text(encoding="utf-8"))):
            top, *rest = name.split(".")
            used = rest[0] if top == "cp2viz" else FIRST_USER.get(top, here)
            if depth(used) > depth(here):
                wrong.append(f"{path.name} imports {name}")
    assert not wrong


def test_the_engine_and_the_models_work_without_panel():
    script = "import sys, cp2viz; cp2viz.PotentialModel().explanation; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"panel", "bokeh", "holoviews"} & set(loaded.split())
