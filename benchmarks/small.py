"""Small maps with measured lengths: four families, beside CP-SAT, and how far exact answers reach."""

import argparse
import statistics
from fractions import Fraction

from benchmarks import small_reach
from benchmarks.common import REPORTS, write_report
from benchmarks.small_maps import FAMILIES
from benchmarks.small_runs import FIRST_SEED, TEAM_EPSILON, fresh_cases, listed_cases, optimality_gap, our_run, peer_run

SECONDS = 10
FRESH_CASES = 8


def share_within(optimality_gaps, limit):
    return Fraction(sum(each <= limit for each in optimality_gaps), len(optimality_gaps))


_EXACT = ("every gap is 0", lambda optimality_gaps: max(optimality_gaps) == 0)
TARGETS = {
    "one": _EXACT,
    "one-sum": _EXACT,
    "team": (
        "80% within 1%, none past 10%",
        lambda optimality_gaps: (
            share_within(optimality_gaps, TEAM_EPSILON) >= Fraction(4, 5) and max(optimality_gaps) <= Fraction(1, 10)
        ),
    ),
    "team-sum": ("all within 5%", lambda optimality_gaps: max(optimality_gaps) <= Fraction(1, 20)),
}


def percent(value):
    if 0 < value < Fraction(1, 10_000):
        return "under 0.01%"
    return f"{float(value):.2%}" if value else "0"


def decimal(text):
    return None if text is None else round(float(Fraction(text)), 4)


def optimality_gap_columns(runs):
    optimality_gaps = [optimality_gap(run) for run in runs]
    return {
        "exact": f"{optimality_gaps.count(0)} of {len(optimality_gaps)}",
        "within 1%": f"{sum(each <= TEAM_EPSILON for each in optimality_gaps)} of {len(optimality_gaps)}",
        "median gap": percent(statistics.median(optimality_gaps)),
        "worst gap": percent(max(optimality_gaps)),
        "median (s)": round(statistics.median(run["seconds"] for run in runs), 1),
    }


def family_rows(entries):
    for family, (target, is_met) in TARGETS.items():
        for origin in ("listed", "fresh"):
            if runs := [run for case, run in entries if case.family == family and case.recipe[0] == origin]:
                met = "yes" if is_met([optimality_gap(run) for run in runs]) else "no"
                yield {"family": family, "cases": origin, "target": target, "met": met} | optimality_gap_columns(runs)


def is_too_dear(case, run):
    if case.at_most is None:
        return False
    return run["cost"] is None or Fraction(run["cost"]) > case.at_most * (1 + case.epsilon)


def checks(entries):
    def named(test):
        return ", ".join(case.name for case, run in entries if test(case, run)) or "none"

    return (
        f"- Schedules that exceed `at_most` by more than ε: {named(is_too_dear)}.\n"
        f"- Cases where `certify` took longer than `solve`: {named(lambda _, run: run['certify'] > run['seconds'])}.\n"
        f"- Runs that compiled something despite the warm-up: {named(lambda _, run: run['compiled'])}.\n"
        f"- The most memory: {max(run['memory'] for _, run in entries) // 2**20} MiB."
    )


def case_row(case, run):
    return {
        "case": case.name,
        "cost": decimal(run["cost"]),
        "at most": decimal(case.at_most),
        "bound": decimal(run["bound"]),
        "gap": percent(optimality_gap(run)),
        "solve (s)": round(run["seconds"], 1),
        "bound by": run["engine"],
        "certify (s)": round(run["certify"], 2),
        "memory (MiB)": run["memory"] // 2**20,
    }


def peer_row(case, ours, peer):
    schedule = "not sought"
    if peer["sought_schedule"]:
        schedule = decimal(peer["cost"]) if Fraction(peer["cost"]) < Fraction(ours["cost"]) else "none cheaper"
    return {
        "case": case.name,
        "our gap": percent(optimality_gap(ours)),
        "ours (s)": round(ours["seconds"], 1),
        "CP-SAT: gap": percent(optimality_gap(peer)),
        "CP-SAT: bound": decimal(peer["bound"]),
        "CP-SAT: bound (s)": round(peer["seconds"], 1),
        "CP-SAT: schedule": schedule,
    }


