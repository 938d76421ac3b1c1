"""A bench's results for a paper: Markdown, CSV, LaTeX and a figure."""

import math
from collections.abc import Sequence
from fractions import Fraction

from patrolcheck._text.display import Summary
from patrolcheck.formats.tables.results import latex_table, table_text
from patrolcheck.studies.results import REPORT_FILES, Files, ReportPart, as_float, report_files

BENCH_FILES = (*REPORT_FILES, "results.csv", "runs.csv", "results.tex", "results.png", "results.pdf")
_LOOSE = 1.05  # A bound is loose if our best schedule costs more than so many times as much.


def _rounded(value: float | None, like: float | None = None) -> str:
    """Four significant digits, or as many decimals as `like` gets."""
    if value is None:
        return "-"
    if value == math.inf:
        return "∞"
    size = abs(value if like is None else like)
    decimals = max(0, 3 - math.floor(math.log10(size))) if size else 0
    return f"{value:.{decimals}f}"


def brief_rows(results: list[Summary]) -> list[Summary]:
    rows = []
    for row in results:
        mean, interval, ratio = row["mean"], row["interval"], row["ratio_to_bound"]
        best, bound = (None if row[key] is None else as_float(row[key]) for key in ("best_cost", "lower_bound"))
        rows.append(
            {key: row[key] for key in ("map", "agents", "planner")}
            | {
                "mean cost": _rounded(mean) + (f" ± {_rounded(interval[1] - mean, mean)}" if interval else ""),
                "best schedule": _rounded(best),
                "lower bound": _rounded(bound),
                "mean ÷ bound": "-" if ratio is None else f"{ratio:.2f}",
                "mean ÷ best": "-" if row["ratio_to_best"] is None else f"{row['ratio_to_best']:.2f}",
            }
        )
    return rows


def _for_a_spreadsheet(row: Summary) -> Summary:
    flat: Summary = {}
    for key, value in row.items():
        if key == "interval":
            flat |= dict(zip(("interval_low", "interval_high"), value or (None, None), strict=True))
        else:
            is_number = isinstance(value, str) and key not in ("map", "planner") and value != "inf"
            flat[key] = Fraction(value) if is_number else value
    return flat


def loose_bounds(results: list[Summary], jitter: Fraction) -> tuple[str, ...]:
    """A warning for each map and team. What the jitter takes off the bound is not the solver's doing."""
    notes = {}
    for row in results:
        best, bound = as_float(row["best_cost"] or "inf"), as_float(row["lower_bound"] or 0) / float(1 - jitter)
        if best > _LOOSE * bound:
            notes[row["map"], row["agents"]] = (
                f"{row['map']}, {row['agents']} agents: the bound may be loose, since the optimum is only known to lie "
                f"between {_rounded(bound)} and {_rounded(best)}. The true ratio lies between mean ÷ best and "
                "mean ÷ bound; a longer --time-limit may narrow that"
            )
    return tuple(notes.values())


def cautions(results: list[Summary]) -> list[str]:
    runs, early, late = (sum(row[key] for row in results) for key in ("runs", "peaks_in_start_up", "runs_late"))
    below = any((row["ratio_to_bound"] or 1) < 1 - 1e-9 for row in results)
    texts = []
    if early:
        texts.append(f"In {early} of {runs} runs the peak lies in the start-up: leave the warm-up out with --from.")
    if late:
        texts.append(f"{late} of {runs} runs miss a deadline. The bound and the best schedule ignore deadlines.")
    if below:
        texts.append("A mean is below the bound, which is for patrols that go on for ever: pass a longer --duration.")
    return texts


def bench_files(
    results: list[Summary], runs: list[Summary], settings: Summary, failed: list[Summary], notes: Sequence[str] = ()
) -> Files:
    from patrolcheck.pictures.bench import bench_figure
    from patrolcheck.pictures.style import rendered

    brief = brief_rows(results)
    warm_up = "" if settings["from"] is None else f", from time {float(settings['from']):g} on"
    if settings["jitter"]:
        warm_up += f", with each hop's time multiplied by a factor within 1 ± {float(settings['jitter']):g}"
    files: Files = {}
    for name, rows in (("results", results), ("runs", runs)):
        files[f"{name}.csv"] = table_text([_for_a_spreadsheet(row) for row in rows]).encode()
    cells = [list(brief[0]), *([str(value) for value in row.values()] for row in brief)]
    files["results.tex"] = latex_table(cells, "lrlrrrrr").encode()
    numbers = [row | {key: row[key] and as_float(row[key]) for key in ("best_cost", "lower_bound")} for row in results]
    figure = bench_figure(numbers, settings["objective"])
    for suffix in ("png", "pdf"):
        files[f"results.{suffix}"] = rendered(figure, suffix)
    parts: list[ReportPart] = [
        "# Planners beside the optimum",
        f"The cost is `{settings['objective']}`{warm_up}. Each mean is over {len(settings['seeds'])} seeds, with "
        "Student's 95% interval. No patrol that goes on for ever costs less than the lower bound. The solver had "
        f"{settings['time_limit']:g} s on one core for each map and team. `runs.csv` has every metric of every run.",
        *cautions(results),
        [{"warning": note} for note in notes],
        brief,
        "![Each planner's cost over the lower bound](results.png)",
    ]
    return files | report_files(parts, {}, settings, failed)
