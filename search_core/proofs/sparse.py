"""The support search on any sparse H: zero blocks, sums of circulants, or no structure at all."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from search_core.bits import is_raised, load, random_below, store
from search_core.code import Array, Code
from search_core.graph import tanner_graph
from search_core.jit import inline, kernel

_CHOSEN, _EDGE, _END, _BARS = range(4)


class Layers(NamedTuple):
    """Block rows that share no block column are merged into layers."""

    of_node: Array
    most: Array
    """For each layer, the most checks that one variable meets in it; last, the most in all."""


@lru_cache(maxsize=8)
def layers(code: Code) -> Layers:
    """Put each block row in the first layer that it does not overlap."""
    cells: list[dict[int, int]] = [{} for _ in range(code.J)]
    for j, l, _ in code.terms:
        cells[j][l] = cells[j].get(l, 0) + 1
    taken = [0] * code.L  # For each block column, the layers that meet it, as a bit mask.
    of_row, most = [], [0] * code.J
    for row in cells:
        busy = 0
        for l in row:
            busy |= taken[l]
        layer = (~busy & (busy + 1)).bit_length() - 1
        for l, terms in row.items():
            taken[l] |= 1 << layer
            most[layer] = max(most[layer], terms)
        of_row.append(layer)
    degree = np.diff(tanner_graph(code).start[: code.n + 1]).max()
    of_node = np.concatenate([np.zeros(code.n, np.int64), np.repeat(of_row, code.P)])
    return Layers(of_node, np.array([*most[: max(of_row) + 1], degree], np.int64))


@inline
def _bar(start: Array, neighbours: Array, free: Array, variable: int, change: int) -> None:
    """Bar a variable (change -1) or free it (+1). A check counts its free variables."""
    store(free, variable, load(free, variable) + change)
    for edge in range(load(start, variable), load(start, variable + 1)):
        check = load(neighbours, edge)
        store(free, check, load(free, check) + change)


@inline
def _flip(start: Array, neighbours: Array, layer: Array, odd: Array, count: Array, v: int) -> None:
    for edge in range(load(start, v), load(start, v + 1)):
        check = load(neighbours, edge)
        change = 1 - 2 * load(odd, check)
        store(odd, check, load(odd, check) + change)
        store(count, load(layer, check), load(count, load(layer, check)) + change)
        store(count, len(count) - 1, load(count, len(count) - 1) + change)


@kernel
def _search(
    start: Array,
    neighbours: Array,
    layer: Array,
    most: Array,
    root: int,
    prefix: Array,
    descents: int,
    free: Array,
    odd: Array,
    count: Array,
    frames: Array,
    barred: Array,
    rng: Array,
    out: Array,
    stop: Array,
) -> tuple[int, float]:
    """Depth first from the root. Returns the nodes, and Knuth's estimate from random prefixes."""
    weight = out.shape[1]
    nodes = found = bars = t = 0
    fanout, estimate, variable = 1.0, 0.0, root
    _bar(start, neighbours, free, root, -1)
    while found < len(out) and not is_raised(stop):
        if variable >= 0:
            nodes += 1
            frames[t, _CHOSEN] = variable
            _flip(start, neighbours, layer, odd, count, variable)
            t += 1
            edge = end = 0
            # Each variable still to come clears at most ``most`` odd checks of a layer.
            hopeful = True
            for i in range(len(count)):
                hopeful &= load(count, i) <= load(most, i) * (weight - t)
            if load(count, len(count) - 1) == 0:
                for i in range(t):
                    out[found, i] = frames[i, _CHOSEN]
                found += descents == 1
            elif hopeful:
                # Any odd check needs one more variable: take the one with the fewest choices.
                fewest = len(free)
                for i in range(t):
                    chosen = load(frames, (i, _CHOSEN))
                    for at in range(load(start, chosen), load(start, chosen + 1)):
                        check = load(neighbours, at)
                        if load(odd, check) and load(free, check) < fewest:
                            fewest = load(free, check)
                            edge, end = load(start, check), load(start, check + 1)
                frames[t, _BARS] = bars
                if t <= len(prefix):  # Pass over the branches before the one named, barring them.
                    skip = prefix[t - 1]
                    if skip < 0:
                        fanout *= fewest
                        estimate += fanout
                        skip = random_below(rng, fewest)
                    while edge < end and (skip or not load(free, load(neighbours, edge))):
                        if load(free, load(neighbours, edge)):
                            barred[bars] = load(neighbours, edge)
                            _bar(start, neighbours, free, barred[bars], -1)
                            bars, skip = bars + 1, skip - 1
                        edge += 1
                    end = min(end, edge + 1)
            if not hopeful or load(count, len(count) - 1) == 0:
                frames[t, _BARS] = bars
            frames[t, _EDGE], frames[t, _END] = edge, end
        edge, end = load(frames, (t, _EDGE)), load(frames, (t, _END))
        while edge < end and not load(free, load(neighbours, edge)):
            edge += 1
        if edge < end:
            # The variable stays barred in later branches: this one has all the words with it.
            variable = barred[bars] = load(neighbours, edge)
            _bar(start, neighbours, free, variable, -1)
            frames[t, _EDGE], bars = edge + 1, bars + 1
            continue
        while bars > load(frames, (t, _BARS)):
            bars -= 1
            _bar(start, neighbours, free, load(barred, bars), 1)
        t -= 1
        _flip(start, neighbours, layer, odd, count, load(frames, (t, _CHOSEN)))
        variable = -1
        if t == 0:
            if descents <= 2:
                break
            descents, variable, fanout = descents - 1, root, 1.0
    return nodes, estimate


def search_from(
    code: Code, column: int, prefix: Array, out: Array, stop: Array, samples: int = 0
) -> tuple[int, float]:
    """Find the words that contain ``(column, 0)`` and have no earlier block column.

    ``prefix`` names one branch at each of the first depths, and -1 is a random one. With
    ``samples``, descend that many times and keep no word. Returns the nodes visited and the mean
    of Knuth's estimates.
    """
    (start, neighbours), (layer, most) = tanner_graph(code), layers(code)
    free = np.diff(start)
    free[: code.n] = 1
    free[: column * code.P] = 0
    free -= np.bincount(neighbours[: start[column * code.P]], minlength=len(free))
    odd, count = np.zeros(len(free), np.uint8), np.zeros(len(most), np.int64)
    frames, barred = np.zeros((out.shape[1] + 1, 4), np.int64), np.zeros(code.n, np.int64)
    work_space = (free, odd, count, frames, barred, np.array([column], np.int64))
    nodes, estimate = _search(
        start, neighbours, layer, most, column * code.P, prefix, samples + 1, *work_space, out, stop
    )
    return nodes, estimate / max(samples, 1)
