"""Unitary matrices: drawing, approximating and factoring them."""

import numpy as np

from cp2viz.arrays import Array, Complex


def dagger(matrix: Array) -> Array:
    return matrix.conj().swapaxes(-1, -2)


def complex_normal(rng: np.random.Generator, *shape: int) -> Complex:
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def polar_factor(matrix: Array) -> Array:
    """The unitary matrix nearest to `matrix`."""
    left, _, right = np.linalg.svd(matrix)
    return left @ right


def random_unitary(n: int, rng: np.random.Generator) -> Complex:
    """A Haar-distributed element of U(n)."""
    return polar_factor(complex_normal(rng, n, n))


def exp_i(hermitian: Array) -> Complex:
    angles, vectors = np.linalg.eigh(hermitian)
    return (vectors * np.exp(1j * angles)) @ dagger(vectors)
