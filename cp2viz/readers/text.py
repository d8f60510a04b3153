"""Reading a text in whatever notation it uses."""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any

import numpy as np

from cp2viz.errors import InputError
from cp2viz.potential import Potential
from cp2viz.readers.blocks import read_block
from cp2viz.readers.data_files import read_json
from cp2viz.readers.decoding import normalise
from cp2viz.readers.formulas import FieldFormula, Formula, MatrixFormula, Values
from cp2viz.readers.meaning.atoms import generic_value
from cp2viz.readers.meaning.definitions import Definition, Definitions, definitions_in, is_index_list
from cp2viz.readers.meaning.evaluator import Evaluator
from cp2viz.readers.meaning.field_text import field_formula
from cp2viz.readers.meaning.matrix_text import (
    MatrixText,
    absence_note,
    split_off_entries,
    with_bare_list_named,
)
from cp2viz.readers.meaning.polynomials import Polynomial
from cp2viz.readers.meaning.symbols import AMBIGUOUS_I, Context
from cp2viz.readers.places import TextError, located
from cp2viz.readers.reading import Reading, shortened
from cp2viz.readers.rounding import jittered
from cp2viz.readers.syntax.statements import Script, parse_script

_MARKDOWN_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
# Words, and nothing that a formula needs; the next line does not carry it on.
_TITLE = re.compile(r"\s*+(?=.*[^\W\d_]{3})(?!.*\w\()[^=\\†^*+|\[{\n]++\n(?=\s*+[^\s+*/)\]-])")


def read_text(original: str, given: Collection[str], textbook: bool) -> Reading:
    """`given` names the couplings that will get values from outside the text."""
    text = _MARKDOWN_FENCE.sub(lambda fence: " " * len(fence[0]), normalise(original))
    with located(text):
        if found := read_json(text, _real_constant):
            numbers, notes, ours = found
            if textbook and ours:
                notes.append("The textbook order does not apply: files saved by cp2viz are in the paper's order.")
            return from_numbers(numbers, notes, textbook and not ours)
        body, notes = _without_titles(text)
        if block := read_block(text, _real_constant):
            return from_numbers(*block, textbook)
        script = parse_script(body)
        if not script.statements:
            raise InputError("The text is empty. Paste a potential, or numbers for Lambda, L and M.")
        script.notes[:0] = notes
        interpret = partial(_interpret, text, script, given, textbook)
        reading = interpret(Context())
        if reading.defaults and _faults(reading.formula, {}) > _faults(reading.formula, reading.defaults):
            # The potential is Hermitian only at the text's own values, as with ω = exp(2πi/3).
            return interpret(Context(fixed=True)) if not set(given) & set(reading.defaults) else reading
        return reading


def from_numbers(numbers: dict[str, Any], notes: list[str], textbook: bool) -> Reading:
    scalar_zeros = [name for name in "LM" if np.isscalar(numbers.get(name)) and numbers[name] == 0]
    potential = Potential(**{name: value for name, value in numbers.items() if name not in scalar_zeros})

    def read_jittered() -> Reading:
        moved = {name: jittered(np.asarray(value)) for name, value in vars(potential).items()}
        return from_numbers(moved | {"Lambda": (moved["Lambda"] + moved["Lambda"].T) / 2}, [], textbook)

    all_notes = (*notes, *absence_note(numbers), _order_note(textbook))
    return Reading(all_notes, MatrixFormula(potential, textbook), read_jittered)


def _order_note(textbook: bool) -> str:
    if textbook:
        return "The components are read in the textbook Gell-Mann order, and shown in the paper's."
    return "The components are read in the paper's Gell-Mann order: antisymmetric, symmetric, diagonal."


def _without_titles(text: str) -> tuple[str, list[str]]:
    end, notes = 0, list[str]()
    while len(notes) < 20 and (title := _TITLE.match(text[: end + 2000], end)):
        end = title.end()
        if title[0].strip()[0] not in "#%" and not title[0].strip().startswith(("import ", "from ")):
            notes.append(f"The line “{title[0].strip()[:40]}” is taken for a title, and skipped.")
    return re.sub(".", " ", text[:end]) + text[end:], notes


