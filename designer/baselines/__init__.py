"""What the explicit and the random construction achieve. See docs/baseline.md."""

from designer.baselines.digits import scientific
from designer.baselines.explicit import Baseline, baseline
from designer.baselines.theory import Thresholds, threshold_table, thresholds
from designer.baselines.uniform import Experiment, Rate, success_rates

__all__ = [
    "Baseline",
    "Experiment",
    "Rate",
    "Thresholds",
    "baseline",
    "scientific",
    "success_rates",
    "threshold_table",
    "thresholds",
]
