"""The join's cost model: how to deal a box to four lists, and which keys to match them by."""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from search_core.code import Array
from search_core.proofs.cover import Profile
from search_core.proofs.keys import MOST_BITS, Keys, schemes
from search_core.proofs.patterns import Atom

# Nanoseconds, fitted to the benchmark cases.
_PER_OUTER, _PER_HELD, _PER_STREAMED, _PER_MATCH, _PER_PATTERN = 1.6, 2.4, 1.2, 70.0, 14.0
_PER_KEY, _PER_BUCKET, _PER_BOX = 150.0, 6.0, 3e5
_CACHED_SUMS = 30_000


class Layout(NamedTuple):
    """The held side's outer and inner list, then the streamed side's. Slots follow the profile."""

    lists: tuple[tuple[Atom, ...], ...]
    slices: tuple[int, ...]
    """Into how many slices each list is cut to fit the memory cap."""
    keys: Keys
    extra_bits: int
    """Further key bits, all of whose values are searched: they make the sums of a key fewer."""
    room: int
    """How many sums are held at once."""


class Costed(NamedTuple):
    """A layout with its estimated seconds, matches, keys and patterns in memory."""

    layout: Layout
    seconds: float
    matches: float
    keys: int
    patterns: int


def _cuts(profile: Profile, count: int) -> Iterator[list[Atom]]:
    """The ways to cut this many columns in two atoms each, which lets the sides be even."""
    ways = [(slot, ones) for slot, w in enumerate(profile) for ones in range(1, w)]
    seen = set()
    for cuts in itertools.combinations(ways, count):
        compact = dict(cuts)
        shape = tuple(sorted((profile[slot], ones) for slot, ones in cuts))
        if len(compact) == count and shape not in seen:
            seen.add(shape)
            atoms = [Atom(slot, w - compact.get(slot, 0)) for slot, w in enumerate(profile) if w]
            yield atoms + [Atom(slot, ones, profile[slot] - ones) for slot, ones in cuts]


@lru_cache(maxsize=16)
def _deals(atoms: int) -> Array:
    """Ways to give each atom a list: all of them, or a fixed sample where they are too many."""
    numbers = np.arange(min(4**atoms, 4096)) * 2654435761 % 4**atoms
    return np.asarray(numbers[:, None] >> 2 * np.arange(atoms) & 3)


@lru_cache(maxsize=32)
def _key_options(P: int) -> tuple[list[tuple[Keys, int]], Array, Array]:
    """For each total of key bits: the scheme and its extra bits, 2^bits, and the keys searched."""
    options, counts = [], []
    for bits in range(MOST_BITS + 1):
        usable = [
            (count * 2 ** (bits - keys.bits), keys)
            for keys, count in schemes(P)
            if keys.bits <= bits
        ]
        count, keys = min(usable)
        options.append((keys, bits - keys.bits))
        counts.append(count)
    return options, 2.0 ** np.arange(MOST_BITS + 1), np.array(counts)


@lru_cache(maxsize=4096)
def best_layout(P: int, most: int, profile: Profile) -> Costed | None:
    """The cheapest layout whose lists are cut to at most ``most`` patterns, if there is one."""
    choices: list[list[Atom]] = []
    for count in range(3):
        if count < 2 or not choices or min(a.size(P) for a in map(max_atom, choices)) > most // 8:
            choices += [c for c in _cuts(profile, count) if all(a.size(P) <= most for a in c)]
    if not choices:
        return None
    dealt = [_deals(len(atoms)) for atoms in choices]
    sizes = np.concatenate(
        [
            np.where(
                deals[:, None] == np.arange(4)[:, None], [float(a.size(P)) for a in atoms], 1.0
            ).prod(axis=2)
            for atoms, deals in zip(choices, dealt, strict=True)
        ]
    )
    held, streamed = sizes[:, 0] * sizes[:, 1], sizes[:, 2] * sizes[:, 3]
    sensible = (sizes[:, 0] <= sizes[:, 1]) & (sizes[:, 2] <= sizes[:, 3]) & (held <= streamed)
    rough = np.where(sensible, 2 * held + streamed + 50 * sizes.sum(axis=1), math.inf)
    rows = np.argsort(rough, kind="stable")[:48]

    options, buckets, searched = _key_options(P)
    slices = np.ceil(sizes[rows] / most)
    a, b, c, d = (sizes[rows] / slices).T[:, :, None]
    sums = a * b / buckets
    slowdown = 1 + 1.5 * sums / (sums + 8 * _CACHED_SUMS)
    per_key = (_PER_HELD * sums + _PER_STREAMED * c * d / buckets) * slowdown + _PER_KEY
    per_key += _PER_OUTER * (a + c) * (1 + np.minimum(buckets, 2**19) / 2**18)
    per_key *= np.ceil(sums / most)
    matches = (
        searched * sums * c * d / buckets / np.clip(2.0 ** min(P - 1, 99) / buckets, 1, 2.0**32)
    )
    each = searched * per_key + _PER_MATCH * matches + _PER_PATTERN * (a + b + c + d)
    total = (each + _PER_BUCKET * buckets + _PER_BOX) * slices.prod(axis=1)[:, None]
    row, option = np.unravel_index(total.argmin(), total.shape)

    at = rows[row]
    for atoms, deals in zip(choices, dealt, strict=True):  # noqa: B007
        if at < len(deals):
            break
        at -= len(deals)
    lists = tuple(
        tuple(atom for atom, to in zip(atoms, deals[at], strict=True) if to == i) for i in range(4)
    )
    cut = tuple(int(count) for count in slices[row])
    room = int(min(1.25 * sums[row, option] + 256, most))
    return Costed(
        Layout(lists, cut, *options[option], room),
        float(total[row, option]) * 1e-9,
        float(matches[row, option]) * math.prod(cut),
        int(searched[option]),
        int((a + b + c + d)[row, 0] + room + buckets[option] / 2),
    )


def max_atom(atoms: list[Atom]) -> Atom:
    """The heaviest atom."""
    return max(atoms, key=lambda atom: atom.weight, default=Atom(0, 0))
