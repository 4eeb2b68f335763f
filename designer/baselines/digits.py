"""Writing integers that are too large for a float, or for `str`."""

from decimal import Decimal


def scientific(n: int) -> str:
    """``n`` rounded up to three digits, such as "3.03e4". Below 1000 it is written out.

    Rounding up keeps a sufficient lift sufficient. The arithmetic is exact at any size.
    """
    if n < 0:
        raise ValueError(f"n must be at least 0, not {n}")
    if n < 1000:
        return str(n)
    power = max(2, (n.bit_length() - 1) * 30_102_999 // 10**8)  # Just under log10(2) for each bit.
    while (digits := -(-n // 10 ** (power - 2))) >= 1000:
        power += 1
    return f"{digits // 100}.{digits % 100:02}e{power}"


def in_full(n: int) -> str:
    """Every digit of ``n``. Python's own `str` stops at 4,300."""
    return str(Decimal(n))


def readable(n: int) -> str:
    """``n`` itself while it fits a line, and `scientific` with a warning after that."""
    return str(n) if n < 10**20 else f"{scientific(n)} (rounded up)"
