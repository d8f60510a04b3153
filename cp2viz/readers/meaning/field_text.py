"""A text that gives the potential as an expression in the fields."""

import re
from collections.abc import Collection, Sequence

from cp2viz import validation
from cp2viz.errors import InputError
from cp2viz.readers.formulas import FieldFormula
from cp2viz.readers.meaning.definitions import Definition
from cp2viz.readers.meaning.evaluator import Evaluator
from cp2viz.readers.meaning.polynomials import Polynomial
from cp2viz.readers.meaning.symbols import Context
from cp2viz.readers.places import Place, TextError
from cp2viz.terms import Monomial


def field_formula(
    evaluator: Evaluator, definitions: Sequence[Definition], given: Collection[str], context: Context
) -> FieldFormula:
    root, whole = _find_potential(evaluator, definitions, context)
    if root.name:
        evaluator.symbols.definitions.find(root.name)
        if re.fullmatch("L([A-Z].*|ag.*)?", root.name.stem):
            whole = whole.scaled(-1)
            evaluator.notes.append(f"{root.key} is read as a Lagrangian, so V is its negative.")
    terms = whole.by_monomial()
    constant = terms.pop((), None)
    serials = {serial for monomial in terms for bilinear in monomial for serial in bilinear}
    positions, doublets, notes = evaluator.symbols.fields.ordered(serials)
    validation.require_doublet_count(len(doublets))
    evaluator.notes += notes
    parts: dict[Monomial, list[Polynomial]] = {}
    origins: dict[Monomial, Place] = {}
    for monomial, coefficient in terms.items():
        ordered = tuple(sorted((positions[a], positions[b]) for a, b in monomial))
        parts.setdefault(ordered, []).append(coefficient)
        origins.setdefault(ordered, evaluator.origins.get(monomial, root.value))
    merged = {monomial: Polynomial.total(coefficients) for monomial, coefficients in parts.items()}
    formula = FieldFormula(evaluator.arithmetic.atoms, merged, doublets, origins)
    if constant is not None and constant.constant != 0:
        _drop_constant(evaluator, constant, {*formula.couplings, *given, *evaluator.symbols.defaults})
    return formula


def _find_potential(
    evaluator: Evaluator, definitions: Sequence[Definition], context: Context
) -> tuple[Definition, Polynomial]:
    """The statement named V, or else the only one with fields in it that no other uses."""
    used = {name.plain for definition in definitions for name in definition.uses}
    named_v = [one for one in definitions if one.key == "V" and "V" not in used][:1]
    bare = [one for one in definitions if one.name is None]
    unused = [one for one in definitions if one.name and one.key not in used and not one.free_indices]
    found = []
    for candidate in (*named_v, *bare) if named_v or bare else unused:
        value = evaluator.evaluate(candidate.value, context)
        if candidate.name is None or named_v or (isinstance(value, Polynomial) and value.degree):
            found.append((candidate, evaluator.arithmetic.polynomial(value, candidate.value)))
    if len(found) > 1:
        stray = next((one for one, value in found if not value.degree), found[1][0])
        raise TextError(
            stray.place,
            "stands apart from the rest, so which part is the potential is ambiguous. "
            "Join the parts with +, as in V = V2 + V4, or start a remark with # or %.",
        )
    if not found:
        for definition in definitions:
            # Reports an alias that refers to itself, or a field without its partner.
            evaluator.arithmetic.polynomial(evaluator.evaluate(definition.value, context), definition.value)
        raise InputError("No potential was found. Write V = … with bilinears such as Φ1†Φ2.")
    return found[0]


def _drop_constant(evaluator: Evaluator, constant: Polynomial, accounted_for: set[str]) -> None:
    for name in evaluator.arithmetic.atoms.couplings_in([constant]):
        if name not in accounted_for:
            raise TextError(
                evaluator.symbols.places[name],
                "appears only in a term with no doublet. Define it if it stands for further terms; "
                "remove it if it is a constant, or a singlet or Yukawa term.",
            )
    evaluator.notes.append("A constant term was dropped.")
