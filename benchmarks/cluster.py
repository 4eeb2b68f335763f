"""Two one-thread Dask workers against two local threads, on the same proof.

    python benchmarks/cluster.py [--weight W]

The scheduler and the workers are processes on 127.0.0.1. Run it on an idle machine.
"""

import argparse
import logging
import os
import time

from distributed import Client, LocalCluster

from designer.checkpoint import Ledger
from designer.executors import Executor, open_executor
from designer.executors.drive import drive
from search_core.code import Code
from search_core.proofs import Plan, plan_proof
from search_core.tasks import new_flag

# The paper's [301,132,32] code.
P = 43
E = [
    [0, 0, 0, 0, 0, 0, 0],
    [0, 3, 11, 15, 2, 7, 24],
    [0, 34, 18, 9, 1, 4, 15],
    [0, 37, 41, 20, 28, 25, 2],
]
GOAL = 1.15


def timed(plan: Plan, executor: Executor) -> tuple[float, int]:
    """The seconds and the work of the proof."""
    ledger, started = Ledger(plan), time.perf_counter()
    drive(ledger, executor, stop_at_first=True)
    if ledger.found or not ledger.complete:
        raise SystemExit(f"wrong answer: the code has d = 32, yet a shard found {ledger.found}")
    return time.perf_counter() - started, ledger.work


def two_workers() -> LocalCluster:
    """A cluster that listens on this machine only."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.ERROR,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description="Two Dask workers against two local threads.")
    parser.add_argument(
        "--weight",
        type=int,
        default=30,
        choices=range(2, 32, 2),
        metavar="W",
        help="search the paper's (4,7,43) array through this even weight (default: %(default)s)",
    )
    weight = parser.parse_args().weight
    plan = plan_proof(Code.from_exponents(E, P), weight)
    print(f"(4,7,43) through weight {weight}: {plan.method}, {len(plan):,} shards", flush=True)
    warm_up = plan[len(plan) - 1].run  # Loads the kernels, which is no part of the timing.
    warm_up(new_flag())
    with open_executor(2) as executor:
        local, local_work = timed(plan, executor)
    print(f"two local threads  {local:8.1f} s", flush=True)
    with (
        two_workers() as cluster,
        Client(cluster) as client,
        open_executor(cluster=client) as executor,
    ):
        client.run(warm_up, new_flag())
        remote, remote_work = timed(plan, executor)
    if remote_work != local_work:
        raise SystemExit(f"wrong answer: {remote_work:,} steps there and {local_work:,} here")
    print(f"two Dask workers   {remote:8.1f} s")
    print(f"ratio              {remote / local:8.2f}   (goal: at most {GOAL})")
    if local < 60:
        print("This proof took under a minute: raise --weight for a fair figure.")


if __name__ == "__main__":
    main()
