"""How far a potential is from having a real basis."""

from dataclasses import dataclass
from time import monotonic

import numpy as np

from cp2viz import validation
from cp2viz.arrays import Complex
from cp2viz.detection import covariants
from cp2viz.detection.decision import basis_of
from cp2viz.detection.intertwiners import Equations, Solutions
from cp2viz.detection.operators import Operators
from cp2viz.detection.polish import Fit, polish
from cp2viz.lie.unitary import complex_normal
from cp2viz.potential import Potential, require_potential


@dataclass(frozen=True, eq=False)
class NearestRealBasis:
    """The most nearly real basis found (Φ → UΦ), and its residual.

    A search can miss a better one, so `upper_bound` only limits the distance from above.
    """

    basis: Complex
    upper_bound: float


def nearest_real_basis(
    potential: Potential, *, starts: int = 24, time_budget: float = 20.0
) -> NearestRealBasis:
    """Minimise the residual from the given basis, the covariants' best guess, and random `starts`."""
    require_potential(potential)
    deadline = monotonic() + validation.seconds(time_budget)
    operators, n, rng = Operators.of(potential), potential.N, np.random.default_rng(0)
    guess = Solutions(Equations(covariants.matrices(operators), [np.eye(n)], rng), np.inf).best_symmetric()
    fits: list[Fit] = []
    for start in (np.eye(n, dtype=complex), guess, *complex_normal(rng, max(starts, 0), n, n)):
        fits.append(polish(operators, start, True, lambda: monotonic() >= deadline))
        if fits[-1].residual < 1e-14 or monotonic() >= deadline:
            break
    best = min(fits, key=lambda fit: fit.residual)
    return NearestRealBasis(basis_of(best.matrix), best.residual)
