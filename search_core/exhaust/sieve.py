"""Light words on J + 1 columns, at a few nanoseconds for each word tried.

Row 0 is zero, so it makes the block of the first column the sum of all the others. Putting that
into the other rows leaves a square binary system on the next J - 1 blocks. Two all-one blocks are
a word, so the last variable of each block can be taken as 0; every row has even parity, so its last
check is redundant. That leaves (J-1)(P-1) unknowns: one machine word.

`solve` inverts the system once for J columns. For any further column, `extends_lightly` then runs
through the light *patterns* on its block, and completes each to the codewords that have it.
"""

from search_core.bits import load, lowest_bit, popcount, store
from search_core.code import Array
from search_core.exhaust.sieve_state import Sieve
from search_core.jit import inline, kernel
from search_core.proofs.walk_state import Rows, wrap


@inline
def _weight(s: Sieve, rows: Rows, P: int, solution: int, pattern: int) -> int:
    """The least weight, on the J columns, of this word and those with blocks complemented."""
    index, mask, first = 0, (1 << P - 1) - 1, pattern
    for _ in range(1, len(rows)):
        index = (index + popcount(solution & mask)) * (P + 1)
        first ^= solution & mask
        solution >>= P - 1
    return load(s.lightest, index + popcount(first))


@inline
def _pivot(s: Sieve, unknowns: int, i: int) -> int:
    """Clear the lowest check of syndrome i from all the others, and return it as a mask."""
    syndrome, solution = load(s.syndromes, i), load(s.solutions, i)
    check = syndrome & -syndrome
    for other in range(unknowns):
        has = -(load(s.syndromes, other) & check != 0)
        store(s.syndromes, other, load(s.syndromes, other) ^ syndrome & has)
        store(s.solutions, other, load(s.solutions, other) ^ solution & has)
    store(s.syndromes, i, syndrome)
    store(s.solutions, i, solution)
    return check


@inline
def _write_system(s: Sieve, rows: Rows, E: Array) -> None:
    """Unknown (l, t) brings variable (0, t) with it, and its syndrome has the checks of both."""
    P, mask = s.P, (1 << s.P - 1) - 1
    for l in range(1, len(rows)):
        for t in range(P - 1):
            syndrome, i = 0, (l - 1) * (P - 1) + t
            for j in range(1, len(rows)):
                checks = 1 << wrap(t + load(E, (j, 0)), P) ^ 1 << wrap(t + load(E, (j, l)), P)
                syndrome |= (checks & mask) << (j - 1) * (P - 1)
            store(s.syndromes, i, syndrome)
            store(s.solutions, i, 1 << i)


@kernel
def solve(s: Sieve, rows: Rows, E: Array) -> bool:
    """Invert the system of the first J columns of E, unless they have a light word: then True."""
    _write_system(s, rows, E)
    P, unknowns = s.P, (len(rows) - 1) * (s.P - 1)
    pivots, s.slack, s.own_count = 0, 0, 1
    for i in range(unknowns):
        if load(s.syndromes, i):
            pivots |= _pivot(s, unknowns, i)
            continue
        s.slack |= 1 << i
        if s.own_count < len(s.own):
            for earlier in range(s.own_count):
                word = s.own[s.own_count + earlier] = s.own[earlier] ^ s.solutions[i]
                # Some block is neither all zero nor all one, so no complement makes the word zero.
                if _weight(s, rows, P, word, 0) < s.target:
                    return True
            s.own_count *= 2
    # Each dependent unknown now stands for a check that got no pivot. That makes the system
    # invertible, and a syndrome has a true solution exactly when it needs none of this slack.
    for i in range(unknowns):
        if s.slack >> i & 1:
            s.syndromes[i], s.solutions[i] = ~pivots & pivots + 1, 1 << i
            pivots |= _pivot(s, unknowns, i)
    for i in range(unknowns):
        row, check = divmod(lowest_bit(load(s.syndromes, i)), P - 1)
        store(s.inverse, (row + 1, check), load(s.solutions, i))
        store(s.inverse, (row + 1, check + P), load(s.solutions, i))
    for t in range(P):
        solution = 0
        for j in range(1, len(rows)):
            solution ^= load(s.inverse, (j, t + load(E, (j, 0))))
        store(s.first, t, solution)
    return False


@inline
def extends_lightly(s: Sieve, rows: Rows, table: Array, column: int) -> bool:
    """Whether ``table[:, column]`` and the solved columns have a light word with a listed pattern.

    The pattern is not empty, so the word is not zero.
    """
    P, target, slack, own_count = s.P, s.target, s.slack, s.own_count
    for t in range(P):
        solution = load(s.first, t)
        for j in range(1, len(rows)):
            solution ^= load(s.inverse, (j, load(table, (j, column)) + t))
        store(s.single, t, solution)
    for i in range(1, s.pattern_count):
        parent, shift = load(s.patterns, (i, 2)), load(s.patterns, (i, 3))
        solution = load(s.sums, parent) ^ load(s.single, shift)
        store(s.sums, i, solution)
        if solution & slack:
            continue  # No codeword has this pattern.
        bits, room = load(s.patterns, (i, 0)), target - load(s.patterns, (i, 1))
        if _weight(s, rows, P, solution, bits) < room:
            return True
        other = 1
        while other < own_count:
            if _weight(s, rows, P, solution ^ load(s.own, other), bits) < room:
                return True
            other += 1
    return False


@kernel
def sieve_older_columns(s: Sieve, rows: Rows, E: Array) -> bool:
    """Look for a light word with each of columns J down to 1 as the new one. This permutes E."""
    J = len(rows)
    for l in range(J, 0, -1):
        for j in range(J):
            E[j, l], E[j, J] = E[j, J], E[j, l]
        if solve(s, rows, E) or extends_lightly(s, rows, E, J):
            return True
    return False
