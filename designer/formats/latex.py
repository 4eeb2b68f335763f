"""LaTeX matrices, alone or in the paper's table rows ``J & L & P & n & k & d & E``."""

import re

from designer.errors import InputError
from designer.formats.brackets import share_lifts
from designer.formats.exponents import from_table
from designer.formats.limits import MAX_BLOCKS, MAX_CODES, at_most
from designer.formats.lines import Row
from designer.formats.loaded import Loaded, Options, at
from designer.formats.stated import Stated
from designer.formats.tables import entries
from designer.formats.text import cells
from designer.record import Record
from search_core.code import Code

BEGIN = re.compile(r"\\begin\{((?:[pbBvV]?(?:small)?matrix|array)\*?)\}")
_LAYOUT = re.compile(r"[ ]?(?:\[\w\])?(?:\{(?:[^{}]|\{[^{}]*\}){0,999}\})?")
_TABLE_ROW = re.compile(r"(?<![\d&])" + r"\$?(\d{1,9})\$?&" * 4 + r"[^&]*&([^&]*)&[^&]*$")
_DECORATION = re.compile(
    r"\\(?:hline|mathbf|textbf|mathrm|text|bm|phantom\{[-0]*\}|[,;! ])|^\[[\d.]+[a-z]{2}\]|[$~]"
)
_PMATRIX_COLUMNS = 10  # amsmath's MaxMatrixCols.


def read_latex(text: str, stated: Stated, options: Options) -> list[Loaded]:
    """A code for each matrix environment."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    starts = list(BEGIN.finditer(text))
    if not starts:
        raise InputError(r"there is no LaTeX matrix, such as \begin{pmatrix}")
    at_most("the number of matrices", len(starts), MAX_CODES)
    loaded, line, done = [], 1, 0
    for start, own in zip(starts, share_lifts(stated, len(starts)), strict=True):
        line += text.count("\n", done, start.start())
        before, done = text[max(done, start.start() - 400) : start.start()], start.start()
        end = text.find(f"\\end{{{start[1]}}}", start.end())
        if end < 0:
            raise at(line, f"the {start[1]} that begins here never ends")
        body = text[start.end() : end]
        if start[1] == "array" or start[1].endswith("*"):
            body = _LAYOUT.sub("", body, count=1)
        if not (rows := _rows(body, line)):
            raise at(line, "this matrix is empty")
        if table_row := _TABLE_ROW.search(re.sub(r"[ \t]+", "", before).replace("&\n", "&")):
            J, L, P, n = map(int, table_row.groups()[:4])
            if n == L * P:
                claimed = bool(re.search(r"\d", table_row[5]))
                own = Stated((P,), own.direction or "column", (J, L), claimed)
        loaded.append(from_table(rows, own, options, "latex"))
    return loaded


def _rows(body: str, line: int) -> list[Row]:
    at_most("the number of rows", body.count("\\\\") + body.count("\\cr"), MAX_BLOCKS)
    rows = []
    for text in re.split(r"\\\\|\\cr\b", body):
        here = line + text[: len(text) - len(text.lstrip())].count("\n")
        line += text.count("\n")
        if not (text := _DECORATION.sub("", text).strip()):
            continue
        tokens = [_token(entry) for entry in text.split("&")]
        if "" in tokens:
            raise at(here, f"cell {tokens.index('') + 1} is empty; write -1 for a zero block")
        rows.append(Row(here, cells(tokens, here)))
    return rows


def _token(entry: str) -> str:
    """An entry without its braces. The set ``\\{a,b\\}`` becomes the sum ``a+b``."""
    entry = entry.strip()
    if entry.startswith("\\{") and entry.endswith("\\}"):
        entry = entry[2:-2].replace(",", "+")
    entry = entry.replace("{", "").replace("}", "")
    return "+".join(part.strip() for part in entry.split("+")).replace("- ", "-")


def write_latex(item: Code | Record) -> str:
    """A row for a ``tabular`` of seven columns. Only a record has a distance."""
    from search_core.rank import dimension

    code = item.code if isinstance(item, Record) else item
    body = r"\\".join(
        " & ".join(rf"\{{{entry}\}}" if "," in entry else entry for entry in row)
        for row in entries(code, "latex", ",")
    )
    matrix = rf"\begin{{pmatrix}}{body}\end{{pmatrix}}"
    if code.L > _PMATRIX_COLUMNS:
        matrix = rf"\left(\begin{{array}}{{*{{{code.L}}}{{c}}}}{body}\end{{array}}\right)"
    k, d = (item.k, _distance(item)) if isinstance(item, Record) else (dimension(code), "--")
    return f"{code.J} & {code.L} & {code.P} & {code.n} & {k} & {d} & ${matrix}$\\\\\n"


def _distance(record: Record) -> str:
    if record.k == 0:
        return "--"
    if record.distance is not None:
        return f"${record.distance}$"
    if record.d_upper is None:
        return rf"$d\ge{record.d_lower}$"
    return rf"${record.d_lower}\le d\le{record.d_upper}$"
