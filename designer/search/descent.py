"""The stages of a run: which lifts and which distance to try next."""

import math
from typing import NamedTuple

from designer.limits import MOST_TARGET, largest_lift, smallest_lift
from designer.search.settings import Settings
from search_core.screens.effort import expected_words, screening


class Stage(NamedTuple):
    """A target distance, and the lifts at which an array would be an improvement."""

    target: int
    lifts: range
    plain: bool = False
    """Whether to draw with no symmetry: the surest way to a first survivor."""

    def __str__(self) -> str:
        low, high = self.lifts[0], self.lifts[-1]
        return f"d>={self.target} at P={low}" + (f"..{high}" if high > low else "")


class Descent:
    """Success is not monotone in P, so a stage is a window of lifts below the best survivor's.

    The first stage is where a random array is expected to have about one class of light words.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = s = settings
        if s.target is None:
            assert s.P is not None
            highest = min(math.factorial(s.J + 1), MOST_TARGET)
            self._targets = [t for t in range(4, highest + 1, 2) if self._floor(t) <= s.P] or [2]
            easy = [t for t in self._targets if expected_words(s.J, s.L, s.P, t - 2) < 0.2]
            self.first = Stage(max(easy, default=self._targets[0]), range(s.P, s.P + 1))
            return
        P = s.P or s.P_start or s.start_P or self._easy_lift(s.target)
        P = min(max(P, self._floor(s.target)), largest_lift(s.L))
        self.first = Stage(s.target, range(P, P + 1))

    def _floor(self, target: int) -> int:
        s = self._settings
        return max(smallest_lift(s.J, s.L, target, s.girth_for(target))[0], s.P_min or 0)

    def _easy_lift(self, target: int) -> int:
        s, P = self._settings, self._floor(target)
        # The last column must avoid about this many cycles, each with chance 1/P.
        half = s.girth_for(target) // 2 - 1
        cycles = sum(s.J * ((s.J - 1) * (s.L - 1)) ** i / (s.L - 1) / 2 for i in range(2, half + 1))
        P = max(P, int(cycles * (s.L - 2) / (s.L - 1) / 5))
        while P < largest_lift(s.L) and expected_words(s.J, s.L, P, target - 2) > 1:
            P += 1 + P // 30
        return P

    def _droughts(self, dry: float) -> float:
        """Effort without a survivor, in units of what an easy stage should take."""
        s, (target, lifts, _) = self._settings, self.first
        return dry / min(0.4 + 8 * screening(s.J, s.L, lifts[0], max(target - 2, 4)).seconds, 8)

    def stage(self, best: tuple[int, int] | None, dry: float) -> Stage | None:
        """The stage after the best survivor's (P, target), or None if nothing can improve on it.

        ``dry`` is the effort since that survivor was found.
        """
        s, (target, lifts, _), droughts = self._settings, self.first, self._droughts(dry)
        if s.target is None:
            if best is None:
                return Stage(max(target - 2 * int(droughts), self._targets[0]), lifts, plain=True)
            return Stage(best[1] + 2, lifts) if best[1] < self._targets[-1] else None
        floor = s.P or self._floor(target)
        if best is None:
            top = lifts[0]
            if s.P or s.P_start:
                span = min(int(droughts), 3 + top // 10)
                plain = span == 0 and not (s.P or s.start_E)
                return Stage(target, range(max(top - span, floor), top + 1), plain)
            # The start was a guess: back off until something works.
            top = min(math.ceil(top * 1.12 ** min(int(droughts), 99)), largest_lift(s.L))
            return Stage(target, range(top, top + 1), plain=not s.start_E)
        P = best[0]
        if P <= floor:
            return None
        # Leap while leaps succeed. Then close in, and look further down the longer it takes.
        leap = max(int(0.08 * P * 0.5 ** (droughts / 2)), 1)
        span = leap + min(1 + int(droughts), 3 + int(P * (0.06 + 0.01 * math.log2(1 + droughts))))
        return Stage(target, range(max(P - span, floor), max(P - leap, floor) + 1))
