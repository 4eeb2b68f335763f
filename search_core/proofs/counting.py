"""From the words that a plan finds to the number of minimum-weight words."""

from collections.abc import Iterable

from search_core.code import Code, Word
from search_core.symmetry import automorphisms


def _least_shift(word: Word, P: int) -> tuple[Word, int]:
    """One fixed shift of the word, and its number of distinct shifts, which may be below P."""
    starts = [t for l, t in word if l == word[0][0]]
    shifts = [tuple(sorted((l, (t - start) % P) for l, t in word)) for start in starts]
    return min(shifts), P // shifts.count(min(shifts))


def count_words(code: Code, words: Iterable[Word]) -> int:
    """The number of distinct images of these words under the shift and the automorphisms."""
    orbits: dict[Word, int] = {}
    waiting = list(words)
    while waiting:
        word, size = _least_shift(waiting.pop(), code.P)
        if word not in orbits:
            orbits[word] = size
            waiting += [g.image(word, code.P) for g in automorphisms(code)[1:]]
    return sum(orbits.values())
