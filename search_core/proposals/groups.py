"""Groups of symmetries (row permutation, unit, row offsets), and the columns that they fix."""

import itertools
import math
import random
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from search_core.code import Array
from search_core.proposals.builder import MOST_ORDER, Symmetry
from search_core.symmetry import units

Group = tuple[Symmetry, ...]
"""All the elements, sorted, so the identity is first."""

_MOST_POINTS, _MOST_DRIFTS = 600, 256


def generated(generators: Iterable[Symmetry], J: int, P: int) -> Group | None:
    """The group that these generate, or None if it has more than `MOST_ORDER` elements."""
    generators = list(generators)
    elements = [(tuple(range(J)), 1, (0,) * J)]
    known, twisted = set(elements), any(any(offsets) for _, _, offsets in generators)
    for rows, unit, offsets in elements:
        for other_rows, other_unit, other_offsets in generators:
            moved = offsets
            if twisted:
                sums = [
                    other_unit * c + other_offsets[j] for j, c in zip(rows, offsets, strict=True)
                ]
                moved = tuple((c - sums[0]) % P for c in sums)
            product = (tuple([other_rows[j] for j in rows]), unit * other_unit % P, moved)
            if product not in known:
                if len(known) == MOST_ORDER:
                    return None
                known.add(product)
                elements.append(product)
    return tuple(sorted(elements))


@lru_cache(maxsize=4096)
def cycles(rows: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
    """The cycles of a permutation, fixed points included."""
    found: list[tuple[int, ...]] = []
    for start in range(len(rows)):
        cycle = [start]
        while rows[cycle[-1]] != start:
            cycle.append(rows[cycle[-1]])
        if start == min(cycle):
            found.append(tuple(cycle))
    return tuple(found)


@lru_cache(maxsize=4096)
def cycle_type(rows: tuple[int, ...]) -> tuple[int, ...]:
    """The lengths of the cycles, longest first."""
    return tuple(sorted(map(len, cycles(rows)), reverse=True))


def unit_order(unit: int, P: int) -> int:
    """The unit's order, or a number above `MOST_ORDER` if it is larger than that."""
    return next((m for m in range(1, MOST_ORDER + 1) if pow(unit, m, P) == 1), MOST_ORDER + 1)


def census(group: Group) -> tuple[tuple[tuple[int, ...], int], ...]:
    """Each element's cycle type and unit. Groups that differ by a renaming of rows share it."""
    return tuple(sorted((cycle_type(rows), unit) for rows, unit, _ in group))


@lru_cache(maxsize=8)
def permutations_by_type(J: int) -> dict[tuple[int, ...], list[tuple[int, ...]]]:
    """Up to a dozen permutations of each cycle type."""
    by_type: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    for rows in itertools.permutations(range(J)):
        by_type.setdefault(cycle_type(rows), []).append(rows)
    return {
        kind: every if len(every) <= 12 else [every[0], *random.Random(0).sample(every[1:], 11)]
        for kind, every in sorted(by_type.items())
    }


@lru_cache(maxsize=1024)
def _fixed_points(symmetry: Symmetry, P: int) -> Array:
    """Columns that the symmetry maps to themselves plus an offset c; a sample if they are many."""
    (rows, unit, offsets), rng = symmetry, np.random.RandomState(0)
    points, offset = np.zeros((P, len(rows)), np.int64), np.arange(P)
    for cycle in cycles(rows):
        # Going round the cycle, x -> unit * x + c + the row's offset must come back to x.
        starts = np.arange(P if cycle[0] else 1)
        power, total = pow(unit, len(cycle), P), sum(pow(unit, i, P) for i in range(len(cycle)))
        drift = sum(pow(unit, i, P) * offsets[j] for i, j in enumerate(reversed(cycle)))
        moved = (power - 1) * starts + total * offset[:, None] + drift
        which, start = np.nonzero(moved % P == 0)
        if len(which) > _MOST_POINTS:
            keep = rng.permutation(len(which))[:_MOST_POINTS]
            which, start = which[keep], start[keep]
        points, offset = points[which], offset[which]
        for j in cycle:
            points[:, j], start = start, (unit * start + offset + offsets[j]) % P
    return points.astype(np.int16)


def twists(rows: tuple[int, ...], unit: int, order: int, P: int) -> Iterator[Symmetry]:
    """The map of this order with row offsets that leave no column fixed, about one of each type.

    Moving the origin removes any other offsets. What stays is one *drift* for each cycle of rows,
    modulo gcd(unit^length - 1, P), and up to what a column offset adds to all of them.
    """
    if math.gcd(order, P) == 1:
        return
    J, lengths = len(rows), np.array([len(cycle) for cycle in cycles(rows)])
    moduli = np.array([math.gcd(pow(unit, int(n), P) - 1, P) for n in lengths])
    added = np.array([sum(pow(unit, i, P) for i in range(n)) for n in lengths])
    scales = np.array([*{u % order: u for u in units(P)}.values()])
    seen: set[tuple[int, ...]] = set()
    for turn in range(order):  # Applied `order` times, the map must be a column offset.
        choices = (
            np.flatnonzero((order * np.arange(m) - turn * a) % m == 0).tolist()
            for m, a in zip(moduli, added, strict=True)
        )
        for drifts in itertools.islice(itertools.product(*choices), _MOST_DRIFTS):
            if tuple(sorted((lengths * P + drifts).tolist())) in seen:
                continue
            likes = np.outer(scales, drifts)[:, None] + np.outer(np.arange(P), added)
            named = np.sort(lengths * P + likes % moduli).reshape(-1, len(lengths))
            seen.update(map(tuple, named.tolist()))
            last = {cycle[-1]: drift for cycle, drift in zip(cycles(rows), drifts, strict=True)}
            twist = (rows, unit, tuple((last.get(j, 0) - last.get(0, 0)) % P for j in range(J)))
            if any(drifts) and len(generated([twist], J, P) or ()) == order:
                yield twist


def special_points(group: Group, P: int) -> Array:
    """Columns whose orbits are shorter than the group."""
    J = len(group[0][0])
    fixed = [_fixed_points(symmetry, P) for symmetry in group[1:]]
    points = np.concatenate([np.zeros((1, J), np.int16), *fixed]).astype(np.int64)
    return np.asarray(points[np.unique(points @ (P + 1) ** np.arange(J), return_index=True)[1]])


def small_units(P: int) -> Iterator[int]:
    """The units that can be in a group of at most `MOST_ORDER` elements."""
    return (u for u in units(P) if unit_order(u, P) <= MOST_ORDER)
