"""The classes of column triples, ranked.

With row 0 made zero, a column is a *point* of Z_P^(J-1), numbered by its digits in base P. Row
offsets translate all points alike, so a triple of columns is ``(0, a, b)``.
"""

import itertools
import threading
from typing import NamedTuple

import numpy as np

from search_core.code import Array
from search_core.exhaust.peel import Peeler, new_peeler, peels_lightly
from search_core.jit import inline, kernel
from search_core.symmetry import units
from search_core.tasks import raise_if_stopped

DEAD = 0
"""The rank of a triple that lies in no array which reaches the target."""
_UNSEEN = 2**16 - 1


class Triples(NamedTuple):
    """What every shard of a lift shares."""

    points: Array
    """[j, a] The exponent of point a in row j."""
    rank: Array
    """[a, b] The same for equivalent triples. Classes beyond the 65,534th share the last rank."""
    roots: Array
    """``a * len(rank) + b`` for one triple of each class that is not `DEAD`."""


def _determinant_weight(E: Array, P: int) -> int:
    """The number of terms that do not cancel in the determinant of a 3 x 3 array."""
    top, middle, bottom = E.tolist()
    terms = 0
    for a, b, c in itertools.permutations(range(3)):
        terms ^= 1 << (top[a] + middle[b] + bottom[c]) % P
    return terms.bit_count()


def _is_dead(E: Array, P: int, target: int, peeler: Peeler) -> bool:
    # For J = 3, a nonzero determinant is a block of the cofactor word with any fourth column, and
    # the other blocks have at most 6 ones each. If it is zero, smaller minors give a word of weight
    # at most 6.
    if len(E) == 3 and 18 + _determinant_weight(E, P) < target:
        return True
    # A word of a sub-array is a word of the array.
    return peels_lightly(peeler, (0,) * len(E), E, 3, 4)


@inline
def _image(points: Array, order: Array, scaled: Array, base: int, a: int) -> int:
    """The point a, seen from the point ``base``, with the rows in this order and a multiplier.

    ``scaled[x]`` is x times the multiplier mod P, for x below 4P.
    """
    P = len(scaled) // 4
    top = points[order[0], a] - points[order[0], base]
    image = 0
    for j in range(len(order) - 1, 0, -1):
        image = image * P + scaled[2 * P + points[order[j], a] - points[order[j], base] - top]
    return image


@kernel
def _rank_class(
    points: Array, rank: Array, orders: Array, products: Array, triple: int, value: int
) -> int:
    """Give this rank to every triple equivalent to this one, and find the next that has none."""
    a, b = divmod(triple, len(rank))
    for base, one, other in ((0, a, b), (a, b, 0), (b, 0, a)):
        for order in range(len(orders)):
            for unit in range(len(products)):
                x = _image(points, orders[order], products[unit], base, one)
                y = _image(points, orders[order], products[unit], base, other)
                rank[x, y] = rank[y, x] = value
    while a < len(rank) and rank[a, b] != _UNSEEN:
        a, b = (a, b + 1) if b + 1 < len(rank) else (a + 1, 0)
    return a * len(rank) + b


def _build(J: int, P: int, target: int, stop: Array) -> Triples:
    size = P ** (J - 1)
    points = np.zeros((J, size), np.int64)
    points[1:] = np.arange(size) // P ** np.arange(J - 1)[:, None] % P
    rank = np.full((size, size), _UNSEEN, np.uint16)
    orders = np.array(list(itertools.permutations(range(J))), np.int64)
    products = np.multiply.outer(units(P), np.arange(4 * P)) % P
    peeler, roots, triple = new_peeler(P, target), [], 0
    while triple < rank.size:
        raise_if_stopped(stop)
        value = DEAD
        if not _is_dead(points.take((0, *divmod(triple, size)), axis=1), P, target, peeler):
            roots.append(triple)
            value = min(len(roots), _UNSEEN - 1)
        triple = _rank_class(points, rank, orders, products, triple, value)
    return Triples(points, rank, np.array(roots, np.int64))


_lock = threading.Lock()
_latest: dict[tuple[int, int, int], Triples] = {}


def ranked_triples(J: int, P: int, target: int, stop: Array) -> Triples:
    """The table for a lift. One thread builds it, and a process keeps the latest one only."""
    with _lock:
        if (J, P, target) not in _latest:
            raise_if_stopped(stop)
            _latest.clear()
            _latest[J, P, target] = _build(J, P, target, stop)
        return _latest[J, P, target]
