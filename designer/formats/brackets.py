"""Matrices in brackets: MATLAB's ``[0 0; 0 1]``, and the nested lists of Python and numpy."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from designer.errors import InputError
from designer.formats.exponents import from_table
from designer.formats.limits import MAX_CODES, MAX_LINES, at_most
from designer.formats.lines import Row, split
from designer.formats.loaded import Loaded, Options, at
from designer.formats.stated import Stated
from designer.formats.tables import entries
from designer.formats.text import cell, cells, uncommented
from search_core.code import Code

_MARK = re.compile(r"([\[\]{}();\n])")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
_CALL = re.compile(r"ldpcQuasiCyclicMatrix\( *(\w{1,18}) *,")
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:u?int|float)\d+\(([-\d.]+)\)")


class Found(NamedTuple):
    """A matrix in the text, and whether its rows are lists of their own."""

    rows: list[Row]
    nested: bool


def find_matrices(text: str, forced: bool) -> list[Found]:
    """The bracketed matrices. A lone ``[155,64,20]`` in a title is none."""
    if "[" not in text and "{" not in text:
        return []
    text = _NUMPY_SCALAR.sub(r"\1", uncommented(text))
    found = [matrix for line, parts in _groups(text) if (matrix := _matrix(line, parts))]
    tall = [matrix for matrix in found if len(matrix.rows) > 1]
    if tall or forced:
        return tall or found
    outside = re.sub(r"\[[^\[\]]*\]", "", text)
    has_table = re.search(r"^[ \t\"]*-?\d", outside, re.MULTILINE)
    return found if len(found) == 1 and not has_table else []


def _groups(text: str) -> Iterator[tuple[int, list[str]]]:
    """What stands inside each outermost pair of brackets, cut at the marks, and its first line."""
    at_most("the number of brackets and semicolons", sum(map(text.count, "[]{}();")), MAX_LINES)
    line, start, count = 1, 1, 0
    awaited: list[str] = []
    parts: list[str] = []
    for part in _MARK.split(text):
        if part in ("[", "{") or (part == "(" and awaited):
            if not awaited:
                start, parts, count = line, [], count + 1
                at_most("the number of bracketed groups", count, 2 * MAX_CODES)
            awaited.append(_CLOSING[part])
            if len(awaited) > 3:
                raise at(line, "the brackets are nested too deeply for a matrix")
        elif part in ("]", "}", ")") and awaited:
            if part != awaited.pop():
                raise at(line, f"the bracket {part} does not match the one that it closes")
            if not awaited:
                yield start, parts[1:]
        if awaited and part:
            parts.append(part)
        line += part == "\n"
    if awaited:
        raise at(start, "the bracket that opens here is never closed")


def _matrix(line: int, parts: list[str]) -> Found | None:
    if not any(cell(token) is not None for part in parts[:99] for token in split(part[:99])):
        return None
    nested = any(part in _CLOSING for part in parts)
    if nested:
        return Found(_list_rows(line, parts), True)
    if ";" not in parts and "\n" not in parts and None in map(cell, split("".join(parts))):
        return None  # Words in brackets.
    return Found(_matlab_rows(line, parts), False)


def _matlab_rows(line: int, parts: list[str]) -> list[Row]:
    rows, continued = [Row(line, [])], False
    for part in parts:
        line += part == "\n"
        if part == ";" or (part == "\n" and not continued):
            rows.append(Row(line, []))
        elif part != "\n":
            rows[-1].cells.extend(cells(split(part.rstrip().removesuffix("...")), line))
        continued = part.rstrip().endswith("...")
    return [row for row in rows if row.cells]


def _list_rows(line: int, parts: list[str]) -> list[Row]:
    rows: list[Row] = []
    depth, exponents = 0, Row(line, [])
    for part in parts:
        line += part == "\n"
        if part in _CLOSING:
            depth += 1
            if depth == 1:
                rows.append(Row(line, []))
            exponents = Row(line, [])
        elif part in _CLOSING.values():
            if depth == 2:
                if min(exponents.numbers(), default=0) < 0:
                    raise at(line, "a sum of circulants has a negative exponent")
                rows[-1].cells.append(tuple(exponents.numbers()))
            depth -= 1
        elif values := cells(split(part), line):
            if depth == 0:
                raise at(line, "a number stands outside the rows of the list")
            (rows[-1] if depth == 1 else exponents).cells.extend(values)
    return rows


def share_lifts(stated: Stated, count: int) -> list[Stated]:
    """As many lifts as matrices go to them in order. Otherwise each matrix sees them all."""
    if count > 1 and len(stated.lifts) == count:
        return [stated._replace(lifts=(P,)) for P in stated.lifts]
    return [stated] * count


def read_brackets(text: str, found: list[Found], stated: Stated, options: Options) -> list[Loaded]:
    """A code for each matrix. MATLAB's syntax implies its shift direction."""
    if not found:
        raise InputError("there is no matrix in brackets")
    if len(calls := _CALL.findall(text)) == 1:
        value = re.search(rf"\b{calls[0]} *= *(\d{{1,18}}) *(?:[;,%]|$)", text, re.MULTILINE)
        lift = calls[0] if calls[0].isdecimal() else value and value[1]
        stated = stated._replace(lifts=(int(lift),)) if lift else stated
    loaded = []
    for (rows, nested), own in zip(found, share_lifts(stated, len(found)), strict=True):
        format = options.format or ("list" if nested and not calls else "matlab")
        if calls and own.lifts and rows:  # The call says that these are exponents.
            own = own._replace(shape=(len(rows), len(rows[0].cells)))
        loaded.append(from_table(rows, own, options, format))
    return loaded


def write_matlab(code: Code) -> str:
    """A script that builds H with the Communications Toolbox."""
    rows = ";\n     ".join(" ".join(row) for row in entries(code.negated(), "matlab"))
    return (
        "% Row r of a block has its 1 in column r+e; -1 is a zero block.\n"
        f"P = {code.P};\nE = [{rows}];\nH = ldpcQuasiCyclicMatrix(P, E);\n"
    )
