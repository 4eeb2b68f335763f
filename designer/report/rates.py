"""The figure of ``designer baseline --random``."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from designer.baselines import Experiment, scientific
from designer.report.drawing import BLUE, GREY, ORANGE, Plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def rates_plot(experiment: Experiment) -> Plot:
    """The measured success rates with their intervals, and the guarantee 1 - K/P."""
    return Plot(partial(_draw, experiment), (7.2, 4.2))


def _draw(experiment: Experiment, figure: Figure) -> None:
    axes, theory = figure.subplots(), experiment.thresholds
    if drawn := [rate for rate in experiment.rates if rate.samples]:
        low, high = zip(*(rate.interval for rate in drawn), strict=True)
        lifts = [rate.P for rate in drawn]
        axes.vlines(lifts, low, high, color=BLUE, linewidth=1.2, label="95% interval")
        shares = [rate.reached / rate.samples for rate in drawn]
        axes.plot(lifts, shares, "o", color=BLUE, markersize=5, label="proved to reach it")
    if open_rates := [rate for rate in drawn if rate.undecided]:
        axes.vlines(
            [rate.P for rate in open_rates],
            [rate.reached / rate.samples for rate in open_rates],
            [1 - rate.missed / rate.samples for rate in open_rates],
            color=GREY,
            alpha=0.3,
            linewidth=8,
            zorder=1,
            label="undecided",
        )
    ticks = [rate.P for rate in experiment.rates]
    span = np.geomspace(ticks[0] / 1.3, ticks[-1] * 1.3, 400)
    guarantee = [theory.guarantee(max(1, int(P))) for P in span]
    K = theory.K if theory.K < 10**7 else scientific(theory.K)
    axes.plot(span, guarantee, "--", color=ORANGE, zorder=1, label=f"max(0, 1 - K/P), K = {K}")
    axes.set(xscale="log", xlim=(span[0], span[-1]), ylim=(-0.03, 1.03), xlabel="lift P")
    axes.set_ylabel(f"share with d ≥ {experiment.target}")
    ticks = ticks[:: len(ticks) // 15 + 1]
    axes.set_xticks(ticks, [str(P) for P in ticks])
    axes.minorticks_off()
    axes.grid()
    axes.set_title(f"Uniform {theory.J} x {theory.L} arrays, seed {experiment.seed}", loc="left")
    figure.legend(loc="outside lower center", ncols=4)
