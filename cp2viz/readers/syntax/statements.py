"""The whole way from text to statements."""

import re
from dataclasses import dataclass

from cp2viz.readers.syntax.latex import is_latex, strip_latex
from cp2viz.readers.syntax.layout import Layout
from cp2viz.readers.syntax.macros import expand_macros
from cp2viz.readers.syntax.names import assemble_names
from cp2viz.readers.syntax.scanner import scan
from cp2viz.readers.syntax.slips import refuse_slips
from cp2viz.readers.syntax.tokens import FIELD_LETTERS, Name, Token
from cp2viz.readers.syntax.tree import Node, parse_statement


@dataclass(frozen=True, eq=False)
class Statement:
    tree: Node
    tokens: list[Token]


@dataclass(frozen=True, eq=False)
class Script:
    statements: list[Statement]
    latex: bool
    has_fields: bool
    notes: list[str]


def is_bilinear(name: Name) -> bool:
    return name.stem in ("B", "bilinear", "Bilinear") and name.bracketed and len(name.indices) == 2


def named_tokens(text: str) -> tuple[list[Token], bool]:
    """The tokens with their names assembled, and whether the text is LaTeX."""
    tokens = scan(text)
    if re.match(r"""\s*\{\s*["']""", text):
        tokens = _without_dictionary(tokens)
    latex = is_latex(tokens)
    if latex:
        tokens = strip_latex(expand_macros(tokens))
    else:
        tokens = [t.becomes("NEWLINE") if t.type == "ROW_END" else t for t in tokens if t.type != "&"]
    return assemble_names(tokens, latex), latex


def parse_script(text: str) -> Script:
    tokens, latex = named_tokens(text)
    refuse_slips(tokens)
    has_fields = any(map(_speaks_of_fields, tokens, [*tokens[1:], *tokens[:1]]))
    layout = Layout(tokens, latex, has_fields)
    statements = [Statement(parse_statement(part), part) for part in layout.statements()]
    return Script(statements, latex, has_fields, layout.notes)


def _speaks_of_fields(token: Token, following: Token) -> bool:
    if token.type == "NAME":
        return is_bilinear(token.value) or (token.value.stem in FIELD_LETTERS and token.value.plain != "phi")
    dotted = token.type == "DOT" and following.type == "NAME" and not following.spaced
    return dotted or token.type in ("DAGGER", "HC") or (token.type == "CALL" and token.value == "dagger")


def _without_dictionary(tokens: list[Token]) -> list[Token]:
    """{"L": […]} as L = […], for Python dictionaries and for JSON that a strict reader refuses."""
    kept = [t.becomes("RELATION", "=") if t.type == ":" else t for t in tokens if t.type not in "\"'"]
    while kept[-1].type == "NEWLINE":
        kept.pop()
    return kept[1:-1] if kept[0].type + kept[-1].type == "{}" else kept
