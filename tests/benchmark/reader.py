"""How the reader's time grows with the text, and how soon it refuses a runaway."""

import timeit
from contextlib import suppress

from cp2viz import InputError, parse
from tests.readers.test_robustness import RUNAWAYS

TERM = r" + \left[ 0.25 (\Phi_1^\dagger\Phi_2)^2 + \text{h.c.} \right]"


def seconds(text):
    def attempt():
        with suppress(InputError):
            parse(text)

    return timeit.timeit(attempt, number=1)


def rows():
    parse(TERM)
    for size in (20_000, 200_000):
        yield f"`parse`, {size // 1000} kB of LaTeX", "linear", f"{seconds(TERM * (size // len(TERM))):.2g} s"
    slowest = max(seconds(text) for text, _ in RUNAWAYS.values())
    yield f"slowest refusal of {len(RUNAWAYS)} runaway texts", "1 s", f"{slowest:.2g} s"
