"""Light words on any number of columns, at a few microseconds for each information set.

A round encodes by peeling. A check with one open variable determines it. When there is none, a
variable of a check with the fewest open ones is declared free. The free variables then huddle on
few checks, which a light word, being a union of cycles, is far likelier to miss than a random
information set. The round weighs the words that have one or two of the last free variables.
"""

from typing import Any, TypeAlias

import numpy as np

from search_core.bits import load, lowest_bit, popcount, store
from search_core.code import Array
from search_core.exhaust.bounds import MOST_COLUMNS, MOST_ROWS
from search_core.jit import inline, kernel
from search_core.proofs.walk_state import Rows, wrap

Peeler: TypeAlias = Any

MOST_ROUNDS = 200
_KEPT = 50
"""About how many free variables may be nonzero. A *form* is a set of them, as a bit mask."""
_LAYOUT = np.dtype(
    [
        *((name, "i8") for name in ("P", "target")),
        ("offsets", "u4", (MOST_ROUNDS, MOST_ROWS)),  # [round, j] Arbitrary, but always the same.
        ("E", "u4", (MOST_ROWS, MOST_COLUMNS)),  # The array, with this round's row offsets.
        ("open", "u4", (MOST_ROWS * 64,)),  # [64j + s] The columns still open at a check.
        ("sums", "i8", (MOST_ROWS * 64,)),  # [64j + s] The sum of the forms of the others.
        ("ready", "u4", (MOST_ROWS * 64 + 1,)),  # A queue of checks with one open variable.
        ("at_most", "i8", (MOST_COLUMNS + 1, 8)),  # [c, j] The checks with at most c open.
        ("variables", "u4", (MOST_COLUMNS * 64,)),  # [i] 64l + t, for those with a nonzero form.
        ("forms", "i8", ((MOST_COLUMNS + MOST_ROWS) * 64,)),  # [i] Their forms, until transposed.
    ],
    align=True,
)


def new_peeler(P: int, target: int) -> Peeler:
    """Work space for one thread."""
    p = np.zeros(1, _LAYOUT)[0]
    p["P"], p["target"] = P, target
    p["offsets"] = np.random.RandomState(0).randint(P, size=p["offsets"].shape)
    return p


@inline
def _start(p: Peeler, rows: Rows, E: Array, L: int, attempt: int) -> None:
    """Open every variable. Each attempt numbers the checks anew, and so breaks ties anew."""
    P, turn = p.P, attempt % len(rows)
    for j in range(len(rows)):
        offset = load(p.offsets, (attempt, j))
        for l in range(L):
            store(p.E, (j, l), wrap(load(E, (wrap(j + turn, len(rows)), l)) + offset, P))
            store(p.at_most, (l, j), 0)
        store(p.at_most, (L, j), (1 << P) - 1)
        for s in range(P):
            store(p.open, 64 * j + s, (1 << L) - 1)
            store(p.sums, 64 * j + s, 0)


@inline
def _fewest_open(p: Peeler, rows: Rows) -> int:
    count = 2
    while True:
        for j in range(len(rows)):
            checks = load(p.at_most, (count, j)) & ~load(p.at_most, (0, j))
            if checks:
                return 64 * j + lowest_bit(checks)
        count += 1


@inline
def _peel(p: Peeler, rows: Rows, L: int) -> int:
    """Give each variable a form. Returns how many are listed as nonzero."""
    P, head, tail, listed, left = p.P, 0, 0, 0, L * p.P
    free = min(0, _KEPT - (L - len(rows)) * P - len(rows))  # Free variables below 0 stay zero.
    while left:
        if head < tail:
            check = load(p.ready, head)
            form, head = load(p.sums, check), head + 1
            if load(p.open, check) == 0:
                continue
        else:
            check = _fewest_open(p, rows)
            form, free = 1 << free if 0 <= free < 63 else 0, free + 1
        l = lowest_bit(load(p.open, check))
        t = wrap((check & 63) + P - load(p.E, (check >> 6, l)), P)
        store(p.variables, listed, 64 * l + t)
        store(p.forms, listed, form)
        listed, left = listed + (form != 0), left - 1
        for j in range(len(rows)):
            s = wrap(t + load(p.E, (j, l)), P)
            still_open = load(p.open, 64 * j + s) ^ 1 << l
            count = popcount(still_open)
            store(p.open, 64 * j + s, still_open)
            store(p.sums, 64 * j + s, load(p.sums, 64 * j + s) ^ form)
            store(p.at_most, (count, j), load(p.at_most, (count, j)) | 1 << s)
            store(p.ready, tail, 64 * j + s)
            tail += count == 1
    return listed


