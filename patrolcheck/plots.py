"""Pictures. Each function draws on matplotlib axes."""

from patrolcheck.pictures.curves import plot_counterexample, plot_idleness
from patrolcheck.pictures.timeline import plot_timeline
from patrolcheck.pictures.walks import plot_map

__all__ = ["plot_counterexample", "plot_idleness", "plot_map", "plot_timeline"]
