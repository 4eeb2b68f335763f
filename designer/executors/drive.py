"""Running the shards of a plan on an executor."""

import itertools
import math
import time
from collections.abc import Callable

from designer.checkpoint import Ledger
from designer.executors.base import Executor

TICK = 0.1
"""The longest wait, in seconds, between two looks at the clock and at Ctrl-C."""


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
    missing = ledger.missing()
    try:
        while not (ledger.complete or (stop_at_first and ledger.found)):
            if time.monotonic() >= deadline:
                return
            room = min(executor.capacity, most_in_flight or executor.capacity) - executor.pending
            for index in itertools.islice(missing, max(room, 0)):
                executor.submit(index, ledger.shards[index])
            for index, outcome in executor.collect(TICK):
                ledger.add(index, outcome)
            on_progress(ledger)
    finally:
        executor.cancel()
