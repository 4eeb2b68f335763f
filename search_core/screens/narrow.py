"""The support search as a screen: it follows only paths that keep few checks odd.

A word can be walked from any of its edges and through any two rows, and some of those walks nearly
always stay narrow. So narrow walks find most words at a small share of a proof's cost.
"""

from search_core.bits import is_raised, load, store
from search_core.code import Array
from search_core.jit import kernel
from search_core.proofs.walk import walk
from search_core.proofs.walk_state import Rows, State, allow_all, bar_pair

FIRST_WIDTH = 4


@kernel
def narrow_walks(
    w: State, rows: Rows, E: Array, roots: int, rung: int, nodes: int, out: Array, stop: Array
) -> int:
    """Climb from ``rung`` until a word is found or about ``nodes`` nodes are spent.

    Each width has one rung for each rotation of the rows. Only words that meet the last ``roots``
    columns are sought. Returns -1 if a word is in ``out``, or else the next rung.
    """
    J, limit = len(rows), w.nodes + nodes
    w.screen_nodes = limit + nodes
    table_cost = 4 + (w.P + 2 * w.L * w.L) // 16
    while w.nodes < limit and not is_raised(stop):
        w.width = FIRST_WIDTH + rung // J
        if 2 * w.width >= w.weight + 2 and rung % J:
            break  # The rung before was a complete search.
        for j in range(J):
            for l in range(w.L):
                store(w.E, (j, l), load(E, ((j + rung) % J, l)))
        allow_all(w)
        for first in range(w.L - 1, w.L - 1 - roots, -1):
            for second in range(first):
                if load(w.partners, (0, first)) >> second & 1 and w.nodes < w.screen_nodes:
                    w.nodes += table_cost
                    if walk(w, rows, first, second, out, stop):
                        return -1
                    bar_pair(w, 0, first, second)
        rung += 1
    return rung
