"""The inner loop of the information-set scan, kept in 32-bit lanes so that LLVM vectorises it."""

from typing import Any

import numpy as np
from numba import types

from search_core.bits import load, operation, store
from search_core.code import Array
from search_core.jit import inline


@operation
def _add_probe(typing_context: Any, total: Any, x: Any, y: Any, size: Any) -> Any:
    """``total + min(c, size - c)``, where c counts the ones of ``x ^ y``.

    numba's own arithmetic would widen each step to 64 bits, and halve the lanes.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        ones = builder.ctpop(builder.xor(args[1], args[2]))
        zeros = builder.sub(args[3], ones)
        return builder.add(
            args[0], builder.select(builder.icmp_unsigned("<", ones, zeros), ones, zeros)
        )

    return types.uint32(types.uint32, types.uint32, types.uint32, types.uint32), emit


@inline
def probe_bounds(
    inner: Array, first: int, size: int, outer: Array, o: int, sizes: Array, bounds: Array
) -> int:
    """Set ``bounds[i]`` to the weight of inner pattern ``first + i`` plus the probes' bounds on its
    sum with outer pattern o. Probes come in threes. Returns the least bound.
    """
    least: Any = np.uint32(0)
    for p in range(1, len(inner), 3):
        x, y, z = load(outer, (p, o)), load(outer, (p + 1, o)), load(outer, (p + 2, o))
        a, b, c = load(sizes, p - 1), load(sizes, p), load(sizes, p + 1)
        so_far = inner[0, first:] if p == 1 else bounds
        least = np.uint32(0xFFFF)
        for i in range(size):
            total = _add_probe(load(so_far, i), load(inner, (p, first + i)), x, a)
            total = _add_probe(total, load(inner, (p + 1, first + i)), y, b)
            total = _add_probe(total, load(inner, (p + 2, first + i)), z, c)
            store(bounds, i, total)
            least = min(least, total)
    return int(least)
