"""What the words around a table say about it: ``P = 24``, ``direction=row``, ``d = 20``."""

import re
from typing import NamedTuple

from designer.errors import InputError

_VALUE = r"(\d{1,18})(?:\.0+)?(?![.,]?\d|[ ]?[\^*])"
_NAMES = r"(?:P|Z|Zc|Z_c|(?i:lift(?:ing)?(?:[ _]?(?:size|factor))?|(?:block|circulant)[ _]?size))"
_LIFT = re.compile(
    rf"(?<![\w\\]){_NAMES}[\"'$]?[ ]{{0,9}}[=:][ \t]{{0,9}}(\d{{1,18}})(?:\.0+)?(?!\.?\d| ?[\^*])"
    rf"|^\"?{_NAMES}\"?[,;\t ]{{1,9}}\"?{_VALUE}",
    re.MULTILINE,
)
_SHAPE = re.compile(r"\bJ=(\d{1,9}) L=(\d{1,9}) P=")
_DIRECTION = re.compile(r"\bdirection ?[=:] ?(row|column)\b", re.IGNORECASE)
_DISTANCE = re.compile(
    r"\b(?:d|d_?min|d_lower|d_upper|distance) ?(?:[<>]?=|:) ?\d|\[\d+, ?\d+, ?\d+\] code"
)


class Stated(NamedTuple):
    """What a file says, beside its entries."""

    lifts: tuple[int, ...] = ()
    direction: str | None = None
    shape: tuple[int, int] | None = None
    distance: bool = False

    def lift(self, given: int | None) -> int | None:
        """P, from the file or the user. They must agree."""
        lifts = sorted(set(self.lifts))
        listed = " and ".join(f"P={P}" for P in lifts[:5])
        if given is None and len(lifts) > 1:
            raise InputError(f"the file states {listed}; choose with --P")
        if given is not None and lifts and given not in lifts:
            raise InputError(f"the file states {listed}, but --P is {given}; leave --P out")
        return given or next(iter(lifts), None)


def statements(text: str) -> Stated:
    """Gather what the text states, in its comments too."""
    text = "\n".join(line for line in text.split("\n") if line.strip("0123456789-.,; \t"))
    direction, shape = _DIRECTION.search(text), _SHAPE.search(text)
    return Stated(
        lifts=tuple(int(match[1] or match[2]) for match in _LIFT.finditer(text)),
        direction=direction[1].lower() if direction else None,
        shape=(int(shape[1]), int(shape[2])) if shape else None,
        distance=bool(_DISTANCE.search(text)),
    )
