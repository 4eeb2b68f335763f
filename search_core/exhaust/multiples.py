"""A fast lane in front of `search_core.exhaust.sieve`: 64 patterns at a time, by table look-up.

If the word u has a single one on the new block, then m(x) u(x) is a word with the pattern m there.
The weight of a block of it depends on that block of u alone, so it can be looked up.
"""

from functools import lru_cache

import numpy as np

from search_core.bits import load, store
from search_core.code import Array
from search_core.exhaust.sieve_state import Sieve, new_sieve
from search_core.jit import inline, kernel
from search_core.proofs.walk_state import Rows

_LANES = 64
_MOST_STAGES = 4
_MOST_BYTES = 2**26
_ALIGNMENT = 2**21
"""A huge page. A look-up then costs one cache line, and seldom an address translation."""


@lru_cache(maxsize=1)
def multiples_table(J: int, P: int, target: int) -> Array:
    """[stage, u, i] The weight of a block u < 2^(P-1) times the i-th pattern of a stage.

    There is no stage where the table would be too large, nor for J < 4, where it would not pay.
    """
    sieve = new_sieve(J, P, target)
    patterns = sieve["patterns"][1 : sieve["pattern_count"], 0].tolist()
    stages = min(-(-len(patterns) // _LANES), _MOST_STAGES, _MOST_BYTES // _LANES >> P - 1)
    if J < 4 or stages == 0:
        return np.zeros((0, 0, _LANES), np.uint8)
    lanes = np.resize(np.array(patterns, np.uint32), (stages, _LANES))
    size = stages * _LANES << P - 1
    room = np.empty(size + _ALIGNMENT, np.uint8)
    table = room[-room.ctypes.data % _ALIGNMENT :][:size].reshape(stages, -1, _LANES)
    for stage, bits in enumerate(lanes):
        products = np.zeros((1, _LANES), np.uint32)
        for t in range(P - 1):
            shifted = (bits << t | bits >> P - t) & (1 << P) - 1
            products = np.concatenate([products, products ^ shifted])
        table[stage] = np.bitwise_count(products)
    return table


@inline
def _has_light_multiple(s: Sieve, rows: Rows, weights: Array, solution: int) -> bool:
    """Weigh one stage. The arithmetic is on bytes, so that the compiler does it on vectors."""
    P, mask, first = s.P, (1 << s.P - 1) - 1, 1
    for l in range(len(rows) - 1):
        first ^= solution >> l * (P - 1) & mask
    least = np.uint8(255)
    for i in range(_LANES):
        # The least weights so far with an even, and with an odd, number of blocks complemented.
        pattern, weight = load(weights, (1, i)), load(weights, (first, i))
        even, odd = np.uint8(pattern + weight), np.uint8(pattern + P - weight)
        for l in range(len(rows) - 1):
            kept = np.uint8(load(weights, (solution >> l * (P - 1) & mask, i)))
            flipped = np.uint8(P - kept)
            even, odd = (
                min(np.uint8(even + kept), np.uint8(odd + flipped)),
                min(np.uint8(odd + kept), np.uint8(even + flipped)),
            )
        least = min(least, even)
    return bool(least < s.target)


@inline
def close_up(options: Array, count: int) -> int:
    """Move the options that were not struck out with -1 to the front, and count them.

    As a pass of its own, this keeps one option's cache misses from waiting for another's.
    """
    kept = 0
    for i in range(count):
        point = load(options, i)
        store(options, kept, point)
        kept += point >= 0
    return kept


@kernel
def keep_by_multiples(s: Sieve, rows: Rows, table: Array, points: Array, options: Array) -> int:
    """After `solve`, move the options without a light multiple to the front, and count them."""
    count = len(options)
    for stage in range(len(table)):
        weights = table[stage]
        for i in range(count):
            point, solution = load(options, i), load(s.first, 0)
            for j in range(1, len(rows)):
                solution ^= load(s.inverse, (j, load(points, (j, point))))
            # With slack there is no u. Otherwise each multiple has its pattern, so it is not zero.
            if solution & s.slack == 0:
                store(options, i, point | -_has_light_multiple(s, rows, weights, solution))
        count = close_up(options, count)
    return count
