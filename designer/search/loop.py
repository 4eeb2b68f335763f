"""The coordinator of a run. It alone asks, tells and writes; workers get plain values."""

import contextlib
import json
import math
import random
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from designer.errors import InputError, StorageError
from designer.executors import Executor
from designer.executors.drive import TICK
from designer.progress import Progress, duration
from designer.record import Record
from designer.search.bandit import Arm, Bandit, Choice
from designer.search.descent import Descent, Stage
from designer.search.results import STAGES
from designer.search.settings import Settings
from designer.search.store import Store
from designer.search.study import Study
from designer.search.survivors import Survivors, proof_seconds
from search_core.code import Code
from search_core.proposals.trial import Trial, Yield

_MOST_TAGS = 500
_SHORTEST = 0.05
"""However soon a trial is cut short, it counts for this much of a drought."""
_LONGEST_UNTIMED_PROOF = 1200.0


@dataclass(frozen=True)
class Budget:
    """Totals over all starts of a run, so that repeating a finished run changes nothing."""

    seconds: float
    trials: float
    memory: int


class Search:
    """Alternates between trials and proofs until the budget is spent."""

    def __init__(
        self,
        settings: Settings,
        budget: Budget,
        store: Store,
        executor: Executor,
        progress: Progress,
        recipe: str | None,
    ) -> None:
        self._started = time.monotonic() - store.spent
        self._settings, self._budget, self._store = settings, budget, store
        self._executor, self._progress, self._recipe = executor, progress, recipe
        self._descent, self._bandit = Descent(settings), Bandit(settings)
        self._survivors = Survivors(settings, store, executor, budget.memory, progress)
        self._running: dict[int, tuple[Any, Choice, Arm, int]] = {}
        self._tags: dict[tuple[int, str], set[int]] = defaultdict(set)
        self._counts, self._finished = Counter[str](), 0
        # Efforts are seconds by the screens' fixed model, so that no choice depends on a clock.
        self._effort = self._dry = self._since_proof = 0.0
        self._resumed_at = self._clocked = self._elapsed()
        try:
            logged = self._recall()
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"a table in {store.folder} is damaged ({error})") from error
        self._study = Study(store.folder, settings, self._bandit, logged)

    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _left(self) -> float:
        return self._budget.seconds - self._elapsed()

    def _recall(self) -> set[int]:
        """Learn again from the tables of an earlier start. Returns the trials that they name."""
        logged, last_survivor = set(), -1
        for row in self._store.rows("candidates"):
            logged.add(int(row["trial"]))
            if row["tag"]:
                self._remember(int(row["P"]), row["family"], int(row["tag"], 16))
            last_survivor = int(row["trial"]) if row["stage"] == "survived" else last_survivor
        logged.update(int(row["trial"]) for row in self._store.rows("counts"))
        stage = self._descent.stage(self._survivors.frontier, 1e9)
        named: dict[int, dict[str, Arm]] = {}
        for row in self._store.rows("trials"):
            logged.add(int(row["trial"]))
            P, effort = int(row["P"]), float(row["effort"])
            self._finished, self._effort = self._finished + 1, self._effort + effort
            self._dry += max(effort, _SHORTEST) * (int(row["trial"]) > last_survivor)
            if (
                stage
                and P in stage.lifts
                and int(row["target"]) == stage.target
                and self._left() > 0
            ):
                if P not in named:
                    named[P] = {arm.family.name: arm for arm in self._bandit.arms(P, stage.target)}
                if arm := named[P].get(row["family"]):
                    move = (row["move"], int(row["patience"]))
                    self._bandit.learn(
                        arm, move, float(row["score"]), effort, float(row["coverage"])
                    )
        return logged

    def _remember(self, P: int, family: str, tag: int) -> None:
        if len(self._tags[P, family]) < _MOST_TAGS:
            self._tags[P, family].add(tag)

    def run(self) -> None:
        """Search and prove. Whatever interrupts this, the folder can be resumed."""
        try:
            self._warn_of_a_long_proof()
            while self._left() > 0 and self._step():
                if self._elapsed() > self._clocked + 2:
                    self._store.spent = self._clocked = self._elapsed()
        finally:
            with contextlib.suppress(StorageError):
                self._abandon_trials()
                self._store.spent = max(
                    self._elapsed() * (self._resumed_at < self._budget.seconds), self._resumed_at
                )

    def _warn_of_a_long_proof(self) -> None:
        s, (target, lifts, _) = self._settings, self._descent.first
        if self._finished or s.target is None:
            return
        rng = random.Random(0)
        sample = Code.from_exponents(
            [rng.sample(range(lifts[0]), s.L) for _ in range(s.J)], lifts[0]
        )
        seconds = proof_seconds(sample, target, self._budget.memory) / self._executor.slots
        if seconds > self._time_for_proofs():
            self._progress.note(
                f"A proof of d >= {target} near P={lifts[0]} takes about {duration(seconds)} on "
                f"{self._executor.slots} core(s), less for a symmetric array or a smaller lift. "
                "That is beyond the budget, so survivors may stay unproved. They are kept, and a "
                "larger --time goes on with them."
            )

    def _time_for_proofs(self) -> float:
        return self._left() if math.isfinite(self._budget.seconds) else _LONGEST_UNTIMED_PROOF

    def _step(self) -> bool:
        """Make a proof if one is due, or else keep the trials going. False when all is done."""
        stage = self._descent.stage(self._survivors.frontier, self._dry)
        searching = stage is not None and self._finished < self._budget.trials
        if survivor := self._proof_due(searching):
            self._abandon_trials()
            self._since_proof = 0.0
            self._survivors.prove(survivor, max(self._left(), 1e-3))
            return True
        if stage is None or not searching:
            return False
        while (
            self._executor.pending < self._executor.capacity
            and self._finished + len(self._running) < self._budget.trials
        ):
            self._submit(stage)
        for number, result in self._executor.collect(TICK):
            self._record(number, result)
        self._progress.status(lambda: self._describe(stage))
        return True

    def _proof_due(self, searching: bool) -> Record | None:
        """Get one proved array early, descend on screens, and keep time to prove the best."""
        waiting, left, cost = self._survivors.waiting, self._time_for_proofs(), self._survivors.cost
        timed = math.isfinite(self._budget.seconds)
        best = next((record for record in waiting if cost(record) <= left), None)
        if best is None:
            # None can be finished. The last seconds still give the best a true lower bound.
            closing = not searching or left < min(0.1 * self._budget.seconds, 20)
            return waiting[0] if waiting and timed and closing else None
        early = self._survivors.proved is None and cost(best) <= min(left / 10, 10)
        cheap = cost(best) * self._executor.slots <= 0.2 + 0.15 * self._since_proof
        # On a slow or busy machine the proof falls behind its estimate as the trials did.
        pace = min(max(self._elapsed() * self._executor.slots / (self._effort + 1), 1), 3)
        last_chance = timed and left <= 1.7 * pace * cost(best) + 2
        return best if early or cheap or last_chance or not searching else None

    def _submit(self, stage: Stage) -> None:
        s = self._settings
        trial, choice, seed = self._study.ask(stage)
        arm = self._bandit.arms(choice.P, stage.target)[choice.family]
        effort = max(
            arm.next_effort, min(self._effort / 6000, 1)
        )  # Keeps a long run's journal short.
        known = frozenset(self._tags.get((choice.P, arm.family.name), ()) if s.target else ())
        task = Trial(
            arm.family,
            s.L,
            stage.target,
            s.girth_for(stage.target),
            choice.move,
            choice.patience,
            effort,
            seed,
            known,
        )
        self._running[trial.number] = trial, choice, arm, stage.target
        self._executor.submit(trial.number, task)

    def _abandon_trials(self) -> None:
        self._executor.cancel()
        while self._running:
            self._study.abandon(self._running.popitem()[1][0])

    def _record(self, number: int, result: Yield) -> None:
        trial, (P, _, move, patience), arm, target = self._running.pop(number)
        family, before, rows = arm.family.name, self._survivors.frontier, []
        for code, stage, word, seconds, tag in result.candidates:
            if stage == "survived":
                origin = {"seed": self._settings.seed, "recipe": self._recipe, "trial": number}
                self._survivors.add(code, {**origin, "family": family, "target": target})
            if tag is not None:
                self._remember(P, family, tag)
            name = "" if tag is None else f"{tag:#x}"
            rows.append(
                (
                    number,
                    P,
                    family,
                    json.dumps(code.E),
                    stage,
                    2,
                    word and len(word),
                    f"{seconds:.3g}",
                    name,
                )
            )
        self._store.append("candidates", rows)
        self._store.append(
            "counts", [(number, P, family, *count) for count in result.counts.items()]
        )
        figures = (
            result.score,
            result.coverage,
            result.hopeless,
            result.effort,
            round(result.seconds, 4),
            round(self._elapsed(), 2),
        )
        self._store.append(
            "trials",
            [(number, P, target, family, move, patience, sum(result.counts.values()), *figures)],
        )
        self._study.tell(trial, family, result)
        self._bandit.learn(arm, (move, patience), result.score, result.effort, result.coverage)
        self._counts.update(result.counts)
        self._finished += 1
        self._effort += result.effort
        self._since_proof += result.effort
        self._dry = (
            self._dry + max(result.effort, _SHORTEST) if self._survivors.frontier == before else 0.0
        )
        if self._survivors.frontier != before:
            self._progress.note(
                f"P={P}: an array passed the screens for d >= {target} (unproved), family {family}"
            )

    def _describe(self, stage: Stage) -> str:
        rate = self._counts.total() / (self._elapsed() - self._resumed_at)
        rejected = ", ".join(f"{name} {self._counts[name]:,}" for name in STAGES[:-1])
        proved = self._survivors.proved
        best = f"P={proved.code.P} {proved.parameters}" if proved else "none yet"
        return (
            f"{self._elapsed():.0f} s | {stage} | {rate:,.0f} candidates/s | "
            f"rejected: {rejected} | best proved: {best}"
        )
