"""The JSON form of a potential."""

import json
from math import sqrt
from operator import add, mul, neg, sub, truediv
from typing import Any

from lark import Lark, LarkError, Transformer, v_args

from cp2viz.errors import InputError
from cp2viz.potential import Potential

KEYS = ("Lambda", "L", "M", "Lambda0", "M0")


@v_args(inline=True)
class _Arithmetic(Transformer[Any, float]):
    add, mul, neg, sub, truediv = add, mul, neg, sub, truediv

    number = float
    root = staticmethod(sqrt)


_PARSER = Lark(
    """
    ?start: term | start "+" term -> add | start "-" term -> sub
    ?term: atom | term "*" atom -> mul | term "/" atom -> truediv
    ?atom: NUMBER -> number | "-" atom -> neg | "(" start ")" | "sqrt(" start ")" -> root
    %import common.NUMBER
    %ignore " "
    """,
    parser="lalr",
    transformer=_Arithmetic(),
)


def parse(text: str) -> Potential:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}, column {error.colno}: {error.msg}.") from None
    if not isinstance(data, dict) or "Lambda" not in data or set(data) - set(KEYS):
        raise InputError(f"Expected a JSON object with Lambda, and no keys but {', '.join(KEYS)}.")
    return Potential(**{key: _numbers(key, value) for key, value in data.items()})


def load(path: str) -> Potential:
    try:
        with open(path, encoding="utf-8") as file:
            return parse(file.read())
    except (OSError, UnicodeError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from None


def _numbers(key: str, value: Any) -> Any:
    if isinstance(value, list):
        return [_numbers(key, item) for item in value]
    try:
        return _PARSER.parse(value) if isinstance(value, str) else value
    except (LarkError, ArithmeticError, ValueError):
        raise InputError(f"{key} holds {value!r}, which is not a number.") from None
