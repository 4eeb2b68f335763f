"""Checkpoints: which shards have come back, and what they found. See docs/record.md."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from designer.errors import InputError
from designer.files import (
    append_text,
    cut_torn_line,
    exclusive_folder,
    whole_lines,
    write_atomically,
)
from designer.record import FORMAT, read_json
from search_core.tasks import Outcome, ShardList


def claim(path: Path, key: str, subject: dict[str, Any]) -> None:
    """Write down in ``path`` what a folder is for, or refuse a folder that is for something else."""
    if not path.exists():
        write_atomically(path, json.dumps({"format": FORMAT, key: subject}, indent=1) + "\n")
        return
    stored = read_json(path)
    if not (isinstance(stored, dict) and isinstance(stored.get(key), dict)):
        raise InputError(f"{path} was not written by this tool; choose another folder")
    if stored.get("format") != FORMAT:
        raise InputError(f"{path} has format {stored.get('format')}; this release reads {FORMAT}")
    differences = [
        f"{name} is {stored[key].get(name)} there and {value} here"
        for name, value in json.loads(json.dumps(subject)).items()
        if stored[key].get(name) != value
    ]
    if differences:
        raise InputError(
            f"{path.parent} holds other work ({'; '.join(differences)}). "
            "Repeat its parameters, or choose another folder."
        )


@contextlib.contextmanager
def checkpoint_folder(folder: Path | None, subject: dict[str, Any]) -> Iterator[None]:
    """Hold a checkpoint folder for one question. Without a folder, nothing is stored."""
    if folder is None:
        yield
        return
    with exclusive_folder(folder):
        claim(folder / "checkpoint.json", "subject", subject)
        yield


class Ledger:
    """The finished shards of one plan, appended to ``path`` as they come if there is one."""

    def __init__(self, shards: ShardList, path: Path | None = None) -> None:
        self.shards = shards
        self.found: set[tuple[int, ...]] = set()
        self.finished = 0
        self.work = 0
        self.seconds = 0.0
        self._done = bytearray(len(shards))
        self._path = path
        if path is not None:
            self._resume(path)

    @property
    def complete(self) -> bool:
        """Whether every shard of the plan has come back."""
        return self.finished == len(self._done)

    def missing(self) -> Iterator[int]:
        """The shards still to run, in order."""
        return (index for index, done in enumerate(self._done) if not done)

    def ranges(self) -> list[list[int]]:
        """The finished shards, as half-open ranges."""
        done, ranges, end = bytes(self._done) + b"\0", [], 0
        while (start := done.find(1, end)) >= 0:
            end = done.find(0, start)
            ranges.append([start, end])
        return ranges

    def add(self, index: int, outcome: Outcome) -> None:
        """Count a shard whose result has come back."""
        if self._path is not None:
            line = [index, outcome.work, round(outcome.seconds, 5), outcome.found]
            append_text(self._path, json.dumps(line, separators=(",", ":")) + "\n")
        self._count(index, outcome)

    def _count(self, index: int, outcome: Outcome) -> None:
        if index < 0:
            raise IndexError(index)
        if not self._done[index]:
            self._done[index] = 1
            self.finished += 1
            self.work += outcome.work
            self.seconds += outcome.seconds
            self.found.update(outcome.found)

    def _resume(self, path: Path) -> None:
        header = json.dumps({"plan": self.shards.digest, "shards": len(self.shards)})
        cut_torn_line(path)
        lines = whole_lines(path).splitlines()
        if not lines:
            write_atomically(path, header + "\n")
        elif lines[0] != header.encode():
            raise InputError(
                f"{path} belongs to another shard plan. Repeat the options that made it "
                "(such as --method and --memory), or choose another folder."
            )
        for number, line in enumerate(lines[1:], 2):
            try:
                index, work, seconds, found = json.loads(line)
                self._count(index, Outcome(tuple(map(tuple, found)), work, seconds))
            except (ValueError, TypeError, IndexError) as error:
                raise InputError(f"{path}, line {number}: not a finished shard") from error
