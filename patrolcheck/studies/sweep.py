"""Sweep the claim `cyclic-optimal` over every small connected graph, and then over seeded weighted ones."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from impl.errors import InputError
from impl.model.maps import Map
from impl.model.problem import Problem
from patrolcheck._text.display import Summary, plain
from patrolcheck.formats.counterexamples import counterexample_files
from patrolcheck.formats.safe_io.folder_contents import COUNTEREXAMPLE_FILES
from patrolcheck.formats.safe_io.reading import PathLike
from patrolcheck.studies.results import (
    REPORT_FILES,
    Files,
    ReportPart,
    as_text_files,
    failed_tasks,
    files_in_folder,
    report_files,
    save_results,
)
from patrolcheck.studies.runner import Runner, StudyTask
from properties.claim import Counterexample
from properties.solver.cyclic_conjecture import CYCLIC_OPTIMAL, against_cyclic, compare_with_cyclic

Roads = list[tuple[int, int, int]]  # The ends and the travel time of each two-way edge.

_LONGEST_EDGE = 6
_CASE_TIMEOUT = 120  # Seconds.
_VERDICTS = ("confirmed", "refuted", "open")


def sweep_case(roads: Roads, agents: int) -> Summary:
    edges = {edge: Fraction(time) for u, v, time in roads for edge in ((u, v), (v, u))}
    last_node = max(source for source, _ in edges)
    problem = Problem(Map(tuple(map(str, range(last_node + 1))), edges), agents)
    cyclic, lower, cheaper = compare_with_cyclic(problem)
    if cheaper is not None:
        verdict = "refuted"
    elif lower >= cyclic:
        verdict = "confirmed"
    else:
        verdict = "open"
    found: Summary = plain({"verdict": verdict, "cyclic": cyclic, "lower_bound": lower})
    if cheaper is not None:
        outcome = against_cyclic(problem, cheaper)
        files = counterexample_files(Counterexample(CYCLIC_OPTIMAL.id, problem, outcome))
        found |= {"cheaper": plain(outcome.promised), "files": as_text_files(files)}
    return found


def _graphs(max_nodes: int, weighted: int, seed: int) -> Iterator[tuple[str, str, int, Roads]]:
    """Kind, name, nodes and roads. Names are the graphs' numbers in Read and Wilson's Atlas of Graphs."""
    import networkx as nx

    connected = [
        (n, graph)
        for n, graph in enumerate(nx.graph_atlas_g())
        if 1 < len(graph) <= max_nodes and nx.is_connected(graph)
    ]
    for number, graph in connected:
        yield "unit", f"G{number}", len(graph), [(u, v, 1) for u, v in graph.edges]
    draw = random.Random(seed)
    large = [(number, graph) for number, graph in connected if len(graph) >= min(5, max_nodes)]
    for index in range(weighted):
        number, graph = draw.choice(large)
        yield (
            "weighted",
            f"G{number}-w{index}",
            len(graph),
            [(u, v, draw.randint(1, _LONGEST_EDGE)) for u, v in graph.edges],
        )


def sweep(max_nodes: int, weighted: int, teams: Sequence[int], seed: int, out: PathLike, runner: Runner) -> Summary:
    if not 2 <= max_nodes <= 7:
        raise InputError("--max-nodes must be from 2 to 7, which is as far as the Atlas of Graphs goes")
    cases = [(*graph, agents) for graph in _graphs(max_nodes, weighted, seed) for agents in teams]
    tasks = [StudyTask(sweep_case, {"roads": roads, "agents": agents}, _CASE_TIMEOUT) for *_, roads, agents in cases]
    folders = (f"counterexamples/{name}-{agents}" for _, name, _, _, agents in cases)
    in_use = [f"{folder}/{name}" for folder in folders if Path(out, folder).exists() for name in COUNTEREXAMPLE_FILES]
    records = runner.run(tasks, out, [*REPORT_FILES, "cases.csv", *in_use])
    rows = []
    files: Files = {}
    for (kind, name, nodes, roads, agents), record in zip(cases, records, strict=True):
        result = dict(record.get("result", {"verdict": "open"}))
        files |= files_in_folder(f"counterexamples/{name}-{agents}", result.pop("files", {}))
        edges = " ".join(f"{u}-{v}:{time}" if kind == "weighted" else f"{u}-{v}" for u, v, time in roads)
        rows.append({"kind": kind, "graph": name, "nodes": nodes, "agents": agents, **result, "edges": edges})
    groups: dict[tuple[str, int], list[str]] = {}
    for row in rows:
        groups.setdefault((row["kind"], row["agents"]), []).append(row["verdict"])
    counts = [
        {"edges": kind, "agents": agents, **{v: found.count(v) for v in _VERDICTS}}
        for (kind, agents), found in groups.items()
    ]
    failed = failed_tasks([f"{name}, {agents} agents" for _, name, _, _, agents in cases], records)
    parts: list[ReportPart] = [
        "# Is a cyclic solution always optimal?",
        "Rebuilt by `patrolcheck sweep`. Afshani et al. (arXiv 2203.07280) ask this for maximum idleness on symmetric "
        f"maps. The sweep covers every connected graph of 2 to {max_nodes} nodes with unit edges, and {weighted} of "
        f"them with travel times from 1 to {_LONGEST_EDGE}, drawn with seed {seed}.",
        "The best cyclic solution may use any partition, any closed walks and continuous spacing. A case is "
        "*confirmed* when a checked lower bound in continuous time meets its cost, and *refuted* when an evaluated "
        "schedule is strictly cheaper. Otherwise it is *open*: `moats`, `traffic` and up to three grids have been "
        "tried, and the best lower bound is shown. `cases.csv` has them all.",
        counts,
        "## Cases that are not confirmed",
        [row for row in rows if row["verdict"] != "confirmed"] or "There are none.",
    ]
    settings = {"max_nodes": max_nodes, "weighted": weighted, "agents": list(teams), "seed": seed}
    tally = {verdict: sum(row["verdict"] == verdict for row in rows) for verdict in _VERDICTS}
    summary = {"cases": len(rows), **tally, "failed": failed, "out": str(out)}
    return save_results(out, files | report_files(parts, {"cases": rows}, settings, failed), summary)
