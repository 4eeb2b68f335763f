"""Models that size a screen: how many light words to expect, and how long one takes to find."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from search_core.screens.stern import round_seconds, window_for

SECONDS_PER_NODE = 6e-8


@lru_cache(maxsize=4096)
def expected_words(J: int, L: int, P: int, weight: int) -> float:
    """About how many classes of shifts of at most this weight a random array has.

    It is the mean for Gallager's ensemble, divided by P. For J <= 3 most of those words need
    a short cycle, which proposals do not have; the factor for that is measured.
    """
    n, weight = L * P, min(weight, L * P)
    even = np.array([math.comb(L, w) * (1 - w % 2) / n**w for w in range(L + 1)])
    scale = weight ** np.arange(L + 1, dtype=float)  # Keeps the coefficients within range.
    row = np.ones(1)
    for _ in range(P):
        row = np.convolve(row, even * scale)[: weight + 1]
    total = 0.0
    for w in range(4, min(weight, len(row) - 1) + 1, 2):
        patterns = math.log(math.comb(n, w))
        satisfied = math.log(row[w]) + w * math.log(n / weight) - patterns
        total += math.exp(min(patterns + J * satisfied, 600))
    return total / P * (0.16 if J <= 3 else 1)


class Screening(NamedTuple):
    """How to screen a shape. ``seconds`` is the mean time to find one class of light words."""

    walk_share: float
    """The narrow support search's share of the time. Stern's method has the rest."""
    seconds: float
    round_seconds: float
    setup_seconds: float


@lru_cache(maxsize=4096)
def screening(J: int, L: int, P: int, weight: int) -> Screening:
    """Compare Stern's method with the narrow support search."""
    n, m = L * P, J * P
    k, weight = n - m + J - 1, min(weight, m - J)
    half, bits = window_for(k)
    half, outside = half - 2, max(n - k - bits, 0)
    ways = sum(
        math.comb(half, a) * math.comb(half, b) * math.comb(outside, max(weight - a - b, 0))
        for a in range(3)
        for b in range(3)
    )
    chance = min(max(P * ways / math.comb(n, weight), 1e-30), 1)
    each = round_seconds(m, k)
    by_stern = each * (1 + 1.3 / chance)  # A round shares some of its basis with the one before.
    depth = weight / 2
    paths = math.log(L / weight) + (depth - 1) * math.log(L - 1) + 0.15 * (L - 1) * depth**2 / P
    by_walk = SECONDS_PER_NODE * math.exp(min(paths, 200)) / (15 if J == 3 else 3)
    setup = 4e-6 + 2.5e-10 * m * n * (1 + m / 64)
    return Screening(
        (by_stern + setup) / (by_stern + setup + by_walk), min(by_walk, by_stern), each, setup
    )
