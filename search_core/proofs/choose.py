"""Choosing a proof method by its estimated cost."""

import contextlib
import dataclasses
from collections.abc import Callable, Collection

from search_core.code import Array, Code, Word
from search_core.proofs import enumeration, infoset, join, support
from search_core.proofs.plan import NotApplicable, Plan, Question
from search_core.tasks import DEFAULT_MEMORY, new_flag

METHODS: dict[str, Callable[[Question], Plan]] = {
    "enumerate": enumeration.plan,
    "support": support.plan,
    "infoset": infoset.plan,
    "join": join.plan,
}

# Planning takes time too, so a method is planned only if it might beat the best plan so far.
_AT_LEAST: dict[str, Callable[[Question], float]] = {
    "support": lambda question: 0.0,
    "infoset": lambda question: 0.02 + infoset.rough_seconds(question),
    "join": lambda question: 0.1 + join.rough_seconds(question),
}


def plan_proof(
    code: Code,
    weight: int,
    method: str | Collection[str] = "auto",
    *,
    memory: int = DEFAULT_MEMORY,
    every_word: bool = False,
) -> Plan:
    """Plan a complete search of the weights from 1 to ``weight``.

    ``method`` is one of `METHODS`, several of them to take the cheapest, or "auto" for all.
    The plan depends on these arguments alone, and never on the machine or on a clock.
    """
    if weight < 1:
        raise ValueError(f"weight must be at least 1, not {weight}")
    question = Question(code, weight, memory)
    if isinstance(method, str) and method != "auto":
        return dataclasses.replace(METHODS[method](question), every_word=every_word)
    best: Plan | None = None
    for name, plan in METHODS.items():
        with contextlib.suppress(NotApplicable):
            if method != "auto" and name not in method:
                continue
            if best is None or (best.seconds > 0.005 and best.seconds > _AT_LEAST[name](question)):
                other = plan(question)
                best = other if best is None or other.seconds < best.seconds else best
    if best is None:
        raise NotApplicable(f"none of {', '.join(method)} takes this code")
    return dataclasses.replace(best, every_word=every_word)


def find_word(code: Code, weight: int, stop: Array | None = None) -> Word | None:
    """A nonzero codeword of at most this weight, or None if there is none. Runs in this thread."""
    if weight < 1:
        return None
    plan = plan_proof(code, weight)
    for index in range(plan.size):
        for columns in plan[index].run(new_flag() if stop is None else stop).found:
            return code.word(columns)
    return None
