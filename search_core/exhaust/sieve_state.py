"""The tables and work space of `search_core.exhaust.sieve`, as one numpy record.

A *solution* packs the blocks of columns 1 to J - 1 into one integer, P - 1 bits to a block.
"""

import itertools
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from search_core.code import Array

Sieve: TypeAlias = Any

_MOST_PATTERNS = 8192
_LAYOUT = np.dtype(
    [
        *((name, "i8") for name in ("P", "target", "pattern_count", "own_count")),
        ("slack", "i8"),  # The bits that no true solution has.
        ("syndromes", "i8", (64,)),
        ("solutions", "i8", (64,)),
        ("inverse", "i8", (6, 64)),  # [j, s] The solution for a check. Rows are stored twice over.
        ("own", "i8", (256,)),  # The solutions for no check: zero, then words of the J columns.
        ("first", "i8", (32,)),  # [t] The solution for the checks of variable (0, t).
        ("single", "i8", (32,)),  # [t] The solution for the pattern that has shift t alone.
        ("sums", "i8", (_MOST_PATTERNS,)),  # [i] The solution for pattern i.
        # [i] The bits and weight of a pattern, and the earlier pattern and shift that add up to it.
        ("patterns", "u4", (_MOST_PATTERNS, 4)),
        # [weights of J blocks, in base P + 1] Their least total, with an even number complemented.
        ("lightest", "u1", (23**4,)),
    ],
    align=True,
)


def fits(J: int, P: int) -> bool:
    """Whether a solution fits a machine word. With J = 2 the table of triples does this job."""
    return J >= 3 and 0 < (J - 1) * (P - 1) <= 63


def _patterns(P: int, heaviest: int) -> list[tuple[int, int, int, int]]:
    """The empty pattern, then the least of each class of shifts, lightest first."""
    patterns = [(0, 0, 0, 0)]
    for parent, (bits, weight, _, _) in enumerate(patterns):  # The list grows as it is read.
        if weight == heaviest or len(patterns) >= _MOST_PATTERNS:
            break
        for shift in range(bits.bit_length(), P):
            child = bits | 1 << shift
            if all((child | child << P) >> t & (1 << P) - 1 >= child for t in range(1, P)):
                patterns.append((child, weight + 1, parent, shift))
    return patterns[:_MOST_PATTERNS]


def _lightest(J: int, P: int) -> Array:
    weights = np.indices((P + 1,) * J, sparse=True)
    lightest = np.full((P + 1,) * J, J * P)
    for flips in itertools.product((0, 1), repeat=J):
        if sum(flips) % 2 == 0:
            total = sum(P - w if flip else w for w, flip in zip(weights, flips, strict=True))
            np.minimum(lightest, total, out=lightest)
    return lightest.ravel()


@lru_cache(maxsize=4)
def _blank(J: int, P: int, target: int) -> Array:
    blank = np.zeros(1, _LAYOUT)
    blank["P"], blank["target"] = P, target
    if fits(J, P):
        # Of the J + 1 blocks of a light word, the lightest has at most this weight.
        patterns = _patterns(P, (target - 1) // (J + 1))
        blank["pattern_count"] = len(patterns)
        blank["patterns"][0, : len(patterns)] = patterns
        blank["lightest"][0, : (P + 1) ** J] = _lightest(J, P)
    return blank


def new_sieve(J: int, P: int, target: int) -> Sieve:
    """Work space for one thread. Unless it `fits`, it has no patterns and must not be used."""
    return _blank(J, P, target).copy()[0]
