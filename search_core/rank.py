"""The rank of H, from a triangular basis of its row module over GF(2)[x]."""

from functools import lru_cache

from search_core.code import Code


@lru_cache(maxsize=64)
def rank(code: Code) -> int:
    """The rank of H over GF(2).

    The shifts of a block row are its multiples by polynomials mod x^P - 1. Euclid's algorithm
    brings the block rows to triangular form, with a divisor g_l of x^P - 1 as the pivot of block
    column l, and the rank is the sum of P - deg g_l. A block row is one integer, with 2P bits for
    each block: room for a product before it is reduced.
    """
    P = code.P
    width = 2 * P if P > 1 else 1
    rows = [0] * code.J
    for j, l, e in code.terms:
        rows[j] |= 1 << (l * width + e)
    overflow = int(("1" * P + "0" * P) * code.L, 2)
    pivots: dict[int, int] = {}
    for row in rows:
        while row:
            l = (row.bit_length() - 1) // width
            if P == 1:
                if l not in pivots:
                    pivots[l] = row
                row ^= pivots[l]
                continue
            start = l * width
            pivot = pivots.get(l) or ((1 << P) | 1) << start
            tail_overflow = overflow & ((1 << start) - 1)
            while row.bit_length() > start:
                if row.bit_length() < pivot.bit_length():
                    row, pivot = pivot, row
                row ^= pivot << (row.bit_length() - pivot.bit_length())
                wrapped = row & tail_overflow
                row ^= wrapped ^ (wrapped >> P)
            pivots[l] = pivot
    return sum(P - (pivot.bit_length() - 1 - l * width) for l, pivot in pivots.items())


def dimension(code: Code) -> int:
    """k = n - rank H. Dependent rows are normal, so this is seldom n - m."""
    return code.n - rank(code)