def peer_section(seconds):
    entries = [(case, our_run(case, seconds), peer_run(case, seconds)) for case in listed_cases().values()]
    totals = []
    for family in FAMILIES:
        _, ours, peers = zip(*(entry for entry in entries if entry[0].family == family), strict=True)
        totals.append({"family": family, "solver": "patrolcheck"} | optimality_gap_columns(ours))
        totals.append({"family": family, "solver": "CP-SAT"} | optimality_gap_columns(peers))
    return [
        "## Beside CP-SAT",
        "CP-SAT runs on the listed cases, with two workers and the same ε. It is given the shortest distances and "
        f"the cost of our best schedule for nothing, and has the whole {seconds:g} s for a bound. "
        "Its optimality gap is thus against our schedule, unless it finds a cheaper one. "
        "Its time leaves out starting Python, and it writes "
        "no certificate. `benchmarks/small_cpsat.py` has its models, which choose the order of visits and "
        "whole-number times.",
        "- **Its bound** is a cost below which a bounded number of visits, such as every strategy contains, cannot be "
        "arranged. Ever higher costs are refuted, on ever larger models, until the time ends or the bound is within "
        "ε. For `weighted-max` a model holds the visits that some heavy, distant nodes need within a horizon. "
        "For `average` it holds the last visit to "
        "each node, and then up to 30 visits in a row.\n"
        "- **The bound holds in continuous time.** One agent never waits, so its times are exact. A team's are in "
        "units of 1/120, and each idleness is forgiven one unit for the rounding. So CP-SAT can close a team's "
        "optimality gap to within ε, but hardly to 0.\n"
        "- **Its schedules** are periodic walks with handovers. Where our optimality gap is above ε, it first gets "
        f"another {seconds:g} s to find one that is cheaper than ours, with up to 8 more visits in a period than "
        "there are nodes.\n"
        "- **Checks.** Its schedules go through our evaluator, and each solver's bound is compared with the other's "
        "cost and with `at_most`. Its last refuting model is also given half a second, not counted, to refute the "
        "known cost itself. A contradiction stops the benchmark.",
        totals,
        [peer_row(*entry) for entry in entries],
    ]


def report(cases, seconds, command):
    entries = [(case, our_run(case, seconds)) for case in cases]
    small_reach.draw(small_reach.optimality_gaps_by_cell(cases, seconds), REPORTS / "small.png")
    write_report(
        "small",
        "Small maps with measured lengths",
        command,
        f"Each case is one plain `solve` with two cores, {seconds:g} s, 2 GiB and compiled code cached, at ε = 0 for "
        "one agent and ε = 0.01 for a team. Its time includes starting the workers and writing a certificate, and "
        "every certificate has passed `certify`. "
        "The tables' gap is the optimality gap, cost ÷ `continuous_lower_bound` − 1.",
        "`one` has one agent and 8 to 20 nodes, and `team` has 2 to 4 agents and 5 to 9 nodes, both for "
        "`weighted-max`. `one-sum` has one agent and 7 to 11 nodes, and `team-sum` has 2 or 3 agents and 5 or 6 "
        "nodes, both for `average`. The solver was tuned on the [listed cases](../../benchmarks/cases/README.md). "
        f"The fresh ones come from `benchmarks/small_maps.py`, with seeds from {FIRST_SEED} up, on which it was not.",
        list(family_rows(entries)),
        checks(entries),
        "## How far exact answers reach",
        "![The optimality gap on generated sites, by nodes and agents](small.png)",
        "A site has waypoints in a square, with an edge between every two. "
        "A cell shows the worst optimality gap among the sites "
        "of its size in this report, and their number if there are several. If there is none, one is generated, "
        "until the row has failed: every site of one cell is past 5%, or of two cells in a row past 1%. "
        "With so few sites, a cell is a sample and no guarantee. A team's run stops once it is within 1%.",
        *peer_section(seconds),
        "## Each case",
        "Memory is the peak of all processes together, sampled twice a second, so a short run's may be understated.",
        [case_row(*entry) for entry in entries],
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Runs are kept in build/small: delete it to redo them."
    )
    parser.add_argument("--only", choices=["listed", "fresh", "peer", "reach"], help="run one part, with no report")
    parser.add_argument("--fresh", type=int, default=FRESH_CASES, help="how many fresh cases each family gets")
    parser.add_argument("--seconds", type=float, default=SECONDS, help="the time limit of each run")
    options = parser.parse_args()
    listed, fresh = list(listed_cases().values()), fresh_cases(options.fresh)
    if options.only == "reach":
        small_reach.optimality_gaps_by_cell(listed + fresh, options.seconds)
    elif options.only:
        run = peer_run if options.only == "peer" else our_run
        for case in fresh if options.only == "fresh" else listed:
            run(case, options.seconds)
    else:
        command = "python -m benchmarks.small"
        for flag, value, default in (("fresh", options.fresh, FRESH_CASES), ("seconds", options.seconds, SECONDS)):
            if value != default:
                command += f" --{flag} {value:g}"
        report(listed + fresh, options.seconds, command)


if __name__ == "__main__":
    main()
