"""Published lifts, shown beside results for comparison. The search never reads them."""

from typing import NamedTuple

KASAI = "Kasai, CPM-LDPC Codes Attaining the Minimum-Distance Bound"
XU = "Xu et al., arXiv:2308.08648"


class Published(NamedTuple):
    """A J x L array at lift P with a proved distance of at least d."""

    J: int
    L: int
    d: int
    P: int
    source: str


_TABLE = (
    Published(3, 4, 24, 24, KASAI),
    Published(3, 5, 24, 42, XU),
    Published(3, 6, 24, 71, KASAI),
    Published(3, 7, 24, 111, KASAI),
    Published(3, 8, 24, 159, KASAI),
    Published(4, 5, 30, 23, KASAI),
    Published(4, 6, 28, 29, KASAI),
    Published(4, 7, 32, 43, KASAI),
    Published(4, 8, 30, 73, KASAI),
)


def published_lift(J: int, L: int, target: int) -> Published | None:
    """The smallest published lift we know of that was sought for this distance and reaches it.

    Those searches aimed at 24 for J = 3 and at 28 or more for J = 4, so they are no fair
    comparison for a lower target.
    """
    aim = 24 if J == 3 else 28
    return next((row for row in _TABLE if row[:2] == (J, L) and aim <= target <= row.d), None)
