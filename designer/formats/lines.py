"""From text to rows of numbers, past the titles, labels and separators that people add."""

import re
import sys
from itertools import pairwise
from typing import NamedTuple

from designer.errors import InputError
from designer.formats.loaded import at, shown
from designer.formats.text import Cell, cell, cells, uncommented

_SEPARATORS = str.maketrans(dict.fromkeys(",;|\"'[]", " "))
_DECIMAL_COMMA = re.compile(r'"[-\d]+,\d+"|[;\t]-?\d+,\d+[;\t]|^-?\d+,\d+[;\t]-?\d+,\d+$')
_INDEX_LABELS = frozenset({"j", "i", "row", "index", "id", "no", "no.", "unnamed:"})


class Row(NamedTuple):
    """The entries on one line of a file."""

    line: int
    cells: list[Cell]

    def numbers(self) -> list[int]:
        """The entries, where no sum may stand."""
        numbers = [value for value in self.cells if isinstance(value, int)]
        if len(numbers) < len(self.cells):
            raise at(self.line, "a sum of circulants stands where a plain number must")
        return numbers


class _Line(NamedTuple):
    number: int
    tokens: list[str]


def split(line: str) -> list[str]:
    """The tokens of a line, whichever separator it uses."""
    if "&" in line:
        line = "&".join(part.strip() for part in line.split("&"))
    if "," in line and _DECIMAL_COMMA.search(line):
        line = re.sub(r'"(-?\d+),(\d+)"' if '"' in line else r"(\d),(\d)", r"\1.\2", line)
    return list(map(sys.intern, line.translate(_SEPARATORS).split()))  # Few tokens, many times.


def read_rows(text: str) -> tuple[list[Row], list[str]]:
    """The rows of numbers in the text, and notes on what was passed over."""
    raw = uncommented(text).split("\n")
    lines = [_Line(i, tokens) for i, line in enumerate(raw, 1) if (tokens := split(line))]
    lines = [line for line in lines if not _is_rule(line.tokens)]
    notes = []
    if _drop_labels(lines):
        notes.append("The first column was read as row labels.")
    places = [i for i, line in enumerate(lines) if _is_data(line.tokens)]
    if not places:
        if not lines:
            raise InputError("there is nothing in it but blank lines and comments")
        raise at(lines[0].number, f"no matrix or table is here: {shown(raw[lines[0].number - 1])}")
    titles, body = lines[: places[0]], lines[places[0] : places[-1] + 1]
    if len(body) > 1 and _numbers_the_columns(body, raw):
        titles.append(body.pop(0))
    if titles and _drop_index(titles[-1], body, raw):
        notes.append("The first column was read as row numbers.")
    words = [*titles, *lines[places[-1] + 1 :]]
    for line in words:
        _refuse_damaged_row(line, len(body[-1].tokens))
    if words:
        numbers = ", ".join(str(line.number) for line in words[:6]) + ", ..." * (len(words) > 6)
        notes.append(f"Read as text, not as part of the matrix: line {numbers}.")
    _refuse_empty_cells(body, raw)
    return [Row(line.number, cells(line.tokens, line.number)) for line in body], notes


def _is_rule(tokens: list[str]) -> bool:
    """A line such as ``-----``, or the one under the header of a Markdown table."""
    return len(tokens[0]) > 2 and not "".join(tokens).strip("-=_:+*`")


def _is_data(tokens: list[str]) -> bool:
    """A line that starts with a number and is mostly numbers. A slip in it is an error."""
    sample = [cell(token) is not None for token in tokens[:50]]
    return sample[0] and 2 * sum(sample) > len(sample)


def _drop_labels(lines: list[_Line]) -> bool:
    """Drop a word that starts every row of numbers."""
    if any(cell(line.tokens[0]) is not None for line in lines):
        return False
    rows = [line for line in lines if len(line.tokens) > 2 and _is_data(line.tokens[1:])]
    if len(rows) < 2:
        return False
    for line in rows:
        del line.tokens[0]
    if rows[0].tokens == [str(i) for i in range(len(rows[0].tokens))] and len(rows) > 2:
        raise at(rows[0].number, "this may be a header or a row; remove the labels to settle it")
    return True


def _counts(tokens: list[str]) -> bool:
    return any(tokens == [str(i + first) for i in range(len(tokens))] for first in (0, 1))


def _numbers_the_columns(body: list[_Line], raw: list[str]) -> bool:
    """The header ``,0,1,2`` that pandas writes above a column of row numbers."""
    head = body[0]
    return (
        len(head.tokens) + 1 == len(body[1].tokens)
        and raw[head.number - 1].lstrip('"').startswith((",", ";", "\t", " ", "|"))
        and _counts(head.tokens)
        and _counts([line.tokens[0] for line in body[1:]])
    )


def _drop_index(header: _Line, body: list[_Line], raw: list[str]) -> bool:
    """Drop a column of row numbers whose header is empty, or calls it that."""
    width = len(body[-1].tokens)
    indented = raw[header.number - 1].lstrip('"').startswith((",", ";", "\t", " ", "|"))
    unnamed = indented and len(header.tokens) == width - 1
    named = len(header.tokens) == width and header.tokens[0].lower() in _INDEX_LABELS
    if width < 2 or not (unnamed or named) or not _counts([line.tokens[0] for line in body]):
        return False
    for line in body:
        del line.tokens[0]
    header.tokens.clear()
    return True


def _refuse_damaged_row(line: _Line, width: int) -> None:
    """A first or last row with a slip in it must not pass for a title."""
    if not width - 1 <= len(line.tokens) <= width + 1 or "=" in line.tokens:
        return
    numeric = sum(bool(re.match(r"[-+]?\.?\d", token)) for token in line.tokens)
    if 2 * numeric > len(line.tokens):
        try:
            cells(line.tokens, line.number)
        except InputError as error:
            raise InputError(f"{error}; if the line is a title, start it with #") from None


def _refuse_empty_cells(body: list[_Line], raw: list[str]) -> None:
    """Closing up the gaps that spreadsheet rows have in different places would shift entries."""
    for above, below in pairwise(body):
        if len(above.tokens) != len(below.tokens):
            continue
        texts = raw[above.number - 1], raw[below.number - 1]
        mark = next((mark for mark in ";\t," if mark in texts[0]), None)
        if mark is None or not len(above.tokens) <= texts[0].count(mark) == texts[1].count(mark):
            continue
        gaps = [[not part.strip(' "') for part in text.split(mark)] for text in texts]
        for column, (gap_above, gap_below) in enumerate(zip(*gaps, strict=True), 1):
            if gap_above != gap_below:
                line = above if gap_above else below
                raise at(line.number, f"cell {column} is empty; write -1 for a zero block")
