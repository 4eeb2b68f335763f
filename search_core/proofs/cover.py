"""Covering every way to spread a weight over the block columns by a few boxes.

A *box* bounds the weights of some block columns, the light ones, and leaves the others free. The
information-set and join methods each search a box completely. So if every vector of column weights
with a sum up to W lies in a box, or in the image of a box under an automorphism, searching the
boxes settles W. Such a vector lies in the box that is given by its own g lightest entries.
"""

import itertools
import math
import operator
from collections import Counter, defaultdict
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
    """For each packed case, whether some packed box has it inside."""
    held = np.zeros(len(cases), bool)
    for start in range(0, len(boxes), 64):
        guarded = boxes[start : start + 64, None] | _GUARDS
        held |= ((guarded - cases) & _GUARDS == _GUARDS).any(axis=0)
    return held


def _greedy(cases: Array, profile: Profile, floor: int, group: Array) -> Array:
    """Boxes that hold the cases: each case's own, with its bounds raised to ``floor``.

    Where columns tie, take those that make the box and its images hold the most cases.
    """
    tied = np.nonzero(cases == profile[-1])[1].reshape(len(cases), -1)
    spare = tied.shape[1] - profile.count(profile[-1])
    freed = np.array(list(itertools.combinations(range(tied.shape[1]), spare)), np.int64)
    options = np.repeat(np.maximum(cases, floor)[:, None], len(freed), axis=1)
    np.put_along_axis(options, tied[:, freed], FREE, axis=2)
    # An option is named by the least of its images, which all cost one search between them.
    names = np.min([_pack(options[:, :, permutation]) for permutation in group], axis=0).tolist()
    holds: dict[int, set[int]] = defaultdict(set)
    for case, its_names in enumerate(names):
        for name in its_names:
            holds[name].add(case)
    boxes, open_cases = [], set(range(len(cases)))
    for case, its_names in enumerate(names):
        if case in open_cases:
            gains = [len(holds[name] & open_cases) for name in its_names]
            best = gains.index(max(gains))
            boxes.append(options[case, best])
            open_cases -= holds[its_names[best]]
    return np.array(boxes)


def profile_of(box: Box) -> Profile:
    """The bounds on the light columns, in rising order."""
    return tuple(sorted(bound for bound in box if bound != FREE))


def _kinds(L: int, light: int, weight: int) -> list[tuple[Profile, Box, int]]:
    """Each profile, heaviest first, with one case of it and the number of that case's orders."""
    heavy = L - light
    if L > MOST_COLUMNS or not 0 < light <= L or weight // (heavy + 1) >= FREE:
        raise NotApplicable(f"it takes J < L <= {MOST_COLUMNS}, and a weight below {FREE} a column")
    kinds, cases = [], 0
    for profile, ties in _profiles(light, heavy, weight):
        case = (*profile, *[profile[-1]] * ties, *[FREE] * (heavy - ties))
        orders = math.factorial(L) // math.prod(map(math.factorial, Counter(case).values()))
        kinds.append((profile, case, orders))
        cases += orders
        if cases > _MOST_CASES:
            raise NotApplicable("the weight can be spread over the block columns in too many ways")
    return sorted(kinds, key=lambda kind: (-sum(kind[0]), kind[0]))


def rough_cost(
    L: int, light: int, weight: int, symmetries: int, cost: Callable[[Profile], float]
) -> float:
    """About what the boxes of `cover` would cost in all, without choosing them."""
    total = 0.0
    for profile, case, orders in _kinds(L, light, weight):
        choices = math.comb(case.count(profile[-1]), profile.count(profile[-1]))
        holds = math.comb(L - light, L - light - case.count(FREE)) if choices > 1 else 1
        total += orders / holds * cost(profile)
    return total / symmetries


def cover(
    L: int, light: int, weight: int, group: set[tuple[int, ...]], cost: Callable[[Profile], float]
) -> list[Box]:
    """Boxes on ``light`` of L columns that cover every vector with a sum up to ``weight``.

    ``group`` is a set of column permutations that come from automorphisms, with the identity.
    ``cost`` gives the seconds that a box takes.
    """
    permutations = np.array(sorted(group))
    boxes: list[Box] = []
    images: list[tuple[Profile, Array]] = []
    for profile, case, _ in _kinds(L, light, weight):
        cases = _arrangements(case)
        for larger, packed in images:
            if len(cases) and all(map(operator.ge, larger, profile)):
                cases = cases[~_holds(packed, _pack(cases))]
        if not len(cases):
            continue
        chosen = _greedy(cases, profile, 0, permutations)
        for floor in sorted({bound for bound in profile if bound > profile[0]}):
            if (seconds := len(chosen) * cost(profile_of(tuple(chosen[0].tolist())))) > 0.02:
                # A few larger boxes may be cheaper than the many that they hold.
                merged = _greedy(cases, profile, floor, permutations)
                if (
                    len(merged) < len(chosen)
                    and len(merged) * cost(tuple(max(w, floor) for w in profile)) < seconds
                ):
                    chosen = merged
        boxes += map(tuple, chosen.tolist())
        images.append((profile_of(boxes[-1]), np.unique(_pack(chosen[:, permutations]))))
    return boxes
