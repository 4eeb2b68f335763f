"""How much of a family has been drawn, judged by how often its trials meet the same arrays."""

from collections.abc import Sequence

import numpy as np

_MOST_KEPT = 2048
_LEAST_MEETINGS = 4
_CAUTION = 0.5
"""Some arrays are drawn far more often than others, which makes a family look smaller."""


class Recapture:
    """Two samples of sizes a and b from N arrays have about a·b/N in common.

    Repeats within one trial cannot tell that, as its moves keep to one neighbourhood for a while.
    """

    def __init__(self) -> None:
        self._kept = np.zeros(0, np.int64)
        self._pairs = self._meetings = 0

    def coverage(self, sample: Sequence[int], drawn: int) -> float:
        """How many times over a trial drew the family, from the hashes of a sample of its draws."""
        hashes = np.array(sample, np.int64)
        met = np.isin(hashes, self._kept, assume_unique=True)
        self._pairs += len(sample) * len(self._kept)
        self._meetings += int(met.sum())
        self._kept = np.concatenate([hashes[~met], self._kept])[:_MOST_KEPT]
        if self._meetings < _LEAST_MEETINGS:
            return 0.0
        return _CAUTION * drawn * self._meetings / self._pairs
