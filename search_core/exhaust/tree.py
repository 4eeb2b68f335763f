"""Growing a root triple into arrays, one column at a time.

Among the triples of an array, take one of least rank. An equivalence sends it to the root of its
class, and the other columns can then be sorted. So it is enough to extend each root by points in
increasing order, repeats allowed, without ever forming a triple of lower rank.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from search_core.bits import is_raised, load, store
from search_core.code import Array
from search_core.exhaust.multiples import close_up, keep_by_multiples, multiples_table
from search_core.exhaust.peel import MOST_ROUNDS, Peeler, new_peeler, peels_lightly
from search_core.exhaust.sieve import extends_lightly, sieve_older_columns, solve
from search_core.exhaust.sieve_state import Sieve, new_sieve
from search_core.exhaust.triples import Triples
from search_core.jit import inline, kernel
from search_core.proofs.walk_state import Rows
from search_core.tasks import raise_if_stopped

DEPTH, WORK = range(2)
_UNLISTED = -1


class Tree(NamedTuple):
    """The state of a search. At depth k, k columns are chosen."""

    rows: Rows
    triples: Triples
    sieve: Sieve
    multiples: Array
    peeler: Peeler
    E: Array
    """The sub-array being screened."""
    chosen: Array
    """[l] The point in each column."""
    seen_from: Array
    """[l, a] The point a minus the point in column l."""
    options: Array
    """[k, i] The points that may be column k, in increasing order."""
    counts: Array
    """[k] How many options there are, once they are listed."""
    tried: Array
    """[k] How many of them have been dealt with."""
    state: Array
    """The depth, and the number of sub-arrays screened."""


def new_tree(triples: Triples, L: int, P: int, target: int) -> Tree:
    """Work space for one thread."""
    J, size = triples.points.shape
    space = [np.zeros(shape, np.int64) for shape in ((J, L), L, (L, size), (L, size), L, L, 2)]
    screens = new_sieve(J, P, target), multiples_table(J, P, target), new_peeler(P, target)
    return Tree((0,) * J, triples, *screens, *space)


@inline
def _translate(tree: Tree, l: int) -> None:
    """Fill in row l of ``seen_from``, one digit at a time."""
    P, points, seen = tree.peeler.P, tree.triples.points, tree.seen_from
    seen[l, 0], size = 0, 1
    for j in range(1, len(points)):
        for digit in range(P - 1, -1, -1):
            moved = (digit - points[j, tree.chosen[l]]) % P
            for low in range(size):
                seen[l, digit * size + low] = moved * size + seen[l, low]
        size *= P


@inline
def _keep_by_rank(tree: Tree, k: int, start: int) -> int:
    """Carry over to depth k the options from ``start`` on that suit the newest column."""
    rank = tree.triples.rank
    least = rank[tree.chosen[1], tree.chosen[2]]
    options, count = tree.options[k], tree.counts[k - 1] - start
    for i in range(count):
        store(options, i, load(tree.options, (k - 1, start + i)))
    for l in range(k - 1):
        seen = tree.seen_from[l]
        ranks = rank[seen[tree.chosen[k - 1]]]
        for i in range(count):
            point = load(tree.options, (k - 1, start + i))
            # An array with a triple of lower rank is dead, or is reached from another root.
            lower = load(ranks, load(seen, point)) < least
            store(options, i, load(options, i) | -lower)
    return close_up(options, count)


@inline
def _write_columns(tree: Tree, k: int, point: int) -> None:
    """Put in E the sub-array of this point and the k chosen ones, newest first."""
    E, points = tree.E, tree.triples.points
    for j in range(len(E)):
        E[j, 0] = points[j, point]
        for l in range(k):
            E[j, k - l] = points[j, tree.chosen[l]]


@kernel
def _keep_by_sieve(tree: Tree, count: int, stop: Array) -> int:
    """With J columns chosen, drop the options that carry the light block of a light word."""
    sieve, rows, J = tree.sieve, tree.rows, len(tree.rows)
    _write_columns(tree, J - 1, tree.chosen[J - 1])
    if solve(sieve, rows, tree.E):
        return 0
    points, options, kept = tree.triples.points, tree.options[J, :count], 0
    for i in range(keep_by_multiples(sieve, rows, tree.multiples, points, options)):
        point = load(options, i)
        if not (is_raised(stop) or extends_lightly(sieve, rows, points, point)):
            store(options, kept, point)
            kept += 1
    return kept


@kernel
def _list_options(tree: Tree, k: int, stop: Array) -> None:
    """Narrow the options of depth k - 1, from the newest column on, to those of depth k."""
    E, rows, sieve = tree.E, tree.rows, tree.sieve
    count = _keep_by_rank(tree, k, tree.tried[k - 1] - 1 if k > 3 else 0)
    tree.state[WORK] += count
    # A word of a sub-array is a word of every array that contains it.
    if count and k == len(rows) and sieve.pattern_count:
        count = _keep_by_sieve(tree, count, stop)
    # Most small sub-arrays are good, so effort is wasted on them. A large one that passes is dear.
    rounds = 2 if k <= len(rows) and k + 1 < len(tree.chosen) else MOST_ROUNDS
    for i in range(count):
        if is_raised(stop):
            break
        _write_columns(tree, k, tree.options[k, i])
        if sieve.pattern_count and k + 1 == len(rows):
            light = solve(sieve, rows, E)
        elif sieve.pattern_count and k == len(rows):
            light = sieve_older_columns(sieve, rows, E)
        else:
            light = peels_lightly(tree.peeler, rows, E, k + 1, rounds)
        tree.options[k, i] |= -light
    tree.counts[k], tree.tried[k] = close_up(tree.options[k], count), 0


@kernel
def _plant(tree: Tree) -> None:
    """Start at the root in ``chosen``. Any point that suits its first two columns is an option."""
    k = tree.state[DEPTH]
    for l in range(k):
        _translate(tree, l)
    for point in range(tree.options.shape[1]):
        tree.options[1, point] = point
    tree.counts[1] = tree.options.shape[1]
    tree.counts[2], tree.counts[3] = _keep_by_rank(tree, k - 1, k - 3), _UNLISTED


@kernel
def _advance(tree: Tree, part: int, parts: int, stop: Array) -> bool:
    """Go on to the next array that passes every screen. False if there is no other."""
    L, k = len(tree.chosen), tree.state[DEPTH]
    while k >= 3 and not is_raised(stop):
        if tree.counts[k] == _UNLISTED:
            _list_options(tree, k, stop)
        if tree.tried[k] == tree.counts[k]:
            k -= 1
            continue
        tree.chosen[k] = tree.options[k, tree.tried[k]]
        tree.tried[k] += 1
        if k == 3 and tree.chosen[k] % parts != part:
            continue  # Another shard has this fourth column.
        if k + 1 == L:
            tree.state[DEPTH] = k
            return True
        if k + 2 < L:
            _translate(tree, k)
        k += 1
        tree.counts[k] = _UNLISTED
    return False


def survivors(tree: Tree, root: int, part: int, parts: int, stop: Array) -> Iterator[Array]:
    """The arrays under a root that pass the screens, with a fourth point ``part`` mod ``parts``."""
    tree.chosen[1:3] = divmod(root, len(tree.triples.rank))
    if len(tree.chosen) == 3:
        tree.state[WORK] += 1
        yield tree.triples.points[:, tree.chosen]
        return
    tree.state[DEPTH] = 3
    _plant(tree)
    while _advance(tree, part, parts, stop):
        yield tree.triples.points[:, tree.chosen]
    raise_if_stopped(stop)
