"""Deciding, for one full array after another, whether d >= target within a time limit."""

import contextlib
import time
from dataclasses import dataclass
from typing import Self

from designer.executors.threads import ThreadExecutor
from designer.progress import Progress
from search_core.code import Array, Code
from search_core.constructions import cofactor_word
from search_core.proofs import METHODS, NotApplicable, find_word, plan_proof
from search_core.screens import light_word

_SHALLOW = 8
"""A complete search through this weight is quick for any shape, and rejects most bad arrays."""
_SCREEN_SECONDS = 0.01
_MOST_SCREENED_N = 2048
_TICK = 0.2


@dataclass(frozen=True)
class _Reaches:
    code: Code
    target: int

    def run(self, stop: Array) -> bool:
        """A word from any step refutes. Only a complete search through target - 2 proves."""
        code, weight = self.code, self.target - 2  # Every weight is even.
        if weight > _SHALLOW:
            if 0 < len(cofactor_word(code)) < self.target or find_word(code, _SHALLOW, stop):
                return False
            if code.n <= _MOST_SCREENED_N:
                word = light_word(code, self.target, _SCREEN_SECONDS, stop=stop)
                if word and len(word) < self.target:
                    return False
        return find_word(code, weight, stop) is None


@dataclass(frozen=True)
class _WarmUp:
    target: int

    def run(self, stop: Array) -> None:
        code = Code.from_exponents([[0, 0, 0, 0], [0, 1, 2, 4], [0, 3, 6, 1]], 11)
        deep = self.target - 2 > _SHALLOW
        if deep:
            light_word(code, 2, _SCREEN_SECONDS, stop=stop)
        for method in METHODS if deep else ("enumerate", "support"):
            with contextlib.suppress(NotApplicable):
                if len(plan := plan_proof(code, _SHALLOW, method)):
                    plan[0].run(stop)


class Judge:
    """Searches in a second thread, so that a deadline or Ctrl-C can end a search."""

    def __init__(self, target: int) -> None:
        self._target = target
        self._thread = ThreadExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._thread.close()

    def warm_up(self, progress: Progress) -> None:
        """Load or compile the kernels now, or that would use up the first arrays' time."""
        self._thread.submit(None, _WarmUp(self._target))
        while not self._thread.collect(_TICK):
            progress.status(lambda: "compiling the kernels")

    def decide(self, code: Code, seconds: float) -> bool | None:
        """True if d >= target is proved, False if it is refuted, and None if time ran out."""
        deadline = time.monotonic() + seconds
        self._thread.submit(None, _Reaches(code, self._target))
        while (left := deadline - time.monotonic()) > 0:
            for _, reached in self._thread.collect(min(left, _TICK)):
                return bool(reached)
        self._thread.cancel()
        return None
