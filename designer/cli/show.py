"""Records and tables as plain text."""

from collections.abc import Sequence

from designer.record import Record

_MOST_CELLS = 400


def table(rows: Sequence[Sequence[object]], indent: str = "  ") -> str:
    """Rows in columns that are aligned to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(indent + "  ".join(map(str.rjust, row, widths)) for row in cells)


def describe(record: Record) -> str:
    """The code, its bounds, and what each bound rests on."""
    code, proof = record.code, record.proof
    shape = f"J={code.J} L={code.L} P={code.P}"
    lines = [f"{record.parameters}  {shape}  girth {record.girth or 'none'}"]
    if code.P > 1 and code.J * code.L <= _MOST_CELLS:
        rows = [
            ["&".join(map(str, e)) if isinstance(e, list) else e for e in row] for row in code.E
        ]
        lines.append(table(rows))
    if proof:
        search = f"{proof['method']} through weight {proof['weight']}"
        lines.append(f"d >= {record.d_lower}: proved by {search}, in {proof['shards']:,} shard(s)")
    if record.witness:
        positions = " ".join(f"({l},{t})" for l, t in record.witness[:64])
        more = " ..." if len(record.witness) > 64 else ""
        lines.append(f"d <= {record.d_upper}: the codeword {positions}{more}")
    elif record.d_upper:
        lines.append(f"d <= {record.d_upper}: the bound (J+1)!")
    if record.count is not None:
        lines.append(f"words of minimum weight: {record.count}")
    return "\n".join(lines)
