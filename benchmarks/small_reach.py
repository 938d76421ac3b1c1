"""How far exact answers reach on generated sites, by nodes and agents."""

from fractions import Fraction

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from benchmarks.small_runs import TEAM_EPSILON, case_from, optimality_gap, our_run

# For each objective: its teams, and its numbers of nodes.
GRIDS = {
    "weighted-max": ((1, 2, 3, 4), (5, 7, 9, 12, 16, 20, 30)),
    "average": ((1, 2, 3), (5, 6, 7, 9, 11, 13, 16)),
}
CLEAR_FAILURE = Fraction(5, 100)
MOST_OPEN_CELLS = 2

# The widest optimality gap of each class, its name and its colour.
_CLASSES = (
    (0, "exact", "#2C7FB8"),
    (TEAM_EPSILON, "within 1%", "#A6D4EA"),
    (Fraction(5, 100), "within 5%", "#FEF0B8"),
    (Fraction(10, 100), "within 10%", "#FDBE6E"),
    (float("inf"), "past 10%", "#E8743B"),
)
_NOT_RUN = "#EEEEEE"


def _cell(problem):
    return str(problem.objective), problem.agents, len(problem.map.nodes)


def optimality_gaps_by_cell(cases, seconds):
    """A cell is (objective, agents, nodes). It gets a site of its own if none of `cases` fits it."""
    sites = [case for case in cases if case.name.startswith("site-")]
    cells = {}
    for objective, (teams, sizes) in GRIDS.items():
        for agents in teams:
            open_cells, has_failed = 0, False
            for nodes in sizes:
                fitting = [case for case in sites if _cell(case.problem) == (objective, agents, nodes)]
                if not fitting and has_failed:
                    continue
                fitting = fitting or [case_from("site", objective, nodes, agents)]
                optimality_gaps = cells[objective, agents, nodes] = [
                    optimality_gap(our_run(case, seconds)) for case in fitting
                ]
                open_cells = open_cells + 1 if min(optimality_gaps) > TEAM_EPSILON else 0
                has_failed = min(optimality_gaps) > CLEAR_FAILURE or open_cells >= MOST_OPEN_CELLS
    return cells


def _draw_cell(axes, column, row, optimality_gaps):
    colour = _NOT_RUN
    if optimality_gaps:
        worst = max(optimality_gaps)
        colour = next(colour for widest, _, colour in _CLASSES if worst <= widest)
        label = f"{float(worst):.1%}" if worst else "0"
        if len(optimality_gaps) > 1:
            label += f"\n({len(optimality_gaps)})"
        axes.text(column, row, label, ha="center", va="center", fontsize=9, color="black" if worst else "white")
    axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, facecolor=colour, edgecolor="white", linewidth=2))


def draw(cells, path):
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    for axes, (objective, (teams, sizes)) in zip(figure.subplots(1, len(GRIDS)), GRIDS.items(), strict=True):
        for row, agents in enumerate(teams):
            for column, nodes in enumerate(sizes):
                _draw_cell(axes, column, row, cells.get((objective, agents, nodes)))
        axes.set(title=objective, xlabel="nodes", ylabel="agents", frame_on=False)
        axes.set(xlim=(-0.5, len(sizes) - 0.5), ylim=(-0.5, len(teams) - 0.5))
        axes.set_xticks(range(len(sizes)), sizes)
        axes.set_yticks(range(len(teams)), teams)
        axes.tick_params(length=0)
    keys = [Patch(color=colour, label=name) for _, name, colour in _CLASSES] + [Patch(color=_NOT_RUN, label="not run")]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.savefig(path, dpi=100)
