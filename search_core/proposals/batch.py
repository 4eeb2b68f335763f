"""The search's inner loop: build arrays and put them to the quick screens, all in one kernel.

Any subset of the columns is a shortened code, so a light word in a partial array condemns every
array that contains it. Time is counted by a fixed model, which keeps a batch reproducible.
"""

import math
from typing import Any, TypeAlias

import numpy as np

from search_core.bits import is_raised, load, random_below, store, wrapping
from search_core.code import Array
from search_core.jit import inline, kernel
from search_core.proofs.walk_state import (
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_WEIGHT,
    Rows,
    State,
    wrap,
)
from search_core.proposals.builder import Builder, accept, drop, try_orbit
from search_core.screens.effort import SECONDS_PER_NODE
from search_core.screens.narrow import narrow_walks
from search_core.screens.stern import Decoder, load_array, stern, systematic

MOVES = ("draw", "grow", "repair")
"""``draw`` builds every candidate afresh. ``grow`` screens partial arrays, and tries ``patience``
last orbits before it drops a random earlier one. ``repair`` drops instead the orbit on which the
light words had the most weight."""
DRAW, GROW, REPAIR = range(3)
CYCLES, SUPPORT, QUICK, DUPLICATE, PASSED = range(5)
SAMPLE = 256
"""The first candidates of a batch are compared with each other, to learn if a family is small."""

Batch: TypeAlias = Any
_LAYOUT = np.dtype(
    [
        *((name, "i8") for name in ("L", "move", "patience", "weight")),
        ("shallow_weight", "i8"),  # The quick screens: a support search,
        ("nodes", "i8"),
        ("rounds", "i8"),  # and then Stern's method.
        *((name, "f8") for name in ("draw_seconds", "setup_seconds", "round_seconds")),
        ("unit_seconds", "f8"),  # The mean time to find one orbit of light words.
        ("spent", "f8"),
        ("score", "f8"),
        ("counts", "i8", (4,)),
        ("sampled", "i8"),
        ("sample", "i8", (SAMPLE,)),
        ("minors", "u4", (math.comb(MOST_ROWS, 2) * math.comb(MOST_COLUMNS, 2), 2)),
        ("misses", "i8"),
        ("blame", "i8", (MOST_COLUMNS,)),
        ("word", "i8", (1, MOST_WEIGHT)),  # The last light word, padded with -1.
        ("lasted", "f8"),  # How long the last candidate withstood the screens.
        ("best_lasted", "f8"),  # The same for the best one that they rejected.
        ("best_stage", "i8"),
        ("best_word", "i8", (MOST_WEIGHT,)),
        ("best_E", "i8", (MOST_ROWS, MOST_COLUMNS)),
    ],
    align=True,
)


def new_batch() -> Batch:
    """Settings and tallies, all zero."""
    return np.zeros(1, _LAYOUT)[0]


def promise(units: float) -> float:
    """A stand-in for the chance of surviving, from how long a candidate withstood the screens.

    Survivors are too rare to rank families by. An array with few orbits of light words lasts
    longer, so the tail of that time tells the families apart long before one succeeds.
    """
    return min(units / 3, 1.0) ** 3


_promise = inline(promise)


@inline
def _plus_mixed(total: int, x: int) -> int:
    x = wrapping(x, 6364136223846793005, 0)
    return wrapping(x, x >> 29, total)


