"""Writing a run folder, so that a kill at any moment leaves it whole. See docs/record.md."""

import csv
import dataclasses
import io
import json
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from designer.checkpoint import claim
from designer.errors import InputError
from designer.files import append_text, cut_torn_line, remove_drafts, write_atomically, writing
from designer.record import Record, read_json
from designer.search.results import COLUMNS, Run
from designer.search.settings import Settings


def _name(record: Record) -> str:
    return f"P{record.code.P}-{record.code.fingerprint[:12]}"


class Store:
    """The caller holds the folder, with `designer.files.exclusive_folder`."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        self.folder = folder
        ours = ["best.json", "journal.log", "clock.json", *(f"{name}.csv" for name in COLUMNS)]
        if not (folder / "run.json").exists() and any((folder / name).exists() for name in ours):
            raise InputError(
                f"{folder} has files that a run would overwrite; choose another folder"
            )
        claim(folder / "run.json", "settings", dataclasses.asdict(settings))
        self.run = Run(folder)
        for name, columns in COLUMNS.items():
            cut_torn_line(path := folder / f"{name}.csv")
            if not path.exists() or not path.stat().st_size:
                self.append(name, [columns])
        for name in ("proved", "unproved"):
            remove_drafts(folder / name)
        self._refresh_best()

    def append(self, table: str, rows: Iterable[Sequence[object]]) -> None:
        """Add rows to a table, in the order of its `COLUMNS`."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        append_text(self.folder / f"{table}.csv", text.getvalue())

    def rows(self, table: str) -> Iterator[dict[str, str]]:
        """The rows of a table, one at a time."""
        path, columns = self.folder / f"{table}.csv", COLUMNS[table]
        with path.open(newline="", encoding="utf-8") as stream:
            reader = csv.reader(stream)
            try:
                if tuple(next(reader, ())) != columns:
                    raise ValueError(f"the columns must be {','.join(columns)}")
                for row in filter(None, reader):
                    if len(row) != len(columns):
                        raise ValueError(f"it has {len(row)} fields, not {len(columns)}")
                    yield dict(zip(columns, row, strict=True))
            except (ValueError, csv.Error) as error:
                raise InputError(f"{path} is damaged at line {reader.line_num}: {error}") from error

    @property
    def spent(self) -> float:
        """The seconds that the run has had so far, over all its starts."""
        path = self.folder / "clock.json"
        seconds = read_json(path) if path.exists() else 0.0
        if not isinstance(seconds, int | float):
            raise InputError(f"{path} must hold a number of seconds")
        return float(seconds)

    @spent.setter
    def spent(self, seconds: float) -> None:
        write_atomically(self.folder / "clock.json", json.dumps(seconds) + "\n")

    def checkpoint(self, record: Record) -> Path:
        """The folder for this survivor's proof."""
        return self.folder / "proofs" / f"{_name(record)}-d{record.origin['target']}"

    def keep_unproved(self, record: Record) -> None:
        """Store a survivor."""
        record.write(self.folder / "unproved" / f"{_name(record)}.json")

    def keep_proved(self, record: Record) -> None:
        """Store a proved array."""
        record.write(self.folder / "proved" / f"{_name(record)}.json")
        self._refresh_best()

    def forget_unproved(self, record: Record) -> None:
        """Remove a survivor that has been proved or refuted, and its checkpoint."""
        with writing(self.folder):
            (self.folder / "unproved" / f"{_name(record)}.json").unlink(missing_ok=True)
        shutil.rmtree(self.checkpoint(record), ignore_errors=True)

    def _refresh_best(self) -> None:
        best, path = self.run.best, self.folder / "best.json"
        if best and not (path.exists() and path.read_bytes() == best.dumps().encode()):
            best.write(path)
