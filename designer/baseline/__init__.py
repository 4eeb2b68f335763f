"""What the explicit and the random construction achieve. See docs/baseline.md."""

from designer.baseline.digits import scientific
from designer.baseline.explicit import Baseline, baseline
from designer.baseline.theory import Thresholds, threshold_table, thresholds
from designer.baseline.uniform import Experiment, Rate, success_rates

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
