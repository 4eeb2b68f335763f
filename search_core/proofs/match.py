"""The join's kernels: find the sums of two lists that equal sums of two other lists.

Each pattern has a *signature*, linear in the pattern: a key and a 32-bit tag. A *side* is an outer
and an inner list. With the inner list sorted by key, the sums that have one given key are written
out a vector at a time, and they are few enough to be matched inside the cache.
"""

from typing import NamedTuple

import numpy as np

from search_core.bits import LANES, is_raised, load, store, xor_lanes
from search_core.code import Array
from search_core.jit import inline, kernel

STREAM = 4096
"""How many sums of the streamed side are written before they are looked up."""


class SortedList(NamedTuple):
    """Signatures in the order of their keys. Key u has the entries ``start[u]:start[u+1]``."""

    start: Array
    key: Array
    tag: Array
    number: Array


@kernel
def _counting_sort(signatures: Array, start: Array, key: Array, tag: Array, order: Array) -> None:
    for i in range(len(signatures)):
        at = (load(signatures, i) >> 32) + 2
        store(start, at, load(start, at) + 1)
    total = 0
    for at in range(len(start)):
        total += load(start, at)
        store(start, at, total)
    for i in range(len(signatures)):
        signature = load(signatures, i)
        at = load(start, (signature >> 32) + 1)
        store(start, (signature >> 32) + 1, at + 1)
        store(key, at, signature >> 32)
        store(tag, at, signature)
        store(order, at, i)


def sort_by_key(signatures: Array, numbers: Array, bits: int) -> SortedList:
    """Sort the signatures of the patterns with these numbers."""
    start, size = np.zeros((1 << bits) + 2, np.uint32), len(signatures)
    key, order = np.empty(size, np.uint32), np.empty(size, np.uint32)
    tag = np.zeros(size + LANES, np.uint32)
    _counting_sort(signatures, start, key, tag, order)
    return SortedList(start, key, tag, numbers[order])


class Side(NamedTuple):
    """Two sorted lists, and room for some of their sums."""

    outer_key: Array
    outer_tag: Array
    inner_start: Array
    inner_tag: Array
    sums: Array
    """The tags of the sums."""
    owner: Array
    """For each sum, its outer entry."""
    first: Array
    """For each outer entry, where its sums begin."""
    room: int


def new_side(outer: SortedList, inner: SortedList, room: int) -> Side:
    """Room for ``room`` sums, and for the one bucket that may run over."""
    size = room + int(np.diff(inner.start).max()) + LANES
    buffers = (np.empty(length, np.uint32) for length in (size, size, len(outer.key)))
    sums, owner, first = buffers
    return Side(outer.key, outer.tag, inner.start, inner.tag, sums, owner, first, room)


@inline
def _write_sums(side: Side, key: int, o: int, zeros: Array) -> tuple[int, int]:
    """Write sums with this key, from outer entry o on. Returns their number and the next o."""
    count = 0
    while o < len(side.outer_key) and count < side.room:
        bucket, tag = load(side.outer_key, o) ^ key, load(side.outer_tag, o)
        begin = load(side.inner_start, bucket)
        size = load(side.inner_start, bucket + 1) - begin
        store(side.first, o, count)
        done = 0
        while True:  # What is written past the bucket's end, the next bucket overwrites.
            xor_lanes(side.sums, count + done, side.inner_tag, begin + done, tag)
            xor_lanes(side.owner, count + done, zeros, 0, o)
            done += LANES
            if done >= size:
                break
        count += size
        o += 1
    return count, o


@inline
def _report(side: Side, key: int, at: int, matches: Array, row: int, column: int) -> None:
    o = load(side.owner, at)
    begin = load(side.inner_start, load(side.outer_key, o) ^ key)
    store(matches, (row, column), o)
    store(matches, (row + 1, column), begin + at - load(side.first, o))


@inline
def _two_bits(tag: int) -> int:
    return 1 << (tag & 63) | 1 << (tag >> 6 & 63)


@kernel
def match(
    held: Side,
    streamed: Side,
    keys: Array,
    bloom: Array,
    head: Array,
    chain: Array,
    likely: Array,
    zeros: Array,
    cursor: Array,
    matches: Array,
    stop: Array,
) -> int:
    """Write the four list entries of each two sums, one from each side, with the same signature.

    Only sums with one of ``keys`` are made. Returns the number of matches when ``matches`` is full
    or all is done. ``cursor`` holds the place to go on from: the key's index, the outer entry of
    each side, and how many matches from there on were reported before. Its last entry counts sums.
    """
    found = 0
    bloom_size, head_size = len(bloom), len(head)
    while cursor[0] < len(keys):
        key = load(keys, cursor[0])
        size, next_held = _write_sums(held, key, cursor[1], zeros)
        for i in range(bloom_size):
            store(bloom, i, 0)
        for i in range(head_size):
            store(head, i, 0)
        for i in range(size):
            tag = load(held.sums, i)
            word, slot = tag * bloom_size >> 32, tag * head_size >> 32
            store(bloom, word, load(bloom, word) | _two_bits(tag))
            store(chain, i, load(head, slot))
            store(head, slot, i + 1)
        while size and cursor[2] < len(streamed.outer_key):
            if is_raised(stop):
                return found
            count, next_streamed = _write_sums(streamed, key, cursor[2], zeros)
            passed = 0
            for i in range(count):  # A Bloom filter passes every tag that is held.
                tag = load(streamed.sums, i)
                store(likely, passed, i)
                passed += _two_bits(tag) & ~load(bloom, tag * bloom_size >> 32) == 0
            seen, reported = 0, cursor[3]
            for p in range(passed):
                i = load(likely, p)
                tag = load(streamed.sums, i)
                entry = load(head, tag * head_size >> 32)
                while entry:
                    if load(held.sums, entry - 1) == tag:
                        if found == matches.shape[1]:
                            cursor[3] = max(seen, reported)
                            return found
                        if seen >= reported:
                            _report(held, key, entry - 1, matches, 0, found)
                            _report(streamed, key, i, matches, 2, found)
                            found += 1
                        seen += 1
                    entry = load(chain, entry - 1)
            cursor[2], cursor[3], cursor[4] = next_streamed, 0, cursor[4] + count
        cursor[1], cursor[2], cursor[4] = next_held, 0, cursor[4] + size
        if next_held == len(held.outer_key):
            cursor[0], cursor[1] = cursor[0] + 1, 0
    return found