@inline
def _seen_before(s: Batch, b: Builder) -> bool:
    """Compare the array with the sample, by a hash that equivalent arrays share.

    Offsets leave the 2 x 2 minors alone, permutations move them and change signs, and a unit
    scales them. So the hash sums over every multiple of them, grouped by their pair of columns.
    """
    P, count, row_pairs = b.P, 0, b.J * (b.J - 1) // 2
    for l in range(s.L):
        for m in range(l):
            for i in range(b.J):
                for j in range(i):
                    left = load(b.E, (i, l)) - load(b.E, (j, l))
                    store(s.minors, (count, 0), (left - load(b.E, (i, m)) + load(b.E, (j, m))) % P)
                    store(s.minors, (count, 1), 0)
                    count += 1
    name = 0
    for _ in range(P // 2):
        multiple = 0
        for first in range(0, count, row_pairs):
            pair = 0
            for i in range(first, first + row_pairs):
                d = wrap(load(s.minors, (i, 1)) + load(s.minors, (i, 0)), P)
                store(s.minors, (i, 1), d)
                pair = _plus_mixed(pair, d * (P - d))
            multiple = _plus_mixed(multiple, pair)
        name = _plus_mixed(name, multiple)
    s.spent += 1e-9 * P * count
    for i in range(s.sampled):
        if load(s.sample, i) == name:
            return True
    s.sample[s.sampled], s.sampled = name, s.sampled + 1
    return False


@inline
def _screen(s: Batch, b: Builder, w: State, rows: Rows, d: Decoder, stop: Array) -> int:
    """Screen the columns so far with the orbit on trial. Returns the stage that decides."""
    L = b.columns + b.slot[b.filled, 0]
    w.L, w.nodes, w.weight = L, 0, s.shallow_weight
    # A partial array is screened only for the words that are quick to find, as they shrink fast.
    share = 1.0 if L == s.L else 0.3 * (L / s.L) ** 12
    rung = narrow_walks(w, rows, b.E, 1, 0, 1 + int(share * s.nodes), s.word, stop)
    s.lasted = w.nodes * SECONDS_PER_NODE
    s.spent += s.lasted
    if rung < 0:
        return SUPPORT
    if s.rounds == 0:
        return PASSED
    most = s.rounds if L == s.L else min(s.rounds, 2 + int(share * s.rounds / 8))
    load_array(d, b.E, b.J, L, b.P)
    rank = systematic(d, L * b.P, True, b.rng, stop)
    weight, rounds = stern(d, rank, L * b.P, s.weight + 1, s.weight, most, b.rng, stop)
    s.lasted = (rounds - 0.5) * s.round_seconds
    s.spent += s.setup_seconds + rounds * s.round_seconds
    if weight > s.weight:
        return PASSED
    for i in range(MOST_WEIGHT):
        s.word[0, i] = load(d.word, i) if i < weight else -1
    return QUICK


@kernel
def reject(s: Batch, b: Builder) -> None:
    """Move on from an orbit that completed the light word ``s.word``."""
    newest = 0
    for i in range(MOST_WEIGHT):
        column = s.word[0, i] // b.P
        if column >= b.columns:
            newest += 1
        elif column >= 0:
            s.blame[column] += 1
    s.misses += 1
    if s.move == DRAW:
        b.filled = b.columns = 0
    elif b.filled and (s.misses >= s.patience or newest == 0):
        slot, most, column = random_below(b.rng, b.filled), -1, 0
        for i in range(b.filled if s.move == REPAIR else 0):
            blame = s.blame[column] * (8 + random_below(b.rng, 8))
            slot, most = (i, blame) if blame > most else (slot, most)
            column += b.slot[i, 0]
        drop(b, slot)
        s.misses = 0
        for column in range(MOST_COLUMNS):
            s.blame[column] = 0


@kernel
def next_candidate(
    s: Batch, b: Builder, pool: Array, w: State, rows: Rows, d: Decoder, until: float, stop: Array
) -> bool:
    """Go on until ``b.E`` is a whole array that passes the quick screens, or time runs out.

    It also gives up on a family that only repeats itself.
    """
    stuck = 0
    while s.spent < until and not is_raised(stop):
        whole = b.filled == b.slots - 1
        s.spent += s.draw_seconds
        if not try_orbit(b, pool):
            s.counts[CYCLES] += whole
            stuck += 1
            if stuck > 40 and b.filled:
                stuck = 0
                drop(b, random_below(b.rng, b.filled))
            continue
        stuck, stage = 0, PASSED
        if whole and s.sampled < SAMPLE and _seen_before(s, b):
            s.counts[DUPLICATE] += 1
            if b.filled:
                drop(b, random_below(b.rng, b.filled))
            if s.counts[DUPLICATE] > 8 + 4 * s.sampled:
                return False
            continue
        if whole or (s.move != DRAW and b.columns + b.slot[b.filled, 0] > b.J):
            stage = _screen(s, b, w, rows, d, stop)
        if stage == PASSED:
            if whole:
                return True
            accept(b)
            continue
        if whole:
            s.counts[stage] += 1
            s.score += _promise(s.lasted / s.unit_seconds)
            if s.lasted > s.best_lasted:
                s.best_lasted, s.best_stage = s.lasted, stage
                for i in range(MOST_WEIGHT):
                    s.best_word[i] = s.word[0, i]
                for j in range(b.J):
                    for l in range(MOST_COLUMNS):
                        s.best_E[j, l] = b.E[j, l]
        reject(s, b)
    return False
