"""How long-running work tells its caller where it stands."""

from collections.abc import Callable
from typing import Protocol


class Progress(Protocol):
    """Receives progress. The command line shows it on stderr."""

    def status(self, describe: Callable[[], str]) -> None:
        """Called often. ``describe()`` words the present state."""

    def note(self, message: str) -> None:
        """Called once for each event worth keeping."""


class Quiet:
    """Shows nothing: the Python API's default."""

    def status(self, describe: Callable[[], str]) -> None:
        """Ignore the state."""

    def note(self, message: str) -> None:
        """Ignore the event."""


QUIET = Quiet()

_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60))


def duration(seconds: float) -> str:
    """A rough length of time, such as "0.3 s" or "4.5 h"."""
    unit, size = next((pair for pair in _UNITS if seconds >= 2 * pair[1]), ("s", 1))
    return f"{float(f'{seconds / size:.2g}'):g} {unit}"
