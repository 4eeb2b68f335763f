"""Covering every way to spread a weight over the block columns by a few boxes.

A *box* bounds the weights of some block columns, the light ones, and leaves the others free. The
information-set and join methods each search a box completely. So if every vector of column weights
with a sum up to W lies in a box, or in the image of a box under an automorphism, searching the
boxes settles W. Such a vector lies in the box that is given by its own g lightest entries.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from search_core.code import Array
from search_core.proofs.plan import NotApplicable

FREE = 15
"""In a box, a column with no bound. In a case, a column of any weight."""
MOST_COLUMNS = 12
_MOST_CASES = 400_000

Box = tuple[int, ...]
Profile = tuple[int, ...]
"""The bounds of a box on its light columns, in rising order."""


def _profiles(light: int, heavy: int, weight: int) -> Iterator[tuple[Profile, int]]:
    """The g lightest entries of a vector, and how many more are forced to tie with the last.

    The others are at least as heavy as the last. Each unit of weight to spare can lift one of them
    out of the tie, which only takes away a choice of box, so as many as possible are lifted.
    """
    for top in range(weight // (heavy + 1) + 1):
        for lower in itertools.combinations_with_replacement(range(top + 1), light - 1):
            spare = weight - sum(lower) - top * (heavy + 1)
            # With weight left after lifting them all, a heavier profile has this one inside it.
            if spare >= 0 and not (spare > heavy and lower and lower[0] < top):
                yield (*lower, top), heavy - min(spare, heavy)


def _arrangements(entries: tuple[int, ...]) -> Array:
    """Every distinct order of the entries, one to a row."""
    rows = np.full((1, len(entries)), -1)
    for value, times in Counter(entries).items():
        empty = np.nonzero(rows < 0)[1].reshape(len(rows), -1)
        choices = np.array(list(itertools.combinations(range(empty.shape[1]), times)))
        rows = np.repeat(rows, len(choices), axis=0)
        np.put_along_axis(rows, empty[:, choices].reshape(len(rows), times), value, axis=1)
    return rows


def _pack(vectors: Array) -> Array:
    """Five bits for each entry: four for its value, and a guard for `_holds`."""
    return np.asarray(vectors @ (1 << 5 * np.arange(vectors.shape[-1])))


_GUARDS = int(_pack(np.full(MOST_COLUMNS, 16)))


def _holds(boxes: Array, cases: Array) -> Array:
    """For each packed case, whether some packed box on the last axis has it inside."""
    return np.asarray((((boxes | _GUARDS)[..., None] - cases) & _GUARDS == _GUARDS).any(axis=-2))


def _greedy(cases: Array, profile: Profile, floor: int, group: Array) -> list[Array]:
    """Boxes that hold the cases: each case's own, with its bounds raised to ``floor``.

    Where columns tie, take those that make the box and its images hold the most cases.
    """
    boxes, packed = [], _pack(cases)
    while len(cases):
        tied = np.flatnonzero(cases[0] == profile[-1])
        freed = list(itertools.combinations(tied, len(tied) - profile.count(profile[-1])))
        options = np.tile(np.maximum(cases[0], floor), (len(freed), 1))
        np.put_along_axis(options, np.array(freed, np.int64), FREE, axis=1)
        held = _holds(_pack(options[:, group]), packed)
        best = held.sum(axis=1).argmax()
        boxes.append(options[best])
        cases, packed = cases[~held[best]], packed[~held[best]]
    return boxes


def profile_of(box: Box) -> Profile:
    """The bounds on the light columns, in rising order."""
    return tuple(sorted(bound for bound in box if bound != FREE))


def cover(
    L: int, light: int, weight: int, group: set[tuple[int, ...]], cost: Callable[[Profile], float]
) -> list[Box]:
    """Boxes on ``light`` of L columns that cover every vector with a sum up to ``weight``.

    ``group`` is a set of column permutations that come from automorphisms, with the identity.
    ``cost`` gives the seconds that a box takes.
    """
    heavy = L - light
    if L > MOST_COLUMNS or not 0 < light <= L or weight // (heavy + 1) >= FREE:
        raise NotApplicable(f"it takes J < L <= {MOST_COLUMNS}, and a weight below {FREE} a column")
    kinds = [
        (profile, (*profile, *[profile[-1]] * ties, *[FREE] * (heavy - ties)))
        for profile, ties in itertools.islice(_profiles(light, heavy, weight), 5000)
    ]
    orders = (math.prod(map(math.factorial, Counter(case).values())) for _, case in kinds)
    if len(kinds) == 5000 or sum(math.factorial(L) // same for same in orders) > _MOST_CASES:
        raise NotApplicable("the weight can be spread over the block columns in too many ways")
    permutations = np.array(sorted(group))
    boxes: list[Box] = []
    images = np.empty(0, np.int64)
    for profile, case in sorted(kinds, key=lambda kind: (-sum(kind[0]), kind[0])):
        cases = _arrangements(case)
        cases = cases[~_holds(images, _pack(cases))]
        chosen = _greedy(cases, profile, 0, permutations)
        floor = min((bound for bound in profile if bound > profile[0]), default=0)
        if floor and chosen and len(chosen) * cost(profile) > 0.2:
            # A few larger boxes may be cheaper than the many that they hold.
            merged = _greedy(cases, profile, floor, permutations)
            larger = tuple(max(bound, floor) for bound in profile)
            if len(merged) * cost(larger) < len(chosen) * cost(profile):
                chosen = merged
        if chosen:
            boxes += [tuple(box.tolist()) for box in chosen]
            images = np.union1d(images, _pack(np.array(chosen)[:, permutations]))
    return boxes
