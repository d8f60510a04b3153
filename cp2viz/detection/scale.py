"""The sizes that the tolerance is relative to: ‖Y‖ for the masses and ‖Q‖ for the quartics."""

import numpy as np

from cp2viz.arrays import Real
from cp2viz.potential import Potential

# Below this, floating-point error and not the tolerance limits what can be told from zero.
ARITHMETIC_NOISE = 1e-13


def mass_size(potential: Potential) -> float:
    return _norm((potential.N, potential.M0), (2, potential.M))


def quartic_size(potential: Potential) -> float:
    n = potential.N
    return _norm((n * n, potential.Lambda0), (n, potential.L), (4, potential.Lambda))


def normalised(potential: Potential) -> Potential:
    """The potential with ‖Y‖ and ‖Q‖ each scaled to one, or left at zero."""
    mass, quartic = mass_size(potential) or 1.0, quartic_size(potential) or 1.0
    return Potential(
        potential.Lambda / quartic,
        potential.L / quartic,
        potential.M / mass,
        potential.Lambda0 / quartic,
        potential.M0 / mass,
    )


def _norm(*weighted: tuple[int, Real | float]) -> float:
    # Dividing by the largest entry first keeps the squares from overflowing or vanishing.
    largest = max(float(np.abs(part).max()) for _, part in weighted)
    if not largest:
        return 0.0
    return largest * sum(weight * float(np.square(part / largest).sum()) for weight, part in weighted) ** 0.5
