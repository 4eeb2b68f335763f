"""The tables and work space of `search_core.proofs.walk`.

They form one numpy record of fixed shape, so a kernel reaches all of them through one pointer.
Below, ``a`` and ``b`` are block row 0 or 1, ``j`` is any block row, and ``t`` counts variables.
"""

from typing import Any, TypeAlias

import numpy as np

from search_core.bits import load, store
from search_core.code import Code
from search_core.jit import inline, kernel

MOST_ROWS, MOST_COLUMNS, MOST_LIFT, MOST_WEIGHT = 8, 32, 2048, 128
_SPAN = 2 * MOST_LIFT + 80  # The padding keeps the rows of a table out of each other's cache sets.
QUEUE = 24
UNLIMITED = 2 * MOST_WEIGHT
_DEPTH = MOST_WEIGHT + 2

State: TypeAlias = Any
Rows: TypeAlias = tuple[int, ...]
"""J zeros. numba knows the length of a tuple, and so unrolls the loops over the rows."""

_LAYOUT = np.dtype(
    [
        # The question. A width below the weight makes the walk a screen and no proof: it then
        # follows only paths with at most that many odd checks in each row.
        *((name, "i8") for name in ("L", "P", "weight", "width")),
        ("screen_nodes", "i8"),  # A screen gives up after this many nodes. A proof leaves it 0.
        ("E", "u4", (MOST_ROWS, MOST_COLUMNS)),
        ("partners", "u4", (2, MOST_COLUMNS)),  # [a, l] Who may share a check of row a with l.
        ("fixed", "i8"),  # At this many depths, take only the branch that the prefix names.
        ("prefix", "i8", (_DEPTH,)),
        ("rng", "i8", (1,)),
        ("descents", "i8"),  # 1, or the number of random descents for an estimate.
        # The tally. Knuth's estimate of the nodes adds up the products of the branch counts.
        ("nodes", "i8"),
        ("fanout", "f8"),
        ("estimate", "f8"),
        # Look-ahead. An index P + d stands for a distance d between two checks.
        ("step", "u4", (2, MOST_ROWS, MOST_COLUMNS)),  # [a, j, l] E[j][l] - E[a][l].
        ("twins", "i8"),  # The columns on a 4-cycle through row 2.
        ("reach", "u4", (2, _SPAN)),  # [a, P+d] Columns whose successor can hit row 2 at d.
        ("meet", "u4", (2, 2, _SPAN)),  # [a, b, P+d] Columns that an end at d can hit in row 2.
        ("closing", "u4", (2, 2, _SPAN)),  # [a, b, P+d] Columns that arrive at the end at d.
        # The partial word.
        ("odd", "u1", (MOST_ROWS, _SPAN)),  # [j, s] Stored twice over, to spare a reduction.
        ("used", "u4", (2, _SPAN)),  # [a, s] The columns chosen at each check.
        ("count", "i8", (MOST_ROWS,)),  # [j] The number of odd checks.
        ("column", "u4", (_DEPTH,)),
        ("trail", "u4", (MOST_ROWS, _DEPTH)),  # [j, t] The checks of each variable.
        # The stack: the columns still to try at the near end (row, check), and the far end
        # (row, check, the column that reached it).
        ("todo", "u4", (_DEPTH,)),
        ("near", "u4", (_DEPTH, 2)),
        ("far", "u4", (_DEPTH, 4)),
        ("queue", "u4", (QUEUE, 4)),  # Checks within reach of an end, in the same form.
    ],
    align=True,
)


def fits(code: Code, weight: int) -> bool:
    """Whether the walk can search this code through this weight."""
    small = code.L <= MOST_COLUMNS and code.P <= MOST_LIFT and weight <= MOST_WEIGHT
    return code.is_full and 2 <= code.J <= MOST_ROWS and small


def new_state(L: int, P: int, weight: int) -> State:
    """A record for one complete descent. A walk leaves it fit to be used again."""
    w = np.zeros(1, _LAYOUT)[0]
    w["L"], w["P"], w["weight"], w["width"], w["descents"] = L, P, weight, UNLIMITED, 1
    return w


@inline
def wrap(s: int, P: int) -> int:
    """s mod P, for 0 <= s < 2P."""
    return s - P if s >= P else s


@inline
def mark_tables(w: State, rows: Rows) -> None:
    """Fill the look-ahead tables from ``E`` and ``partners``."""
    P = w.P
    for a in range(2):
        for j in range(len(rows)):
            for l in range(w.L):
                store(w.step, (a, j, l), wrap(load(w.E, (j, l)) + P - load(w.E, (a, l)), P))
        for d in range(2 * P):
            store(w.reach, (a, d), 0)
            for b in range(2):
                store(w.meet, (a, b, d), 0)
                store(w.closing, (a, b, d), 0)
    for a in range(2):
        for l in range(w.L):
            across = load(w.step, (a, 1 - a, l))
            for d in (across, across + P):
                store(w.closing, (a, 1 - a, d), load(w.closing, (a, 1 - a, d)) | 1 << l)
            for m in range(w.L):
                bit = (load(w.partners, (1 - a, l)) >> m & 1) << l
                d = wrap(across + load(w.step, (1 - a, 2, m)), P)
                store(w.reach, (a, d), load(w.reach, (a, d)) | bit)
                store(w.reach, (a, d + P), load(w.reach, (a, d)))
                for b in range(2):
                    d = wrap(load(w.step, (a, 2, l)) + P - load(w.step, (b, 2, m)), P)
                    store(w.meet, (a, b, d), load(w.meet, (a, b, d)) | (m != l) << l)
                    store(w.meet, (a, b, d + P), load(w.meet, (a, b, d)))
    w.twins = load(w.meet, (0, 0, 0)) | load(w.meet, (1, 1, 0))


@kernel
def allow_all(w: State) -> None:
    """Let every column share a check with every other."""
    for a in range(2):
        for l in range(w.L):
            store(w.partners, (a, l), (1 << w.L) - 1 - (1 << l))


@kernel
def bar_pair(w: State, row: int, first: int, second: int) -> None:
    """Note that no word still sought has these two columns at one check of this row."""
    if row >= 2:
        return
    for l, m in ((first, second), (second, first)):
        store(w.partners, (row, l), load(w.partners, (row, l)) & ~(1 << m))
    for l in range(w.L):
        # A column with no partner left in some row is in no word still sought.
        if load(w.partners, (0, l)) == 0 or load(w.partners, (1, l)) == 0:
            for a in range(2):
                store(w.partners, (a, l), 0)
                for m in range(w.L):
                    store(w.partners, (a, m), load(w.partners, (a, m)) & ~(1 << l))