def _faults(formula: Formula, values: Values) -> int:
    generic = {name: generic_value(name) for name in formula.couplings}
    return int(formula.faults(formula.evaluate({**generic, **values}, 1)).sum())


def _interpret(
    text: str,
    script: Script,
    given: Collection[str],
    textbook: bool,
    context: Context,
    adjust: Callable[[float], float] = float,
) -> Reading:
    definitions = definitions_in(script.statements)
    if script.has_fields:
        definitions = [one for one in definitions if not is_index_list(one)]
    else:
        definitions, entries = split_off_entries(with_bare_list_named(definitions))
        if entries and re.search(r"\b(np|numpy)\.", text):
            raise TextError(entries[0][0].place, "is ambiguous: NumPy counts from 0, and cp2viz from 1. Use np.savez.")
    scope = Definitions([one for one in definitions if one.name], text)
    evaluator = Evaluator(script, scope, given, adjust)
    formula: Formula
    if script.has_fields:
        formula = field_formula(evaluator, definitions, given, context)
    else:
        formula = MatrixText(evaluator, definitions, entries, context).formula(textbook)
        evaluator.notes.append(_order_note(textbook))
    symbols = evaluator.symbols
    if isinstance(formula, FieldFormula) and adjust is float:
        formula.require_conjugate_terms({name: generic_value(name) for name in formula.couplings})
        if symbols.bound_i and _is_hermitian_with_imaginary_i(script, definitions, scope, given, context):
            raise TextError(symbols.bound_i, AMBIGUOUS_I)
    _mention_unused(evaluator, script)

    def read_jittered() -> Reading:
        with located(text):
            return _interpret(text, script, given, textbook, context, _jitter)

    defaults = {name: symbols.defaults[name] for name in formula.couplings if name in symbols.defaults}
    notes = tuple(dict.fromkeys(evaluator.notes))
    return Reading(notes, formula, read_jittered, text, defaults, frozenset(symbols.angles))


def _is_hermitian_with_imaginary_i(
    script: Script, definitions: list[Definition], scope: Definitions, given: Collection[str], context: Context
) -> bool:
    """A bound i is the index. But if √−1 makes sense there too, reading it so would erase a phase."""
    evaluator = Evaluator(script, scope, given, float)
    evaluator.symbols.i_is_imaginary = True
    try:
        return not _faults(field_formula(evaluator, definitions, given, context), {})
    except TextError:
        return False


def _jitter(number: float) -> float:
    return number if len(repr(number).strip("0.")) < 3 else float(jittered(np.array(number)))


def _mention_unused(evaluator: Evaluator, script: Script) -> None:
    unused = evaluator.symbols.definitions.unused()
    for definition in unused:
        if not script.has_fields and isinstance(evaluator.evaluate(definition.value, Context()), np.ndarray):
            raise TextError(definition.place, "is a list that nothing uses. The names are Lambda, L and M.")
    if unused:
        evaluator.notes.append(f"Defined, but not used in the potential: {shortened((one.key for one in unused), 12)}.")


def read_constant(text: str) -> complex:
    """A number in any of the notations, such as 0.2-0.3i or 4*sqrt(3)."""
    text = normalise(text)
    with located(text):
        script = parse_script(text)
        if len(script.statements) != 1:
            raise InputError("It is not one number. A decimal mark must be a point.")
        tree = script.statements[0].tree
        value = Evaluator(script, Definitions([], text), (), float).evaluate(tree, Context(fixed=True))
        if not isinstance(value, Polynomial) or value.constant is None or not np.isfinite(value.constant):
            raise TextError(tree, "is not a finite number.")
        return complex(value.constant)


def _real_constant(text: str) -> float | None:
    try:
        value = read_constant(text)
    except InputError:
        return None
    return None if value.imag else value.real
