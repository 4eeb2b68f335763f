"""Arrays with published parameters.

Nine are from Kasai, "CPM-LDPC Codes Attaining the Minimum-Distance Bound", which credits two of
them to Bocharova et al. The last is Tanner's [155,64,20] code.
"""

from typing import NamedTuple

from search_core.code import Code


class Known(NamedTuple):
    code: Code
    k: int
    d: int | None
    count: int | None = None


def _known(P, rows, *parameters):
    """The first row and the first column are zero."""
    E = [[0] * (len(rows[0]) + 1), *([0, *row] for row in rows)]
    return Known(Code.from_exponents(E, P), *parameters)


PAPER = {
    (3, 4): _known(24, [[1, 2, 4], [7, 15, 5]], 26, 24, 668),
    (3, 5): _known(45, [[1, 3, 10, 14], [40, 31, 33, 30]], 92, 24),
    (3, 6): _known(71, [[47, 24, 69, 39, 55], [61, 41, 19, 13, 58]], 215, 24),
    (3, 7): _known(111, [[3, 11, 15, 45, 93, 110], [34, 18, 9, 1, 4, 101]], 446, 24),
    (3, 8): _known(
        159, [[22, 62, 117, 79, 126, 70, 123], [11, 67, 13, 129, 87, 102, 109]], 797, 24
    ),
    (4, 5): _known(23, [[1, 3, 10, 14], [17, 8, 11, 6], [10, 14, 12, 4]], 26, 30, 23),
    (4, 6): _known(29, [[18, 24, 11, 10, 26], [3, 12, 19, 13, 28], [26, 16, 24, 25, 27]], 61, 28),
    (4, 7): _known(
        43, [[3, 11, 15, 2, 7, 24], [34, 18, 9, 1, 4, 15], [37, 41, 20, 28, 25, 2]], 132, 32
    ),
    (4, 8): _known(
        73,
        [[22, 62, 44, 6, 53, 70, 50], [11, 67, 13, 56, 14, 29, 36], [23, 45, 2, 29, 38, 69, 46]],
        295,
        None,
    ),
}
TANNER = Known(Code.from_exponents([[5**j * 2**l for l in range(5)] for j in range(3)], 31), 64, 20)
