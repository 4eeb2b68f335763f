"""Auditing a stored record, and proving it again."""

import contextlib
from collections.abc import Iterator
from typing import Any

from designer.checkpoint import Ledger
from designer.errors import InputError
from designer.executors import Executor
from designer.executors.drive import drive
from designer.formats import check_limits
from designer.limits import LEAST_MEMORY
from designer.progress import Progress, duration
from designer.prover.bounds import proved_lower, theorem_upper, trivial_lower
from designer.record import Record
from search_core.graph import girth
from search_core.proofs import METHODS, NotApplicable, Plan, plan_proof
from search_core.proofs.plan import PLANNER
from search_core.rank import dimension


def faults(data: Any) -> list[str]:
    """What is wrong with a record, as far as that shows without a search."""
    try:
        record = Record.from_json(data)
        check_limits(record.code)
    except InputError as error:
        return [str(error)]
    code, k = record.code, dimension(record.code)
    facts = {"J": code.J, "L": code.L, "n": code.n, "k": k, "girth": girth(code)}
    found = [
        f"{name} is {value}, but the record says {data.get(name)}"
        for name, value in facts.items()
        if data.get(name) != value
    ]
    if k == 0:
        empty = (record.d_lower, record.d_upper) == (code.n + 1, None)
        return found + ["with k = 0, d_lower must be n + 1 and d_upper null"] * (not empty)
    return [*found, *_upper_faults(record), *_lower_faults(record)]


def _upper_faults(record: Record) -> Iterator[str]:
    backed = len(record.witness) if record.witness else theorem_upper(record.code)
    if record.d_upper != backed and (record.witness or record.d_upper is not None):
        basis = f"the witness has weight {backed}" if record.witness else "there is no witness"
        yield f"d_upper is {record.d_upper}, but {basis}"
    if record.d_upper is not None and record.d_lower > record.d_upper:
        yield f"d_lower {record.d_lower} is above d_upper {record.d_upper}"
    if record.count is not None and (record.distance is None or record.count < 1):
        yield f"a count of {record.count} needs an exact distance and at least one word"


def _lower_faults(record: Record) -> Iterator[str]:
    code, proof = record.code, record.proof
    if proof is None:
        if record.d_lower > trivial_lower(code):
            yield f"d_lower is {record.d_lower}, but there is no proof"
        return
    limits = {"weight": (1, code.n), "shards": (1, 1 << 62), "planner": (1, PLANNER)}
    for key, (least, most) in {**limits, "memory": (LEAST_MEMORY, 1 << 62)}.items():
        if type(proof.get(key)) is not int or not least <= proof[key] <= most:
            yield f"the proof's '{key}' cannot be {proof.get(key)!r}"
            return
    if proof.get("method") not in list(METHODS):
        yield f"the proof's method {proof.get('method')!r} is unknown"
    elif proof.get("fingerprint") != code.fingerprint:
        yield "the proof is of another array: the fingerprints differ"
    elif record.d_lower > proved_lower(code, proof["weight"]):
        yield f"d_lower is {record.d_lower}, but the search went through weight {proof['weight']}"
    elif proof.get("finished") != [[0, proof["shards"]]]:
        yield f"the finished shards {proof.get('finished')} are not all {proof['shards']}"
    elif proof["planner"] == PLANNER:
        with contextlib.suppress(NotApplicable):
            plan = _stated_plan(record)
            if (plan.digest, plan.size) == (proof.get("plan"), proof["shards"]):
                return
        yield "the shards are not those of the plan for this array, weight and method"


def _stated_plan(record: Record) -> Plan:
    assert record.proof is not None
    weight, method, memory = (record.proof[key] for key in ("weight", "method", "memory"))
    return plan_proof(record.code, weight, method, memory=memory)


def rerun(record: Record, executor: Executor, progress: Progress) -> tuple[bool, str]:
    """Search again behind an audited record's lower bound. Returns whether it holds, and how.

    Another method is used if it takes under a minute, or under ten times the stated one.
    """
    if record.proof is None:
        return True, "it has no proof to repeat"
    plan = _stated_plan(record)
    with contextlib.suppress(NotApplicable):
        other = plan_proof(record.code, plan.question.weight, set(METHODS) - {plan.method})
        plan = other if other.seconds < max(60, 10 * plan.seconds) else plan
    about = f"{plan.method} through weight {plan.question.weight}"
    progress.note(f"{record.parameters}: {about}, about {duration(plan.seconds / executor.slots)}")
    ledger = Ledger(plan)

    def show(_: Ledger) -> None:
        progress.status(lambda: f"{about}: {ledger.finished:,} of {len(plan):,} shards")

    drive(ledger, executor, stop_at_first=True, on_progress=show)
    if ledger.found:
        return False, f"{about} found the codeword {list(record.code.word(min(ledger.found)))}"
    same = plan.method == record.proof["method"]
    return True, f"proved again by {about}" + " (no other method is affordable)" * same
