"""Proving a code's minimum distance, with bounds that are true whenever it stops."""

from designer.prover.ladder import Prover, verify

__all__ = ["Prover", "verify"]
