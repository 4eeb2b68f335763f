"""Listing, up to equivalence, every full array of one shape and lift that reaches a distance.

docs/exhaust.md has the argument that none is missed.
"""

from search_core.exhaust.bounds import check_limits, ruled_out
from search_core.exhaust.plan import LiftPlan

__all__ = ["LiftPlan", "check_limits", "ruled_out"]
