"""The paper's pipeline, with the result of each step kept."""

from contextlib import suppress
from dataclasses import dataclass

from cp2viz import validation
from cp2viz.detection.closure import Closure, find_closure
from cp2viz.detection.scale import ARITHMETIC_NOISE
from cp2viz.detection.spectrum import Spectrum, find_spectrum
from cp2viz.detection.verdict import Verdict
from cp2viz.errors import InputError
from cp2viz.lie.algebra import LieAlgebra, identify
from cp2viz.lie.gell_mann import antisymmetric_count, to_matrix
from cp2viz.lie.roots import NotALieAlgebraError
from cp2viz.potential import Potential

MAX_DOUBLETS_FOR_STEPS = 12


@dataclass(frozen=True, eq=False)
class Subalgebra:
    """k = N(N−1)/2 eigenvectors that close under the F-product.

    `indices` count the LM-orthogonal eigenvectors from 0 by rising eigenvalue, so the paper's v1 is 0.
    `eigenvalues` are theirs, and `structure` holds the roots, Cartan matrix, weights and irreps.
    """

    indices: tuple[int, ...]
    eigenvalues: tuple[float, ...]
    structure: LieAlgebra

    @property
    def algebra(self) -> str:
        """Such as "so(4)" or "su(3)+u(1)+u(1)". Of isomorphic names, the orthogonal one."""
        return self.structure.name

    @property
    def representation(self) -> str:
        """The dimensions of the irreducible parts, such as "4", "2+2'" or "6+1"."""
        return self.structure.representation

    @property
    def is_defining(self) -> bool:
        """Whether this is so(N) in its defining representation, which means a real basis."""
        return self.structure.is_defining_orthogonal

    def __repr__(self) -> str:
        return f"<Subalgebra {self.algebra} as {self.representation}, indices {self.indices}>"


@dataclass(frozen=True, eq=False)
class Explanation:
    """The steps of the paper's proof for one potential.

    `closure` is None when fewer than k eigenvectors are LM-orthogonal. `subalgebras` has those nearest
    to the defining so(N) first.
    """

    potential: Potential
    tol: float
    spectrum: Spectrum
    closure: Closure | None
    subalgebras: tuple[Subalgebra, ...]

    @property
    def k(self) -> int:
        """N(N−1)/2, the number of eigenvectors that a real basis needs."""
        return antisymmetric_count(self.potential.N)

    @property
    def lm_orthogonal_count(self) -> int:
        """The size of a largest set of orthonormal eigenvectors of Λ orthogonal to L and M."""
        return int(self.spectrum.lm_orthogonal.sum())

    @property
    def verdict(self) -> Verdict:
        if any(subalgebra.is_defining for subalgebra in self.subalgebras):
            return Verdict.CP2
        if self.closure and (self.spectrum.is_degenerate or not self.closure.complete):
            return Verdict.UNDECIDED
        return Verdict.NO_CP2


def explain(potential: Potential, tol: float = 1e-9) -> Explanation:
    """Run the algorithms of Plantey and Solberg on a potential of up to 12 doublets.

    `tol` is relative to the size of the masses and of the quartic couplings, each taken apart.
    """
    tol = validation.tolerance(tol)
    if potential.N > MAX_DOUBLETS_FOR_STEPS:
        raise InputError(
            f"The steps are limited to {MAX_DOUBLETS_FOR_STEPS} doublets, because the table of structure "
            f"constants grows as N⁶; this potential has {potential.N}."
        )
    zero = max(tol, ARITHMETIC_NOISE)
    spectrum = find_spectrum(potential, zero)
    k = antisymmetric_count(potential.N)
    if spectrum.lm_orthogonal.sum() < k:
        return Explanation(potential, tol, spectrum, None, ())
    closure = find_closure(spectrum, k, zero)
    return Explanation(potential, tol, spectrum, closure, _identify_all(spectrum, closure.subsets, zero))


def _identify_all(
    spectrum: Spectrum, subsets: tuple[tuple[int, ...], ...], zero: float
) -> tuple[Subalgebra, ...]:
    found = []
    for subset in subsets:
        rows = spectrum.numbering[list(subset)]
        # At a coarse tolerance a subset can seem to close and yet be no Lie algebra.
        with suppress(NotALieAlgebraError):
            structure = identify(to_matrix(spectrum.eigenvectors[rows]), zero)
            found.append(Subalgebra(subset, tuple(spectrum.eigenvalues[rows].tolist()), structure))
    return tuple(sorted(found, key=lambda one: (not one.is_defining, len(one.structure.factors) != 1)))
