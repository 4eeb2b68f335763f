"""Running the shards of a plan on an executor."""

import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from designer.checkpoint import Ledger
from designer.executors.base import Executor
from search_core.code import Array
from search_core.tasks import Outcome, Task

TICK = 0.1
"""The longest wait, in seconds, between two looks at the clock and at Ctrl-C."""
_SLOTS_FOR_EACH_SHARD = 64


@dataclass(frozen=True)
class _Bundle:
    """Shards that travel as one task. It gives the outcomes of those that it ran."""

    shards: tuple[Task[Outcome], ...]
    stop_at_first: bool

    def run(self, stop: Array) -> list[Outcome]:
        outcomes = []
        for shard in self.shards:
            outcomes.append(shard.run(stop))
            if self.stop_at_first and outcomes[-1].found:
                break
        return outcomes


def _bundle_size(slots: int, unsent: int) -> int:
    """One shard, except on a large cluster, whose scheduler takes only so many tasks a second.

    Bundles shrink towards the end of a plan, so that all slots finish together.
    """
    return max(min(slots // _SLOTS_FOR_EACH_SHARD, unsent // (4 * slots)), 1)


def drive(
    ledger: Ledger,
    executor: Executor,
    *,
    stop_at_first: bool,
    deadline: float = math.inf,
    most_in_flight: int | None = None,
    on_progress: Callable[[Ledger], None] = lambda ledger: None,
) -> None:
    """Run the missing shards until all are back, one finds something, or time runs out.

    ``deadline`` is on the clock of `time.monotonic`. The ledger tells which of these happened.
    """
    missing, unsent = ledger.missing(), len(ledger.shards) - ledger.finished
    try:
        while not (ledger.complete or (stop_at_first and ledger.found)):
            if time.monotonic() >= deadline:
                return
            while unsent and executor.pending < min(executor.capacity, most_in_flight or math.inf):
                indices = tuple(itertools.islice(missing, _bundle_size(executor.slots, unsent)))
                shards = tuple(ledger.shards[index] for index in indices)
                executor.submit(indices, _Bundle(shards, stop_at_first))
                unsent -= len(indices)
            for indices, outcomes in executor.collect(TICK):
                ledger.extend(zip(indices, outcomes, strict=False))
            on_progress(ledger)
    finally:
        executor.cancel()
