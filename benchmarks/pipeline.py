"""Evaluate, discretize and recur at a million departures: speed against the literal model, growth, and memory."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx

import patrolcheck
from benchmarks.common import timed, write_report
from impl.algorithms.algorithm1_discretize import discretize
from impl.algorithms.algorithm2_recur import recur
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective
from patrolcheck.studies.stand_ins import stand_ins
from tests.spec import reference
from tests.support import phi, travel_times

STEP = Fraction(3)
RUN_AND_PRINT_MEMORY = (
    "import sys; from patrolcheck.cli.main import main; main(sys.argv[1:]); print(open('/proc/self/status').read())"
)


def first_rows(strategy, rows):
    return replace(strategy, **{name: getattr(strategy, name)[:rows] for name in ("time", "dwell", "node", "agent")})


def best_time(function, *arguments):
    return min(timed(function, *arguments)[1] for _ in range(5))


def time_and_memory(*words):
    """Seconds, and the peak resident memory in bytes."""
    result, seconds = timed(
        subprocess.run,
        [sys.executable, "-c", RUN_AND_PRINT_MEMORY, *map(str, words)],
        capture_output=True,
        text=True,
        check=True,
    )
    return seconds, 1024 * int(result.stdout.partition("VmHWM:")[2].split()[0])


def in_memory_rows(log):
    discrete, map = discretize(log, STEP).strategy, log.map
    listed, grid_rows = list(first_rows(log, 200_000)), list(first_rows(discrete, 3000))
    comparisons = {
        "evaluate": (evaluate, log, 20_000, lambda: reference.running_cost(listed[:20_000], phi(map), "max")),
        "evaluate norm:2": (
            lambda s: evaluate(s, Objective.parse("norm:2")),
            log,
            5000,
            lambda: reference.running_cost(listed[:5000], phi(map), "norm:2"),
        ),
        "discretize": (
            lambda s: discretize(s, STEP),
            log,
            len(listed),
            lambda: reference.algorithm1(listed, travel_times(map), STEP),
        ),
        "recur": (
            lambda s: recur(s, STEP),
            discrete,
            1000,
            lambda: list(reference.algorithm2(grid_rows[:1000], map.nodes)),
        ),
    }
    for name, (ours, strategy, prefix, literal) in comparisons.items():
        whole, tenth = best_time(ours, strategy), best_time(ours, first_rows(strategy, len(log) // 10))
        yield {
            "work": name,
            "seconds": round(whole, 3),
            "prefix": prefix,
            "literal ÷ ours, on the prefix": round(timed(literal)[1] / best_time(ours, first_rows(strategy, prefix))),
            "ten times the rows": round(whole / tenth, 1),
        }


def command_rows(log, folder):
    map, out, sizes = folder / "map.json", folder / "out", (len(log) // 10, len(log), 10)
    patrolcheck.write(log.map, map)
    for rows in sizes:
        patrolcheck.write(first_rows(log, rows), folder / f"{rows}.csv")
    for name, options in (
        ("evaluate", []),
        ("discretize", ["--step", STEP, "--out", out]),
        ("recur", ["--step", STEP, "--out", out]),
    ):
        (tenth, less), (whole, peak), (_, bare) = (
            min(time_and_memory(name, map, folder / f"{rows}.csv", *options) for _ in range(2)) for rows in sizes
        )
        row = {
            "command": name,
            "seconds": round(whole, 2),
            "ten times the rows": round(whole / tenth, 1),
            "bytes a departure, Numba included": (peak - bare) // len(log),
            "bytes for each further departure": (peak - less) // (len(log) - sizes[0]),
        }
        if name == "discretize":
            script = [
                sys.executable,
                "-m",
                "benchmarks.literal_script",
                map,
                folder / f"{len(log)}.csv",
                str(STEP),
                out,
            ]
            row["literal script ÷ ours"] = round(timed(subprocess.run, script, check=True)[1] / whole, 1)
        yield row


def reading_rows(log, folder):
    long_log = patrolcheck.simulate(log.map, 10, 10 * log.moment(log.time[-1]))
    patrolcheck.write(long_log, folder / "long.csv")
    (usual, _), (long, peak) = (
        time_and_memory("evaluate", folder / "map.json", folder / name) for name in (f"{len(log)}.csv", "long.csv")
    )
    yield {
        "input": f"a log of {len(long_log):,} rows",
        "seconds": round(long, 1),
        "÷ a tenth of it": round(long / usual, 1),
        "MiB": peak >> 20,
    }
    for suffix in ("json", "graphml"):
        for side in (100, 316):
            patrolcheck.write(patrolcheck.read_map(nx.grid_2d_graph(side, side), weight=1), folder / f"{side}.{suffix}")
        (usual, _), (long, peak) = (time_and_memory("info", folder / f"{side}.{suffix}") for side in (100, 316))
        yield {
            "input": f"{316**2:,} nodes in {suffix}",
            "seconds": round(long, 1),
            "÷ a tenth of it": round(long / usual, 1),
            "MiB": peak >> 20,
        }


def main():
    log = first_rows(patrolcheck.simulate(stand_ins(0)["stand-in F"], 10, 1_200_000), 1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        write_report(
            "pipeline",
            "A million departures",
            "python -m benchmarks.pipeline",
            f"Ten agents run Greedy-Random on a 50-node stand-in campus, for {len(log):,} departures. The step is "
            "3, and compiled code is cached.",
            "In memory, best of five. The literal model is `tests/spec/reference.py`; both run on the same prefix.",
            list(in_memory_rows(log)),
            "Whole commands, with files and start-up. Memory is the peak above the same command's on ten rows, "
            "so it includes Numba itself. "
            "The literal script only reads, discretizes and writes; the command also evaluates both strategies.",
            list(command_rows(log, Path(folder))),
            "Reading and evaluating at ten times the usual size:",
            list(reading_rows(log, Path(folder))),
        )


if __name__ == "__main__":
    main()
