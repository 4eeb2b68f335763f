"""Completing a pattern on the light block columns to codewords, by a linear solve.

A pattern extends to no codeword, or to 2^x of them, where x is the dimension of the words that
vanish on the light columns. Those words are constant on *classes* of heavy positions (for a full
array at prime P, the blocks), so a completion differs from the solver's by complementing classes.
A *probe* is up to 32 positions of one class. If the solver's completion has c ones in a probe of
size s, every completion has at least min(c, s - c) there. That rejects nearly every pattern
without a look at its 2^x completions.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from search_core.bits import is_raised, load, lowest_bit, popcount, store
from search_core.code import Array, Code
from search_core.elimination import pack_rows, solve_for
from search_core.jit import kernel
from search_core.proofs.patterns import PatternList, add_images
from search_core.proofs.plan import NotApplicable

MOST_LENGTH, MOST_VANISHING = 4096, 30
RIGID = 64
"""The size given to a probe that no vanishing word touches: min(c, 64 - c) is c."""
_TABLES = 16  # Tuples of tables are padded to this length, as each length is compiled anew.


@kernel
def _keep_hopeful(
    tables: tuple[Array, ...],
    atoms: Array,
    maps: Array,
    sizes: Array,
    weight: int,
    numbers: Array,
    images: Array,
    bounds: Array,
) -> int:
    """Move the patterns whose probes weigh at most ``weight`` to the front, and count them.

    A row of ``atoms`` has its list, slot and stride. Row 0 of ``bounds`` starts at zero, and row 1
    takes the patterns' weights once they have been counted.
    """
    count: int = numbers.shape[1]
    for m in range(len(maps)):
        for i in range(count):
            store(images, i, 0)
        for a in range(len(atoms)):
            its_numbers, values = numbers[atoms[a, 0]][:count], maps[m][atoms[a, 1]]
            add_images(tables[a], atoms[a, 2], its_numbers, values, images, bounds[min(m, 1)])
        kept, low_size, high_size = 0, sizes[2 * m], sizes[2 * m + 1]
        for i in range(count):
            image = load(images, i)
            low, high = popcount(image & 0xFFFFFFFF), popcount(image >> 32 << 32)
            bound = load(bounds, (0, i)) + min(low, low_size - low) + min(high, high_size - high)
            store(bounds, (0, kept), bound)
            for row in range(len(numbers)):
                store(numbers, (row, kept), load(numbers, (row, i)))
            kept += bound <= weight
        count = kept
    return count


@kernel
def _weigh_completions(
    patterns: Array,
    vectors: Array,
    vanishing: Array,
    columns: Array,
    word: Array,
    out: Array,
    stop: Array,
) -> None:
    """Write each nonzero completion that is light enough.

    A row of ``vectors`` has the heavy positions, then the leftover checks. ``columns`` has the
    column of H for each light position, then for each heavy one.
    """
    found, light, words = 0, len(vectors), vanishing.shape[1]
    for i in range(len(patterns)):
        ones = leftover = 0
        for w in range(len(word)):
            value = 0
            for at in range(patterns.shape[1]):
                if patterns[i, at] >= 0:
                    value ^= load(vectors, (patterns[i, at], w))
            store(word, w, value)
            leftover |= value if w >= words else 0
        for at in range(patterns.shape[1]):
            ones += patterns[i, at] >= 0
        for step in range(0 if leftover else 1 << len(vanishing)):
            weight = ones
            for w in range(words):
                if step:
                    store(word, w, load(word, w) ^ load(vanishing, (lowest_bit(step), w)))
                weight += popcount(load(word, w))
            if 0 < weight <= out.shape[1]:
                for at in range(patterns.shape[1]):
                    if patterns[i, at] >= 0:
                        weight -= 1
                        out[found, weight] = columns[patterns[i, at]]
                for at in range(64 * words):
                    if word[at >> 6] >> (at & 63) & 1:
                        weight -= 1
                        out[found, weight] = columns[light + at]
                found += 1
            if found == len(out) or is_raised(stop):
                return


def linear_map(bits: Array, P: int) -> Array:
    """From rows of bits, one for each light position, to 64-bit maps for `PatternList.images`."""
    words = pack_rows(bits)
    maps = np.zeros((words.shape[1], len(bits) // P, P + 1), np.int64)
    maps[:, :, :P] = words.T.reshape(words.shape[1], len(bits) // P, P)
    return maps


@lru_cache(maxsize=128)
def _least_weight(size: int, rigid: bool) -> tuple[float, float]:
    """The mean and variance of a probe's bound on a random vector."""
    odds = [
        (c if rigid else min(c, size - c), math.comb(size, c) / 2**size) for c in range(size + 1)
    ]
    mean = sum(c * p for c, p in odds)
    return mean, sum((c - mean) ** 2 * p for c, p in odds)


