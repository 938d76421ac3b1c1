"""The general problem on real maps: importance, averages, one-way streets, whole towns and fleets."""

import statistics

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from benchmarks.common import REPORTS, geometric_mean, publish
from benchmarks.exact_case import listed
from benchmarks.general_runs import RELEASE, exact_times, general_cases, kept, lkh, measure, run

FAMILIES = ("weighted", "average", "time-average", "weighted-time-average", "one-way", "large")
VERSIONS = {"today": ("today", "#0072B2", "-"), RELEASE: ("first release", "#D55E00", "--")}
WIDEST_GAP = 1000  # In percent.
NARROWEST_GAP = 0.1


def figures(value, digits=6):
    return None if value is None else float(f"{value:.{digits}g}")


def ratio(result):
    return round(result["cost"] / result["bound"], 3) if result and result["cost"] and result["bound"] else None


def spread(results):
    ratios = [ratio(result) or np.inf for result in results]
    return ", ".join("none" if each == np.inf else f"{each:.3f}" for each in (statistics.median(ratios), max(ratios)))


def gaps_against_time(families):
    figure = Figure(figsize=(11, 6), layout="constrained")
    panels, lines = figure.subplots(2, 3, sharey=True).ravel(), {}
    for axes, (family, entries) in zip(panels, families.items(), strict=True):
        for version, (name, colour, style) in VERSIONS.items():
            for trace in (results[version]["trace"] for _, results in entries if version in results):
                points = [(time, 100 * (cost / bound - 1)) for time, cost, bound in trace if cost and bound]
                if points:
                    times, gaps = np.array(points).T
                    look = {"color": colour, "linestyle": style, "linewidth": 1, "marker": "o", "markersize": 3}
                    gaps = np.maximum(gaps, NARROWEST_GAP)
                    (lines[name],) = axes.step(times, gaps, where="post", markevery=[-1], clip_on=True, **look)
        axes.set(title=family, xscale="log", yscale="log", xlim=(0.2, 80), ylim=(NARROWEST_GAP * 0.8, WIDEST_GAP))
        axes.set(xticks=[1, 3, 10, 30], xlabel="seconds")
        axes.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
        axes.yaxis.set_major_formatter("{x:g}%")
        axes.grid(alpha=0.3)
    title = "One line for each case. A dot ends its run."
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=2, frameon=False, title=title)
    figure.supylabel(f"cost above the certified bound (at least {NARROWEST_GAP}% is drawn)", fontsize=10)
    figure.savefig(REPORTS / "general.png", dpi=100)


def case_row(case, results):
    today, release = results["today"], results.get(RELEASE, {})
    return {
        "case": case["name"],
        "nodes": today["nodes"],
        "cost": figures(today["cost"]),
        "bound": figures(today["bound"]),
        "ratio": ratio(today),
        "best known before": case["known_cost"],
        "release: cost": figures(release.get("cost")),
        "release: ratio": ratio(release),
        "solve (s)": round(today["seconds"], 1),
        "certify (s)": round(today["certify"], 1),
        "memory (MiB)": today["memory"] // 2**20,
    }


def tour_row(case, today):
    peer = lkh(case)
    return {
        "case": case["name"],
        "first schedule (s)": next(time for time, cost, _ in today["trace"] if cost),
        "cost": figures(today["cost"]),
        "solve (s)": round(today["seconds"]),
        "LKH: cost": figures(peer["cost"]),
        "LKH (s)": round(peer["seconds"]),
        "cost ÷ LKH's": round(today["cost"] / peer["cost"], 4),
    }


def fleet_rows(entries):
    rows = [
        {
            "instance": case["name"],
            "published": case["known_cost"],
            "agents": results["today"]["cost"],
            "at least": results["today"]["bound"],
            "release: agents": results[RELEASE]["cost"],
            "release: at least": results[RELEASE]["bound"],
        }
        for case, results in entries
    ]
    return [*rows, {key: "all" if key == "instance" else sum(row[key] for row in rows) for key in rows[0]}]


def exact_rows():
    times = kept("exact", lambda: exact_times({kind: len(problems) for kind, problems in listed().items()}))
    return [
        {
            "cases": f"{len(pairs)} {kind}",
            "median (s)": round(statistics.median(pair["today"] for pair in pairs), 2),
            "time ÷ release's": round(geometric_mean(pair["today"] / pair[RELEASE] for pair in pairs), 2),
        }
        for kind, pairs in times.items()
    ]


def main():
    cases, families = list(general_cases()), {family: [] for family in (*FAMILIES, "fleets")}
    for version in VERSIONS:  # Let the kernels compile.
        for case in (cases[1], cases[14]):
            kept(f"warm-{version}-{case['name']}", lambda case=case, version=version: measure(case, version))
    for case in cases:
        versions = ["today"] if case["family"].endswith("time-average") else VERSIONS
        families[case["family"]].append((case, {version: run(case, version) for version in versions}))
    fleets = families.pop("fleets")
    gaps_against_time(families)
    summary = [
        {
            "family": family,
            "cases": len(entries),
            "median, worst": spread([results["today"] for _, results in entries]),
            "release": spread([results[RELEASE] for _, results in entries]) if RELEASE in entries[0][1] else None,
        }
        for family, entries in families.items()
    ]
    publish(
        "general",
        "The general problem on real maps",
        "python -m benchmarks.general",
        "Each case is one run at `--epsilon 0.01` and seed 0, with 30 s (60 s for `large`), 2 GiB and compiled code "
        f"cached. The release is commit {RELEASE}, which has no time averages. Every bound of today's holds in "
        "continuous time and has passed `certify`. The table gives cost ÷ bound; `none` means no schedule or no bound.",
        summary,
        "![The gap against time, for each family](general.png)",
        "## Each case",
        "Memory is the peak of all processes together. "
        "[The list of cases](../../benchmarks/cases/README.md) says where the earlier costs come from.",
        [case_row(*entry) for entries in families.values() for entry in entries],
        "## Tours beside LKH's",
        "LKH gets the distance matrix for nothing, and 60 s of search after its own preparation, for each of two seeds "
        "side by side. Its cost is its better tour with the agents evenly spaced. We stop once within 1% of our bound.",
        [tour_row(case, results["today"]) for case, results in families["large"]],
        "## Fewest agents",
        "The LCCP instances of arXiv 2401.17937 and 2607.15837, with 30 s each. A published fleet is the best "
        "partition into cycles in their result files. Ours may share nodes and walks, so it can be smaller.",
        fleet_rows(fleets),
        "## Cases with known answers",
        "Both versions prove every case, taking turns. The ratio is a geometric mean.",
        exact_rows(),
    )


if __name__ == "__main__":
    main()