@inline
def _satisfy_the_rest(p: Peeler, rows: Rows, listed: int) -> int:
    """Spend a free variable on each check that peeling left odd. Returns the end of the forms."""
    end = listed
    for j in range(len(rows)):
        for s in range(p.P):
            store(p.forms, end, load(p.sums, 64 * j + s))
            end += load(p.sums, 64 * j + s) != 0
    while end > listed:
        end -= 1
        relation = load(p.forms, end)
        spent = relation
        while spent & spent - 1:
            spent &= spent - 1
        for i in range(end):
            store(p.forms, i, load(p.forms, i) ^ relation & -(load(p.forms, i) & spent != 0))
    end = max(listed + 63 & -64, 192)
    for i in range(listed, end):
        store(p.forms, i, 0)
    return end


@inline
def _transpose(p: Peeler, start: int) -> None:
    """Mirror 64 forms, so that entry f tells which of their variables word f has."""
    half, mask = 32, (1 << 32) - 1
    for _ in range(6):
        for pair in range(32):
            i = start + pair + (pair & -half)
            swapped = (load(p.forms, i) >> half ^ load(p.forms, i + half)) & mask
            store(p.forms, i, load(p.forms, i) ^ swapped << half)
            store(p.forms, i + half, load(p.forms, i + half) ^ swapped)
        half >>= 1
        mask ^= mask << half


@kernel
def _is_light_word(p: Peeler, rows: Rows, end: int, f: int, g: int) -> bool:
    """Weigh the sum of words f and g, or word f alone if they are one, and check it against H."""
    weight = 0
    for j in range(len(rows)):
        odd = weight = 0
        for start in range(0, end, 64):
            ones = p.forms[start + f] ^ (p.forms[start + g] if g != f else 0)
            weight += popcount(ones)
            while ones:
                variable = load(p.variables, start + lowest_bit(ones))
                odd ^= 1 << wrap((variable & 63) + load(p.E, (j, variable >> 6)), p.P)
                ones ^= 1 << lowest_bit(ones)
        if odd or not 0 < weight < p.target:
            return False
    return True


@inline
def _weigh(p: Peeler, rows: Rows, end: int) -> bool:
    """Try each word, then each pair. Three machine words of a sum tell whether to look closer."""
    forms, target, words = p.forms, p.target, 0
    for f in range(64):
        weight = 0
        for start in range(0, end, 64):
            store(forms, start + words, load(forms, start + f))
            weight += popcount(load(forms, start + f))
        if 0 < weight < target and _is_light_word(p, rows, end, words, words):
            return True
        words += weight != 0
    for f in range(words - 1, 0, -1):
        a, b, c = load(forms, f), load(forms, 64 + f), load(forms, 128 + f)
        for g in range(f):
            weight = popcount(a ^ load(forms, g)) + popcount(b ^ load(forms, 64 + g))
            weight += popcount(c ^ load(forms, 128 + g))
            if weight < target and _is_light_word(p, rows, end, f, g):
                return True
    return False


@kernel
def peels_lightly(p: Peeler, rows: Rows, E: Array, L: int, rounds: int) -> bool:
    """True if it finds a light word on the first L >= 3 columns of E. False proves nothing."""
    for attempt in range(rounds):
        _start(p, rows, E, L, attempt)
        end = _satisfy_the_rest(p, rows, _peel(p, rows, L))
        for start in range(0, end, 64):
            _transpose(p, start)
        if _weigh(p, rows, end):
            return True
    return False
