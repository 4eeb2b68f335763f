"""The lifts from which the two theorems guarantee the distance (J+1)!."""

from dataclasses import dataclass, field
from typing import Any

from designer.baselines.digits import in_full, scientific
from designer.errors import InputError
from designer.limits import whole_number
from search_core import constructions

MOST_SEARCHED_N = 100_000
"""The longest code that the baseline searches for words."""


@dataclass(frozen=True)
class Thresholds:
    """The constants of both constructions for one shape, as exact integers."""

    J: int
    L: int
    U: int
    """(J+1)!, the largest distance of a full array."""
    R: int = field(repr=False)
    """The largest difference within a row of the explicit array."""
    P_exp: int = field(repr=False)
    """The explicit array has distance U at this lift and every larger one."""
    K: int = field(repr=False)
    """Uniform exponents have distance U with probability at least 1 - K/P."""

    @property
    def P_plus(self) -> int:
        """The first lift at which 1 - K/P is positive."""
        return self.K + 1

    def guarantee(self, P: int) -> float:
        """max(0, 1 - K/P)."""
        return max(0, P - self.K) / P

    def to_json(self) -> dict[str, Any]:
        """The large constants are strings of digits, which no JSON reader rounds or refuses."""
        large = {"R": self.R, "P_exp": self.P_exp, "K": self.K, "P_plus": self.P_plus}
        return {
            "J": self.J,
            "L": self.L,
            "U": self.U,
            **{name: in_full(value) for name, value in large.items()},
            "rounded_up": {name: scientific(value) for name, value in large.items()},
        }


def thresholds(J: int, L: int) -> Thresholds:
    """The constants for J x L arrays, where 2 <= J <= 6 and J < L <= 128."""
    J, L = whole_number("J", J), whole_number("L", L)
    try:
        constructions.check_shape(J, L)
    except ValueError as error:
        raise InputError(str(error)) from error
    return Thresholds(
        J,
        L,
        U=constructions.distance_bound(J),
        R=constructions.row_range(J, L),
        P_exp=constructions.explicit_lift(J, L),
        K=constructions.union_constant(J, L),
    )


def threshold_table() -> list[Thresholds]:
    """The shapes that the paper tabulates: J = 2, 3, 4 and J < L <= 8."""
    return [thresholds(J, L) for J in (2, 3, 4) for L in range(J + 1, 9)]
