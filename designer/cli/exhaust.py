"""``designer exhaust``."""

import json
from pathlib import Path

import click

from designer.certificates import Lift, exhaust
from designer.cli import DONE, OUT_OF_TIME, common
from designer.progress import duration


def _verdict(lift: Lift) -> str:
    plan, count = lift.plan, len(lift.arrays)
    head = f"J={plan.J} L={plan.L} P={plan.P} d>={plan.target}"
    if plan.theorem:
        return f"{head}: no array ({plan.theorem})"
    found = {0: "no array", 1: "1 array"}.get(count, f"{count} inequivalent arrays")
    if lift.complete:
        return f"{head}: {found} ({lift.work:,} sub-arrays screened in {duration(lift.seconds)})"
    text = f"{head}: open, with {found} after {lift.finished} of {len(plan)} shards"
    if lift.finished:
        left = lift.seconds * (len(plan) / lift.finished - 1)
        text += f" (about {duration(left)} of processor time left)"
    return text


def _print(lift: Lift) -> None:
    click.echo("\n".join([_verdict(lift), *(f"  {code.E}" for code in lift.arrays)]))


@click.command("exhaust")
@click.option("--J", "J", type=int, required=True, help="Block rows.")
@click.option("--L", "L", type=int, required=True, help="Block columns.")
@click.option("--target", type=int, required=True, help="The least distance to list.")
@click.option("--P", "P", type=int, required=True, help="The lift.")
@click.option("--P-min", "P_min", type=int, help="Settle every lift from this one up to --P.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Store the verdicts as a JSON certificate.",
)
@common.time_option
@common.jobs_option
@common.checkpoint_option
@common.scheduler_option
@common.json_option
def command(
    J: int,
    L: int,
    target: int,
    P: int,
    P_min: int | None,
    output: Path | None,
    seconds: float | None,
    jobs: int | None,
    checkpoint: Path | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """List, up to equivalence, every full array that reaches a distance at a lift.

    Exits with 0 once every lift is settled, whether or not it has arrays, and with 3 if time
    runs out first.
    """
    with common.StatusLine() as status:
        certificate = exhaust(
            J,
            L,
            P,
            target,
            P_min=P_min,
            seconds=seconds,
            jobs=jobs,
            cluster=scheduler,
            checkpoint=checkpoint,
            progress=status,
            on_lift=(lambda lift: status.note(_verdict(lift))) if as_json else _print,
        )
    if as_json:
        click.echo(json.dumps(certificate.to_json()))
    if output is not None:
        certificate.write(output)
    click.get_current_context().exit(DONE if certificate.complete else OUT_OF_TIME)
