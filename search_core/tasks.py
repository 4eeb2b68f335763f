"""What a unit of work looks like to whoever runs it."""

from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from search_core.code import Array

DEFAULT_MEMORY = 2 << 30
"""The bytes that the lists of a proof may take."""

Result_co = TypeVar("Result_co", covariant=True)


class Stopped(Exception):
    """A task saw its stop flag. It has no result, so unfinished work can never be counted."""


class Task(Protocol[Result_co]):
    """A small picklable value that gives the same result wherever it runs."""

    def run(self, stop: Array) -> Result_co:
        """Do the work, or raise `Stopped` soon after ``stop[0]`` is set."""


def new_flag() -> Array:
    """A stop flag, lowered. Any thread raises it with ``flag[0] = 1``; it is never lowered."""
    return np.zeros(1, np.uint8)


def raise_if_stopped(stop: Array) -> None:
    """Call this after any kernel that may have returned early because of the flag."""
    if stop[0]:
        raise Stopped


class Outcome(NamedTuple):
    """The result of a shard. With nothing found, the shard is exhausted."""

    found: tuple[tuple[int, ...], ...]
    """What it was looking for: in a proof, codewords, each as its columns of H."""
    work: int
    """Nodes or list entries. The same on every machine."""
    seconds: float


class ShardList(Protocol):
    """Independent, deterministic shards, made on demand so that a million of them cost nothing."""

    @property
    def digest(self) -> str:
        """A hash of everything that decides what each shard does."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Task[Outcome]: ...
