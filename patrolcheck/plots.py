"""Pictures. Each function draws on matplotlib axes."""

from patrolcheck.pictures.bounds import plot_bound
from patrolcheck.pictures.counterexamples import plot_counterexample
from patrolcheck.pictures.curves import plot_idleness
from patrolcheck.pictures.margins import plot_margins
from patrolcheck.pictures.timeline import plot_timeline
from patrolcheck.pictures.walks import plot_map

__all__ = ["plot_bound", "plot_counterexample", "plot_idleness", "plot_map", "plot_margins", "plot_timeline"]
