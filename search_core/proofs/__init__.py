"""Complete searches for light codewords. Only these raise a lower bound. See docs/proofs.md."""

from search_core.proofs.choose import METHODS, find_word, plan_proof
from search_core.proofs.counting import count_words
from search_core.proofs.plan import NotApplicable, Plan, Shard, TooManyWords
from search_core.tasks import DEFAULT_MEMORY

__all__ = [
    "DEFAULT_MEMORY",
    "METHODS",
    "NotApplicable",
    "Plan",
    "Shard",
    "TooManyWords",
    "count_words",
    "find_word",
    "plan_proof",
]
