"""Deciding, for one full array after another, whether d >= target within a time limit."""

import time
from dataclasses import dataclass
from typing import Self

from numba.core import event

from designer.executors.threads import ThreadExecutor
from designer.progress import Progress
from search_core.code import Array, Code
from search_core.constructions import cofactor_word
from search_core.proofs import find_word
from search_core.screens import light_word

_SHALLOW = 8
"""A complete search through this weight is quick for any shape, and rejects most bad arrays."""
_SCREEN_SECONDS = 0.01
_MOST_SCREENED_N = 2048
_TICK = 0.05
_COMPILING = "numba:compiler_lock"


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


class Judge:
    """Searches in a second thread, so that a deadline or Ctrl-C can end a search."""

    def __init__(self, target: int, progress: Progress) -> None:
        self._target, self._progress = target, progress
        self._thread = ThreadExecutor(1)
        self._compiler = _CompilerWatch()
        self.seconds = 0.0
        """The time spent searching. Compiling is left out: it is no array's fault."""

    def __enter__(self) -> Self:
        event.register(_COMPILING, self._compiler)
        return self

    def __exit__(self, *exception: object) -> None:
        event.unregister(_COMPILING, self._compiler)
        self._thread.close()

    def decide(self, code: Code, seconds: float) -> bool | None:
        """True if d >= target is proved, False if it is refuted, and None if time ran out."""
        deadline = self.seconds + seconds
        self._thread.submit(None, _Reaches(code, self._target))
        while (left := deadline - self.seconds) > 0:
            start, compiling = time.monotonic(), self._compiler.depth > 0
            results = self._thread.collect(_TICK if compiling else min(left, _TICK))
            if compiling or self._compiler.depth > 0:
                self._progress.status(lambda: "compiling the kernels")
            else:
                self.seconds += time.monotonic() - start
            if results:
                return bool(results[0][1])
        self._thread.cancel()
        return None


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    """``depth`` is above zero while numba compiles a kernel or loads one from its cache."""

    depth = 0

    def on_start(self, _: object) -> None:
        self.depth += 1

    def on_end(self, _: object) -> None:
        self.depth = max(0, self.depth - 1)
