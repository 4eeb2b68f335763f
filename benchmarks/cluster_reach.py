"""Prints the table in docs/cluster.md: what the cost model expects of 100 and 10,000 cores.

python benchmarks/cluster_reach.py
"""

from designer.progress import duration
from search_core.code import Code
from search_core.proofs import plan_proof

CORES = (1, 100, 10_000)

# The paper's two largest arrays with J = 4: the lift, the rows below the zero row, and targets.
CASES = (
    (
        43,
        [[0, 3, 11, 15, 2, 7, 24], [0, 34, 18, 9, 1, 4, 15], [0, 37, 41, 20, 28, 25, 2]],
        (30, 32),
    ),
    (
        73,
        [
            [0, 22, 62, 44, 6, 53, 70, 50],
            [0, 11, 67, 13, 56, 14, 29, 36],
            [0, 23, 45, 2, 29, 38, 69, 46],
        ],
        (28, 30, 32, 34, 36),
    ),
)


def main() -> None:
    print("| (J,L,P) | To prove | Method | Shards | 1 core | 100 cores | 10,000 cores |")
    print("|---|---|---|--:|--:|--:|--:|")
    for P, rows, targets in CASES:
        code = Code.from_exponents([[0] * len(rows[0]), *rows], P)
        for target in targets:
            plan = plan_proof(code, target - 2)
            times = [duration(plan.seconds / min(cores, plan.size)) for cores in CORES]
            shards = f"{plan.size:,}" + " (too many)" * plan.hopeless
            cells = [f"({code.J},{code.L},{P})", f"d >= {target}", plan.method, shards, *times]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
