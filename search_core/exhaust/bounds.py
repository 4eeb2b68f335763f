"""What is known before searching: which lifts fit the tables, and which a theorem settles."""

MOST_ROWS = 6
MOST_COLUMNS = 24
_MOST_LIFT = 62
_MOST_TRIPLES = 2**27


def largest_lift(J: int) -> int:
    """The largest P at which a block fits a machine word, and the table of triples 256 MiB."""
    return max(P for P in range(1, _MOST_LIFT + 1) if P ** (2 * J - 2) <= _MOST_TRIPLES)


def check_limits(J: int, L: int, P: int) -> None:
    """Raise ValueError unless arrays of this shape and lift can be listed."""
    if not 2 <= J <= MOST_ROWS:
        raise ValueError(f"an exhaustive search needs J from 2 to {MOST_ROWS}, not {J}")
    if not J < L <= MOST_COLUMNS:
        raise ValueError(f"an exhaustive search needs L from {J + 1} to {MOST_COLUMNS}, not {L}")
    if not 1 <= P <= largest_lift(J):
        raise ValueError(
            f"an exhaustive search with J = {J} needs P from 1 to {largest_lift(J)}, not {P}"
        )


def ruled_out(J: int, L: int, P: int, target: int) -> str | None:
    """The reason why no full array has d >= target, if the Griesmer bound gives one.

    For a divisor Q of P, a word of the array mod Q, repeated P/Q times, is a word of the array.
    So the code mod Q needs an even distance of at least target * Q/P. Its block rows all have the
    same sum, so its dimension is at least (L-J)Q + J - 1. The case Q = 1 says that d <= 2P.
    """
    for Q in (Q for Q in range(1, P + 1) if P % Q == 0):
        n, k, d = L * Q, (L - J) * Q + J - 1, 2 * -(-target * Q // (2 * P))
        if sum(-(-d // 2**i) for i in range(k)) > n:
            return f"the array mod {Q} would give a [{n},{k},{d}] code, against the Griesmer bound"
    return None
