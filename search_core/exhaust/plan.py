"""The shards that settle one lift."""

import hashlib
import math
import time
from dataclasses import dataclass
from functools import cached_property

from search_core.code import Array, Code
from search_core.exhaust.bounds import check_limits, ruled_out
from search_core.exhaust.tree import WORK, new_tree, survivors
from search_core.exhaust.triples import ranked_triples
from search_core.proofs import find_word
from search_core.symmetry import canonical_form, units
from search_core.tasks import Outcome, raise_if_stopped

_VERSION = 1
"""Raise this whenever a shard comes to cover other arrays."""
_MOST_SHARDS = 2**24


@dataclass(frozen=True)
class LiftPlan:
    """A `ShardList` that finds every full J x L array with d >= target, which must be even.

    The roots are dealt out into `hands`, and the fourth columns under each root into `parts`.
    Neither number depends on the table of triples, so planning costs nothing.
    """

    J: int
    L: int
    P: int
    target: int

    def __post_init__(self) -> None:
        check_limits(self.J, self.L, self.P)

    def _classes(self, columns: int) -> int:
        """A lower bound on the number of classes of arrays with this many columns."""
        symmetries = math.factorial(self.J) * math.factorial(columns) * len(units(self.P))
        return max(1, int(self.P ** ((self.J - 1) * (columns - 1))) // symmetries)

    @cached_property
    def _wanted(self) -> int:
        """Enough shards for the screens; and where classes are few, for a proof of each of them."""
        classes = self._classes(self.L)
        screened = 4_000_000 if self.L == self.J + 1 else 500_000
        return min(max(classes // screened, min(classes // 500, 2000), 1), _MOST_SHARDS)

    @cached_property
    def hands(self) -> int:
        """Hand h has the roots h, h + hands, and so on."""
        return min(self._wanted, self._classes(3))

    @cached_property
    def parts(self) -> int:
        """Part p has the fourth points that are p mod parts. Up to L = 4, a root is cheap."""
        return min(self._wanted // self.hands, int(self.P ** (self.J - 1))) if self.L > 4 else 1

    @cached_property
    def theorem(self) -> str | None:
        """Why there is no array, if that needs no search. There are then no shards."""
        return ruled_out(self.J, self.L, self.P, self.target)

    @property
    def digest(self) -> str:
        """A hash of everything that decides what each shard does."""
        text = f"exhaust {_VERSION} {self} {self.hands} {self.parts} {len(self)}"
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def __len__(self) -> int:
        return 0 if self.theorem else self.hands * self.parts

    def __getitem__(self, index: int) -> "Shard":
        count = len(self)
        if not 0 <= index < count:
            raise IndexError(index)
        # Early roots cost most. A golden-ratio stride makes every run of shards a fair sample.
        stride = next(s for s in range(count * 618 // 1000, count + 1) if math.gcd(s, count) == 1)
        return Shard(self, *divmod(index * stride % count, self.parts))


@dataclass(frozen=True)
class Shard:
    """One part of one hand. It finds canonical forms, each as its exponents row by row."""

    plan: LiftPlan
    hand: int
    part: int

    def run(self, stop: Array) -> Outcome:
        """Screen every array of the shard, and put those that pass to a complete search."""
        started, plan = time.thread_time(), self.plan
        triples = ranked_triples(plan.J, plan.P, plan.target, stop)
        tree = new_tree(triples, plan.L, plan.P, plan.target)
        passed = {
            canonical_form(Code.from_exponents(E.tolist(), plan.P))
            for root in triples.roots[self.hand :: plan.hands].tolist()
            for E in survivors(tree, root, self.part, plan.parts, stop)
        }
        found = []
        for code in passed:
            raise_if_stopped(stop)
            word = find_word(code, plan.target - 2, stop) if plan.target > 2 else None
            if word is None:
                found.append(tuple(code.exponents().ravel().tolist()))
        raise_if_stopped(stop)
        return Outcome(tuple(sorted(found)), int(tree.state[WORK]), time.thread_time() - started)
