"""Keys: a few linear functions of a syndrome, of which only some values need a search.

A syndrome is a polynomial mod x^P - 1, and shifting the word multiplies it by x. A key scheme comes
with a set of *wanted* keys, such that every syndrome has a shift whose key is wanted. The join then
lists only the patterns with a wanted key, and never has to compute a least rotation.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from search_core.code import Array

MOST_BITS = 21


def _divmod(a: int, b: int) -> tuple[int, int]:
    """Division of polynomials over GF(2), written as integers."""
    quotient = 0
    while (shift := a.bit_length() - b.bit_length()) >= 0:
        quotient, a = quotient | 1 << shift, a ^ b << shift
    return quotient, a


def _gcd(a: int, b: int) -> int:
    while b:
        a, b = b, _divmod(a, b)[1]
    return a


def _product(a: int, b: int) -> int:
    product = 0
    for i in range(b.bit_length()):
        product ^= (b >> i & 1) * a << i
    return product


def _factors(P: int) -> list[int]:
    """The irreducible factors of x^P - 1 other than x + 1, each as often as it divides.

    The sums of x^i over the cyclotomic cosets are idempotents, and their gcds split it fully.
    """
    repeats = P & -P
    odd = P // repeats
    factors = [1 << odd | 1]
    for coset in {frozenset(i * pow(2, e, odd) % odd for e in range(odd)) for i in range(odd)}:
        common = [_gcd(f, sum(1 << i for i in coset)) for f in factors]
        halves = (h for f, g in zip(factors, common, strict=True) for h in (g, _divmod(f, g)[0]))
        factors = [half for half in halves if half > 1]
    return sorted(f for f in factors if f != 0b11) * repeats


class Keys(NamedTuple):
    """A key is the syndrome's remainder by ``modulus``, a divisor of x^P - 1.

    With modulus 0 it is the syndrome's first ``bits`` coefficients instead, a *window*.
    """

    bits: int
    modulus: int = 0

    def of_monomials(self, P: int) -> Array:
        """The key of x^s, for each s."""
        if self.modulus:
            keys = [1]
            for _ in range(P - 1):
                keys.append(_divmod(keys[-1] << 1, self.modulus)[1])
            return np.array(keys)
        return np.array([1 << s if s < self.bits else 0 for s in range(P)])

    def how_many(self, P: int) -> float:
        """About how many keys are wanted, without listing them."""
        if not self.modulus:
            return 2.0**self.bits / max(self.bits, 1) + (1 << self.bits // 2) * (1 - self.bits % 2)
        fixed = (_gcd(1 << math.gcd(i, P) | 1, self.modulus).bit_length() - 1 for i in range(P))
        return sum(2.0**degree for degree in fixed) / P  # Burnside's lemma.


@lru_cache(maxsize=8)
def wanted(keys: Keys, P: int) -> Array:
    """Keys such that every syndrome has a shift with one of them."""
    every = np.arange(1 << keys.bits, dtype=np.int32)
    if keys.modulus:
        # A shift multiplies the key by x: keep the least key of each orbit.
        least = shifted = every
        for _ in range(P - 1):
            shifted = shifted << 1 ^ (shifted >> keys.bits - 1) * keys.modulus
            keep = shifted >= least
            least, shifted = least[keep], shifted[keep]
        return least
    # Mykkeltveit's set. Weigh each run of bits - 1 coefficients by numbers that sum to zero. Over
    # all P runs the results sum to zero too, so they are all zero, or somewhere they step from at
    # most zero to above it. A window holds two runs in a row, and is wanted if it shows either.
    sine = [round(4096 * math.sin(2 * math.pi * i / keys.bits)) for i in range(1, keys.bits)]
    weighed = np.zeros(1, np.int32)
    for forward, backward in zip(sine, reversed(sine), strict=True):
        weighed = np.concatenate([weighed, weighed + forward - backward])
    before, after = weighed[every & len(weighed) - 1], weighed[every >> 1]
    return np.asarray(every[(before <= 0) & (after > 0) | (before == 0) & (after == 0)])


@lru_cache(maxsize=32)
def schemes(P: int) -> list[tuple[Keys, float]]:
    """For each number of bits, the scheme that wants the fewest keys, and about how many."""
    best = {0: (1.0, 1)}
    for factor in _factors(P) if P <= 512 else []:
        for _, modulus in list(best.values()):
            grown = _product(modulus, factor)
            bits = grown.bit_length() - 1
            if bits <= MOST_BITS:
                entry = (Keys(bits, grown).how_many(P), grown)
                best[bits] = min(best.get(bits, entry), entry)
    best[0] = (1.0, 0)
    for bits in range(2, min(MOST_BITS, P - 1) + 1):
        entry = (Keys(bits).how_many(P), 0)
        best[bits] = min(best.get(bits, entry), entry)
    return [(Keys(bits, modulus), count) for bits, (count, modulus) in sorted(best.items())]