class Completion:
    """The solver for one set of light block columns."""

    def __init__(self, code: Code, light: tuple[int, ...]) -> None:
        blocks = np.arange(code.n).reshape(code.L, code.P)
        heavy = blocks[[l for l in range(code.L) if l not in light]].ravel()
        solution, self.leftover, vanishing = solve_for(code, heavy)
        if len(vanishing) > MOST_VANISHING:
            raise NotApplicable(f"2^{len(vanishing)} words vanish on the block columns {light}")
        self.P, self.completions = code.P, 1 << len(vanishing)
        self._columns = np.concatenate([blocks[list(light)].ravel(), heavy])
        self._vanishing = pack_rows(vanishing)
        self._vectors = np.hstack([pack_rows(solution), pack_rows(self.leftover)])

        classes: dict[int, list[int]] = {}
        for position, kind in enumerate(((1 << np.arange(len(vanishing))) @ vanishing).tolist()):
            classes.setdefault(kind, []).append(position)
        probes = [
            (c[at : at + 32], kind == 0)
            for kind, c in classes.items()
            for at in range(0, len(c), 32)
        ]
        probes.sort(key=lambda probe: -_least_weight(len(probe[0]), probe[1])[0])
        probes += [([], True)] * (-len(probes) % 6 if probes else 6)
        bits = np.zeros((len(solution), len(probes), 32), np.uint8)
        for i, (positions, _) in enumerate(probes):
            bits[:, i, : len(positions)] = solution[:, positions]
        self.probe_maps = linear_map(bits.reshape(len(solution), -1), code.P)
        """Two probes to a map, strongest first."""
        self.probe_sizes = np.array([RIGID if rigid else len(p) for p, rigid in probes])
        self._moments = np.cumsum([_least_weight(len(p), rigid) for p, rigid in probes], axis=0)

    def pass_rate(self, probes: int, budget: int) -> float:
        """About the share of random patterns whose first probes stay within the budget."""
        mean, variance = self._moments[min(probes, len(self._moments)) - 1]
        return math.erfc((mean - budget - 0.5) / math.sqrt(4 * variance + 1e-9)) / 2

    def seconds_each(self, budget: int) -> float:
        """The mean time that `finish` spends on the completions of a random pattern."""
        return self.pass_rate(len(self.probe_sizes), budget) * (3e-7 + 4e-9 * self.completions)

    def finish(self, lists: Sequence[PatternList], numbers: Array, out: Array, stop: Array) -> None:
        """Append to ``out`` the light completions of patterns, each a sum of one from each list.

        Column i of ``numbers`` holds the i-th pattern's number in each list. It is overwritten.
        """
        factors = [(row, *factor) for row, its in enumerate(lists) for factor in its.factors]
        atoms = np.array([(row, slot, stride) for row, slot, _, stride in factors])
        tables = [table for _, _, table, _ in factors]
        tables += tables[:1] * (-len(tables) % _TABLES)
        probes = (tuple(tables), atoms, self.probe_maps, self.probe_sizes, out.shape[1])
        images, bounds = np.empty_like(numbers[0]), np.zeros((2, numbers.shape[1]), np.int32)
        numbers = numbers[:, : _keep_hopeful(*probes, numbers, images, bounds)]
        if not numbers.size:
            return
        parts = [
            p for its, row in zip(lists, numbers, strict=True) for p in its.positions(row, self.P)
        ]
        ones = np.sort(np.hstack(parts), axis=1)
        # Atoms on one column may overlap. Every pattern is also a sum of atoms that do not.
        ones = ones[~((ones[:, 1:] == ones[:, :-1]) & (ones[:, 1:] >= 0)).any(axis=1)]
        room, word = out[np.count_nonzero(out[:, 0] >= 0) :], np.empty_like(self._vectors[0])
        if len(room):
            _weigh_completions(
                ones, self._vectors, self._vanishing, self._columns, word, room, stop
            )


@lru_cache(maxsize=256)
def completion_for(code: Code, light: tuple[int, ...]) -> Completion:
    """The solver for these light columns, in rising order."""
    if max(code.n, code.m) > MOST_LENGTH:
        raise NotApplicable(f"it takes H up to {MOST_LENGTH} x {MOST_LENGTH}")
    return Completion(code, light)
