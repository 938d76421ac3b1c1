"""The general problem on real maps: importance, averages, one-way streets, whole towns and fleets."""

import statistics

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from benchmarks.common import REPORTS, write_report
from benchmarks.general_runs import general_cases, lkh_tour, run_case, saved, saved_run

FAMILIES = ("weighted", "average", "time-average", "weighted-time-average", "one-way", "large")
WIDEST_OPTIMALITY_GAP = 1000  # In percent.
NARROWEST_OPTIMALITY_GAP = 0.1


def significant(value, digits=6):
    return None if value is None else float(f"{value:.{digits}g}")


def ratio(result):
    return round(result["cost"] / result["bound"], 3) if result and result["cost"] and result["bound"] else None


def median_and_worst(results):
    ratios = [ratio(result) or np.inf for result in results]
    return ", ".join("none" if each == np.inf else f"{each:.3f}" for each in (statistics.median(ratios), max(ratios)))


def optimality_gaps_against_time(families):
    figure = Figure(figsize=(11, 6), layout="constrained")
    panels = figure.subplots(2, 3, sharey=True).ravel()
    look = {"color": "#0072B2", "linewidth": 1, "marker": "o", "markersize": 3}
    for axes, (family, entries) in zip(panels, families.items(), strict=True):
        for _, result in entries:
            points = [(time, 100 * (cost / bound - 1)) for time, cost, bound in result["trace"] if cost and bound]
            if points:
                times, optimality_gaps = np.array(points).T
                axes.step(
                    times,
                    np.maximum(optimality_gaps, NARROWEST_OPTIMALITY_GAP),
                    where="post",
                    markevery=[-1],
                    clip_on=True,
                    **look,
                )
        axes.set(
            title=family,
            xscale="log",
            yscale="log",
            xlim=(0.2, 80),
            ylim=(NARROWEST_OPTIMALITY_GAP * 0.8, WIDEST_OPTIMALITY_GAP),
        )
        axes.set(xticks=[1, 3, 10, 30], xlabel="seconds")
        axes.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(alpha=0.3)
    figure.supxlabel("One line for each case. A dot ends its run.", fontsize=10)
    figure.supylabel(f"cost above the certified bound (at least {NARROWEST_OPTIMALITY_GAP}% is drawn)", fontsize=10)
    figure.savefig(REPORTS / "general.png", dpi=100)


def case_row(case, result):
    return {
        "case": case["name"],
        "nodes": result["nodes"],
        "cost": significant(result["cost"]),
        "bound": significant(result["bound"]),
        "ratio": ratio(result),
        "known cost": case["known_cost"],
        "solve (s)": round(result["seconds"], 1),
        "certify (s)": round(result["certify"], 1),
        "memory (MiB)": result["memory"] // 2**20,
    }


def tour_row(case, result):
    peer = lkh_tour(case)
    return {
        "case": case["name"],
        "first schedule (s)": next(time for time, cost, _ in result["trace"] if cost),
        "cost": significant(result["cost"]),
        "solve (s)": round(result["seconds"]),
        "LKH: cost": significant(peer["cost"]),
        "LKH (s)": round(peer["seconds"]),
        "cost ÷ LKH's": round(result["cost"] / peer["cost"], 4),
    }


def fleet_rows(entries):
    rows = [
        {
            "instance": case["name"],
            "published": case["known_cost"],
            "agents": result["cost"],
            "at least": result["bound"],
        }
        for case, result in entries
    ]
    return [*rows, {key: "all" if key == "instance" else sum(row[key] for row in rows) for key in rows[0]}]


def main():
    cases, families = list(general_cases()), {family: [] for family in (*FAMILIES, "fleets")}
    for case in (cases[1], cases[14]):  # Let Numba compile its loops.
        saved(f"warm-{case['name']}", lambda case=case: run_case(case))
    for case in cases:
        families[case["family"]].append((case, saved_run(case)))
    fleets = families.pop("fleets")
    optimality_gaps_against_time(families)
    summary = [
        {"family": family, "cases": len(entries), "median, worst": median_and_worst([result for _, result in entries])}
        for family, entries in families.items()
    ]
    write_report(
        "general",
        "The general problem on real maps",
        "python -m benchmarks.general",
        "Each case is one run at `--epsilon 0.01` and seed 0, with 30 s (60 s for `large`), 2 GiB and compiled code "
        "cached. Every bound holds in continuous time and has passed `certify`. The table gives cost ÷ bound.",
        summary,
        "![The optimality gap against time, for each family](general.png)",
        "## Each case",
        "Memory is the peak of all processes together. "
        "[The list of cases](../../benchmarks/cases/README.md) says where the known costs come from.",
        [case_row(*entry) for entries in families.values() for entry in entries],
        "## Tours beside LKH's",
        "LKH gets the distance matrix for nothing, and 60 s of search after its own preparation, for each of two seeds "
        "side by side. Its cost is its better tour with the agents evenly spaced. We stop once within 1% of our bound.",
        [tour_row(*entry) for entry in families["large"]],
        "## Fewest agents",
        "The LCCP instances of arXiv 2401.17937 and 2607.15837, with 30 s each. A published fleet is the best "
        "partition into cycles in their result files. Ours may share nodes and walks, so it can be smaller.",
        fleet_rows(fleets),
    )


if __name__ == "__main__":
    main()
