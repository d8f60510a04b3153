"""The models whose CP properties are known from the literature, built term by term."""

from itertools import combinations, combinations_with_replacement

import numpy as np
from scipy.linalg import block_diag

from tests.potentials import from_operators, rotation, symmetric


def from_terms(n, real_terms, with_conjugates=None):
    """Keys are bilinears such as "12" for φ1†φ2, or products such as "12 13"."""
    y, q = np.zeros((n, n), complex), np.zeros((n,) * 4, complex)
    for terms, weight in ((real_terms, 0.5), (with_conjugates or {}, 1)):
        for key, value in terms.items():
            a, b, *rest = (int(digit) - 1 for digit in key.replace(" ", ""))
            if rest:
                q[a, rest[0], b, rest[1]] += weight * value
            else:
                y[a, b] += weight * value
    q = (q + q.transpose(1, 0, 3, 2)).reshape(n * n, -1) / 2
    return from_operators(y + y.conj().T, q + q.conj().T)


def v0(n, alike=""):
    """The rephasing-invariant terms, with equal couplings for the doublets named in `alike`."""
    rng, values = np.random.default_rng(1), {}
    doublets = "123456789"[:n]
    keys = [("mass", a + a, a) for a in doublets]
    keys += [(a == b, f"{a}{a} {b}{b}", a + b) for a, b in combinations_with_replacement(doublets, 2)]
    keys += [("swap", f"{a}{b} {b}{a}", a + b) for a, b in combinations(doublets, 2)]
    return {
        key: values.setdefault((kind, *sorted("*" if d in alike else d for d in which)), rng.uniform(0.3, 2))
        for kind, key, which in keys
    }


def c2hdm(m, lambda5):
    return from_terms(2, v0(2), {"12": m, "12 12": lambda5})


def weinberg(a, b, c):
    return from_terms(3, v0(3), {"12 12": a, "23 23": b, "31 31": c})


def z3(a, b, c):
    return from_terms(3, v0(3), {"21 31": a, "12 32": b, "13 23": c})


def z4(a, b):
    return from_terms(3, v0(3), {"12 13": a, "23 23": b})


def a4(d):
    return from_terms(3, v0(3, "123"), dict.fromkeys(["12 12", "23 23", "31 31"], d))


def delta54(d):
    return from_terms(3, v0(3, "123"), dict.fromkeys(["12 13", "23 21", "31 32"], d))


def cp4(l5, l6, l8, l9):
    terms = {"31 21": l5, "21 21": l6 / 2, "13 13": -l6 / 2, "23 23": l8, "23 22": l9, "23 33": -l9}
    return from_terms(3, v0(3, "23"), terms)


def z6(*couplings):
    return from_terms(4, v0(4), dict(zip(["12 12", "13 24", "14 23", "13 43", "24 34"], couplings, strict=True)))


def cp8():
    return symmetric(5, cps=[block_diag(1, rotation(np.pi / 2), rotation(np.pi / 4))])
