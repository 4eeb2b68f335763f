"""Plain enumeration: weigh all 2^k words, in Gray-code order."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from search_core.bits import is_raised, load, lowest_bit, popcount, store
from search_core.code import Array, Code
from search_core.elimination import pack_rows, solve_for
from search_core.jit import kernel
from search_core.proofs.plan import NotApplicable, Plan, Question, Stretch, pieces_for
from search_core.rank import dimension

MOST_DIMENSION, MOST_LENGTH = 48, 8192


@lru_cache(maxsize=4)
def _basis(code: Code) -> Array:
    return pack_rows(solve_for(code, np.arange(code.n))[2])


@kernel
def _weigh(basis: Array, word: Array, first: int, end: int, out: Array, stop: Array) -> None:
    """Weigh the Gray codes of ``first:end``. ``word`` starts as that of ``first - 1``."""
    found = 0
    for i in range(first, end):
        weight, row = 0, lowest_bit(i)
        for w in range(len(word)):
            store(word, w, load(word, w) ^ load(basis, (row, w)))
            weight += popcount(load(word, w))
        if weight <= out.shape[1]:
            for column in range(64 * len(word)):
                if word[column >> 6] >> (column & 63) & 1:
                    weight -= 1
                    out[found, weight] = column
            found += 1
        if found == len(out) or (i & 0xFFFF == 0 and is_raised(stop)):
            return


@dataclass(frozen=True)
class AllWords:
    """The whole code. A piece is a range of Gray codes."""

    def search(self, question: Question, piece: int, pieces: int, out: Array, stop: Array) -> int:
        basis = _basis(question.code)
        first, end = (1 + (2 ** len(basis) - 1) * i // pieces for i in (piece, piece + 1))
        gray = (first - 1) ^ (first - 1) >> 1
        word = np.bitwise_xor.reduce(basis[[i for i in range(len(basis)) if gray >> i & 1]], axis=0)
        _weigh(basis, word, first, end, out, stop)
        return int(end - first)


def plan(question: Question) -> Plan:
    """Equal ranges of the nonzero messages."""
    code = question.code
    if code.n > MOST_LENGTH or code.m > MOST_LENGTH:
        raise NotApplicable(f"it takes H up to {MOST_LENGTH} x {MOST_LENGTH}")
    k = dimension(code)
    if k > MOST_DIMENSION:
        raise NotApplicable(f"it takes k up to {MOST_DIMENSION}, and k is {k}")
    seconds = 1e-3 + 2.0**k * (2 + 0.6 * -(-code.n // 64)) * 1e-9
    return Plan("enumerate", question, (Stretch(AllWords(), pieces_for(seconds, 2**k), seconds),))
