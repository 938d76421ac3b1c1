"""The paper's simulation section: Greedy-Random patrols, made recurrent at several steps."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from statistics import median

import numpy as np

from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, table_epsilon
from impl.algorithms.algorithm2_recur import recur
from impl.algorithms.algorithm3_simulate import simulate
from impl.evaluation.evaluate import evaluate_from, evaluate_gaps
from impl.evaluation.idleness import schedule_gaps, strategy_gaps
from impl.model.maps import Map
from impl.model.problem import MAX, Objective
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, scaled
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.results import (
    REPORT_FILES,
    ReportPart,
    failed_tasks,
    map_from_json,
    map_to_json,
    report_files,
    save_results,
)
from patrolcheck.studies.runner import Runner, StudyTask

METRICS = {"gai": Objective.parse("average"), "gmi": MAX}

# The least and the greatest J(D) ÷ J in the paper's GAI and GMI tables, for D = 1 to 5.
_PAPER_RATIOS = {
    "gai": {
        "1": "1.019 to 1.041",
        "2": "1.034 to 1.077",
        "3": "0.836 to 1.124",
        "4": "0.860 to 1.159",
        "5": "0.874 to 1.190",
    },
    "gmi": {
        "1": "0.988 to 1.041",
        "2": "1.021 to 1.077",
        "3": "0.963 to 1.119",
        "4": "0.991 to 1.152",
        "5": "1.013 to 1.192",
    },
}
_TRACE_POINTS = 150
_RUN_TIMEOUT = 3600  # Seconds.


def _trace(strategy: Strategy, begin: Fraction, end: Fraction) -> list[list[float]]:
    """GMI over a segment, for the second figure."""
    gaps = strategy_gaps(strategy, end)
    instants = np.linspace(int(begin * gaps.rate), int(end * gaps.rate), _TRACE_POINTS).astype(np.int64)
    return [(instants / gaps.rate).tolist(), (gaps.before(instants - gaps.origin).max(axis=1) / gaps.rate).tolist()]


def study_cells(map: str, agents: int, duration: str, steps: list[str], seed: int, traced: bool) -> list[Summary]:
    """One run, and a cell for each step. As in the paper, the first segment that recurs serves both metrics."""
    campus = map_from_json(map)
    original = simulate(campus, agents, Fraction(duration), seed)
    gaps = strategy_gaps(original)
    whole: dict[str, Cost] = {metric: evaluate_gaps(gaps, objective).cost for metric, objective in METRICS.items()}
    cells = []
    for step in (Fraction(text) for text in steps):
        discrete = discretize(original, step).strategy
        found = recur(discrete, step, first=True)
        rows = np.searchsorted(discrete.time, [int(time * discrete.rate) for time in found.segment])
        begin, end = (original.moment(original.time[row]) for row in rows)
        until_then = strategy_gaps(original, end)
        steady = schedule_gaps(found.schedule)
        cell: Summary = {"agents": agents, "step": step, "closure": found.closure, "period": found.schedule.period}
        for metric, objective in METRICS.items():
            segment = evaluate_from(until_then, objective, begin).cost
            cell |= {
                f"{metric}_original_segment": segment,
                f"{metric}_original_whole": whole[metric],
                f"{metric}_recurrent": evaluate_gaps(steady, objective).cost,
                f"{metric}_table_bound": scaled(segment, 1 + table_epsilon(campus, step)),
                f"{metric}_corrected_bound": corrected_bound(campus, objective, step, whole[metric]),
            }
        traces = {"traces": [_trace(original, begin, end), _trace(discrete, *found.segment)]} if traced else {}
        cells.append(plain(cell) | traces)
    return cells


def ratio(cell: Summary, metric: str, to: str = "original_segment") -> float:
    denominator = Fraction(cell[f"{metric}_{to}"])
    return float(Fraction(cell[f"{metric}_recurrent"]) / denominator) if denominator else 1.0


def _layouts(maps: Mapping[str, Map]) -> list[Summary]:
    return [
        {
            "map": name,
            "epsilon(1)": round(float(1 / map.min_edge), 3),
            "nodes": len(map.nodes),
            "edges": len(map.edges),
            "mean degree": round(len(map.edges) / len(map.nodes), 3),
        }
        for name, map in maps.items()
    ]


def _metric_table(cells: list[Summary], metric: str) -> list[Summary]:
    rows: dict[tuple[str, int], Summary] = {}
    for cell in cells:
        whole, segment, recurrent, bound = (
            f"{float(Fraction(cell[f'{metric}_{key}'])):.0f}"
            for key in ("original_whole", "original_segment", "recurrent", "table_bound")
        )
        row = rows.setdefault(
            (cell["map"], cell["agents"]), {"map": cell["map"], "agents": cell["agents"], "whole run": whole}
        )
        star = "*" if cell["closure"] == "stitched" else ""
        row[f"D = {cell['step']}"] = f"{segment} → {recurrent} ({bound}){star}"
    return list(rows.values())


def _ratio_table(cells: list[Summary]) -> list[Summary]:
    rows = []
    for metric in METRICS:
        for step in dict.fromkeys(cell["step"] for cell in cells):
            row = {"metric": metric.upper(), "D": step, "the paper": _PAPER_RATIOS[metric].get(step)}
            for closure in ("exact", "stitched"):
                found = [ratio(cell, metric) for cell in cells if (cell["step"], cell["closure"]) == (step, closure)]
                row[f"ours, {closure}"] = (
                    f"{min(found):.3f} to {max(found):.3f}, median {median(found):.3f}" if found else None
                )
            rows.append(row)
    return rows


def study(
    maps: Mapping[str, Map],
    teams: Sequence[int],
    steps: Sequence[Fraction],
    duration: Fraction,
    seed: int,
    out: PathLike,
    runner: Runner,
    command: str,
) -> Summary:
    from patrolcheck.pictures.study import ratios_figure, segments_figure
    from patrolcheck.pictures.style import rendered

    runs = [(name, agents) for name in maps for agents in teams]
    traced = (list(maps)[min(1, len(maps) - 1)], max(teams))  # The paper shows its second campus with ten agents.
    shared = {"duration": str(duration), "steps": [str(step) for step in steps], "seed": seed}
    tasks = [
        StudyTask(
            study_cells,
            {"map": map_to_json(maps[name]), "agents": agents, "traced": (name, agents) == traced, **shared},
            _RUN_TIMEOUT,
        )
        for name, agents in runs
    ]
    records = runner.run(tasks, out, [*REPORT_FILES, "layouts.csv", "cells.csv", "ratios.png", "segments.png"])
    cells = [
        {"map": name, **cell}
        for (name, _), record in zip(runs, records, strict=True)
        for cell in record.get("result", [])
    ]
    traces = {cell["step"]: cell.pop("traces") for cell in cells if "traces" in cell}
    failed = failed_tasks([f"{name}, {agents} agents" for name, agents in runs], records)
    stitched = [cell for cell in cells if cell["closure"] == "stitched"]

    def count_above(bound: str, among: list[Summary]) -> int:
        return sum(
            any(Fraction(cell[f"{m}_recurrent"]) > Fraction(cell[f"{m}_{bound}"]) for m in METRICS) for cell in among
        )

    introduction = f"Rebuilt by `{command}`. "
    if all(name.startswith("stand-in") for name in maps):
        introduction += (
            "**The maps are generated stand-ins, not the paper's campuses**, which are not public. They match its "
            "table of layouts. "
        )
    introduction += (
        f"Each run is {plain(duration)} s of Greedy-Random with seed {seed}. `cells.csv` has every cell exactly, with "
        "its period and the corrected bound, and `docs/studies.md` explains the method and the differences from the "
        "paper."
    )
    parts: list[ReportPart] = [
        "# The paper's experiment",
        introduction,
        f"Stitched cells, where no state repeated: {len(stitched)} of {len(cells)}. The recurrent cost is above the "
        f"tables' bound in {count_above('table_bound', cells)} cells ({count_above('table_bound', stitched)} of them "
        f"stitched), and above the corrected bound in {count_above('corrected_bound', cells)} "
        f"({count_above('corrected_bound', stitched)} stitched).",
        "## Layouts",
        _layouts(maps),
        "## Recurrent cost ÷ original cost over the same segment",
        _ratio_table(cells),
        "![The ratios](ratios.png)\n\n![GMI over the recurring segments](segments.png)",
    ]
    for metric in METRICS:
        parts += [
            f"## {metric.upper()}",
            "Original over the segment → recurrent (the tables' bound). A star marks a stitched cell.",
            _metric_table(cells, metric),
        ]
    files = report_files(parts, {"layouts": _layouts(maps), "cells": cells}, {**shared, "agents": list(teams)}, failed)
    ratios = {metric: [ratio(cell, metric) for cell in cells] for metric in METRICS}
    files["ratios.png"] = rendered(ratios_figure(cells, ratios), "png")
    files["segments.png"] = rendered(segments_figure(traces, *traced), "png")
    summary = {
        "cells": len(cells),
        "stitched": len(stitched),
        "above_corrected_bound": count_above("corrected_bound", cells),
        "failed": failed,
        "out": str(out),
    }
    return save_results(out, files, summary)
