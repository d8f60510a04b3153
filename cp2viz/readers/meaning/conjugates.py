"""How far "+ h.c." reaches."""

import cmath
from collections import defaultdict
from collections.abc import Sequence

from cp2viz.readers.meaning.atoms import Atoms
from cp2viz.readers.meaning.polynomials import Polynomial
from cp2viz.readers.places import Place, TextError
from cp2viz.terms import Monomial, conjugate_monomial

_MOST_COMPARED = 200
Located = tuple[Polynomial, Place]


class Partners:
    """The terms of one sum, to ask which of them have their conjugate in it for real couplings."""

    def __init__(self, atoms: Atoms) -> None:
        self._atoms = atoms
        self._coefficients: dict[Monomial, list[complex]] = defaultdict(list)

    def add(self, term: Polynomial) -> None:
        for monomial, coefficient in term.by_monomial().items():
            self._coefficients[monomial].append(self._atoms.probe(coefficient))

    def lacking(self, terms: Sequence[Located]) -> list[Polynomial]:
        """The terms that a bare h.c. covers."""
        covered = []
        for term, place in terms:
            paired = {self._is_paired(*part) for part in term.by_monomial().items() if part[0]}
            if len(paired) > 1:
                raise TextError(
                    place,
                    "is partly Hermitian, so the reach of the h.c. after it is ambiguous. "
                    "Put brackets around the terms that h.c. covers.",
                )
            covered += [term] if paired == {False} else []
        return covered

    def _is_paired(self, monomial: Monomial, coefficient: Polynomial) -> bool:
        wanted = self._atoms.probe(coefficient).conjugate()
        others = self._coefficients.get(conjugate_monomial(monomial), [])[-_MOST_COMPARED:]
        return any(cmath.isclose(wanted, other, rel_tol=1e-11) for other in (*others, sum(others)) if others)
