"""Sweep the claim `cyclic-optimal` over every small connected graph, and then over seeded maps with other lengths."""

import random
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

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
from patrolcheck.studies.small_graphs import (
    ATLAS_NODES,
    LONGEST_EDGE,
    MOST_NODES,
    Graph,
    connected_graphs,
    measured_maps,
    weighted_graphs,
)
from properties.claim import Counterexample
from properties.solver.cyclic_conjecture import CYCLIC_OPTIMAL, against_cyclic, compare_with_cyclic, cyclic_cost

SentCase = tuple[list[tuple[int, int, str]], int]  # The roads and the team, as JSON.

_CASE_TIMEOUT = 120  # Seconds.
_COSTS_PER_TASK = 500
_SEARCHES_PER_TASK = 20
_VERDICTS = ("confirmed", "refuted", "open")


class SweepSettings(NamedTuple):
    max_nodes: int
    weighted: int
    measured: int
    sample: int | None  # So many graphs with unit edges, or all.
    agents: Sequence[int]
    seed: int


class _Key(NamedTuple):
    graph: str
    agents: int


def _problem(roads: list[tuple[int, int, str]], agents: int) -> Problem:
    edges = {edge: Fraction(time) for u, v, time in roads for edge in ((u, v), (v, u))}
    last_node = max(source for source, _ in edges)
    return Problem(Map(tuple(map(str, range(last_node + 1))), edges), agents)


def _judged(problem: Problem) -> Summary:
    cyclic, lower, cheaper, proof = compare_with_cyclic(problem)
    if cheaper is not None:
        verdict = "refuted"
    elif lower >= cyclic:
        verdict = "confirmed"
    else:
        verdict = "open"
    found: Summary = plain({"verdict": verdict, "cyclic": cyclic, "lower_bound": lower, "proof": proof})
    if cheaper is not None:
        outcome = against_cyclic(problem, cheaper)
        files = counterexample_files(Counterexample(CYCLIC_OPTIMAL.id, problem, outcome))
        found |= {"cheaper": plain(outcome.promised), "files": as_text_files(files)}
    return found


def cyclic_costs(cases: list[SentCase]) -> list[str]:
    return [str(cyclic_cost(_problem(*case))) for case in cases]


def verdicts(cases: list[SentCase]) -> list[Summary]:
    return [_judged(_problem(*case)) for case in cases]


@dataclass
class _Batches:
    """Runs a function on many cases, several to a task."""

    graphs: dict[str, Graph]
    runner: Runner
    out: PathLike
    outputs: Collection[str]
    failed: list[Summary] = field(default_factory=list)

    def _sent(self, key: _Key) -> SentCase:
        return [(u, v, str(time)) for u, v, time in self.graphs[key.graph].roads], key.agents

    def run(self, function: Callable[[list[SentCase]], list[Any]], keys: list[_Key], size: int) -> dict[_Key, Any]:
        """The cases of a task that fails have no result."""
        batches = [keys[first : first + size] for first in range(0, len(keys), size)]
        timeout = _CASE_TIMEOUT * _SEARCHES_PER_TASK
        tasks = [StudyTask(function, {"cases": [self._sent(key) for key in batch]}, timeout) for batch in batches]
        records = self.runner.run(tasks, self.out, self.outputs)
        names = [f"{len(batch)} cases from {batch[0].graph}, {batch[0].agents} agents" for batch in batches]
        self.failed += failed_tasks(names, records)
        results: dict[_Key, Any] = {}
        for batch, record in zip(batches, records, strict=True):
            if "result" in record:
                results.update(zip(batch, record["result"], strict=True))
        return results


def _fullest_supergraphs(graphs: dict[str, Graph], costs: dict[_Key, str]) -> dict[_Key, _Key]:
    """For each case that keeps its cyclic cost when some edge is added: the case reached by adding all that can be."""
    fullest: dict[_Key, _Key] = {}
    for key in sorted(costs, key=lambda key: -len(graphs[key.graph].roads)):
        for name in graphs[key.graph].supergraphs:
            if costs.get(larger := _Key(name, key.agents)) == costs[key]:
                fullest[key] = fullest.get(larger, larger)
                break
    return fullest


def _decide(keys: list[_Key], batches: _Batches) -> dict[_Key, Summary]:
    """A patrol of a graph is a patrol of each supergraph, so a supergraph's lower bound holds for the graph too."""
    graphs = batches.graphs
    related = {name for graph in graphs.values() for larger in graph.supergraphs for name in (graph.name, larger)}
    costs = batches.run(cyclic_costs, [key for key in keys if key.graph in related], _COSTS_PER_TASK)
    fullest = _fullest_supergraphs(graphs, costs)
    results = batches.run(verdicts, [key for key in keys if key not in fullest], _SEARCHES_PER_TASK)
    for key, larger in fullest.items():
        if results.get(larger, {}).get("verdict") == "confirmed":
            results[key] = results[larger] | {"supergraph": larger.graph}
    return results | batches.run(verdicts, [key for key in fullest if key not in results], _SEARCHES_PER_TASK)


def _graphs(settings: SweepSettings) -> Iterator[tuple[str, Graph]]:
    """Each with the kind of its edges."""
    unit = [graph for nodes in range(2, settings.max_nodes + 1) for graph in connected_graphs(nodes)]
    if settings.sample is not None and settings.sample < len(unit):
        unit = [unit[index] for index in sorted(random.Random(settings.seed).sample(range(len(unit)), settings.sample))]
    yield from (("unit", graph) for graph in unit)
    yield from (("weighted", graph) for graph in weighted_graphs(settings.weighted, settings.max_nodes, settings.seed))
    yield from (("measured", graph) for graph in measured_maps(settings.measured, settings.max_nodes, settings.seed))


def _row(kind: str, graph: Graph, agents: int, result: Summary) -> Summary:
    edges = " ".join(f"{u}-{v}" if kind == "unit" else f"{u}-{v}:{plain(time)}" for u, v, time in graph.roads)
    return {"kind": kind, "graph": graph.name, "nodes": graph.nodes, "agents": agents, **result, "edges": edges}


def _is_listed(row: Summary) -> bool:
    """Beyond the atlas, the cases that a supergraph confirms are too many to list."""
    return row["nodes"] <= ATLAS_NODES or "supergraph" not in row


def _counts(rows: list[Summary]) -> list[Summary]:
    groups: dict[tuple[str, str, int], Counter[str]] = {}
    for row in rows:
        size = f"up to {ATLAS_NODES}" if row["nodes"] <= ATLAS_NODES else str(row["nodes"])
        groups.setdefault((row["kind"], size, row["agents"]), Counter())[row["verdict"]] += 1
    in_order = sorted(groups.items(), key=lambda group: ("unit", "weighted", "measured").index(group[0][0]))
    return [
        {"edges": kind, "nodes": size, "agents": agents, **{verdict: found[verdict] for verdict in _VERDICTS}}
        for (kind, size, agents), found in in_order
    ]


def _readme_parts(rows: list[Summary], settings: SweepSettings) -> list[ReportPart]:
    flags = f"--max-nodes {settings.max_nodes} --weighted {settings.weighted} --measured {settings.measured}"
    covered = "every connected graph"
    if settings.sample is not None:
        flags += f" --sample {settings.sample}"
        covered = f"a sample of at most {settings.sample} connected graphs"
    flags += f" --agents {' '.join(map(str, settings.agents))} --seed {settings.seed}"
    confirmed = [row for row in rows if row["verdict"] == "confirmed"]
    arguments = Counter(row["proof"] for row in confirmed)
    inherited = Counter(row["proof"] for row in confirmed if "supergraph" in row)
    return [
        "# Is a cyclic solution always optimal?",
        "Afshani et al. (arXiv 2203.07280) ask this for maximum idleness on symmetric maps. The sweep covers "
        f"{covered} of 2 to {settings.max_nodes} nodes with *unit* edges, {settings.weighted} *weighted* graphs with "
        f"travel times from 1 to {LONGEST_EDGE}, and {settings.measured} sites and towns with lengths *measured* to "
        f"a tenth. Rebuilt by `patrolcheck sweep {flags}`.",
        "The best cyclic solution may use any partition, any closed walks and continuous spacing. A case is "
        "*confirmed* when a checked lower bound for all strategies meets its cost, and *refuted* when an evaluated "
        "schedule is strictly cheaper. Otherwise it is *open*, and the best lower bound is shown.",
        _counts(rows),
        "## What confirms them",
        "A bound for a graph also holds when edges are taken away, so a case needs no proof of its own if a "
        "supergraph with the same cyclic cost is confirmed. `cases.csv` has every case, except those of more than "
        f"{ATLAS_NODES} nodes that a supergraph confirms.",
        [
            {"proof": proof, "by itself": count - inherited[proof], "by a supergraph": inherited[proof]}
            for proof, count in arguments.most_common()
        ],
        "## Cases that are not confirmed",
        [row for row in rows if row["verdict"] != "confirmed"] or "There are none.",
    ]


def _check_settings(settings: SweepSettings) -> None:
    if not 2 <= settings.max_nodes <= MOST_NODES:
        raise InputError(f"--max-nodes must be from 2 to {MOST_NODES}, not {settings.max_nodes}")
    for flag, count in (("--measured", settings.measured), ("--sample", settings.sample or 0)):
        if count < 0:
            raise InputError(f"{flag} must be 0 or more, not {count}")


def sweep(settings: SweepSettings, out: PathLike, runner: Runner) -> Summary:
    _check_settings(settings)
    graphs = list(_graphs(settings))
    keys = [_Key(graph.name, agents) for _, graph in graphs for agents in settings.agents]
    folders = {key: f"counterexamples/{key.graph}-{key.agents}" for key in keys}
    earlier = (folder for folder in folders.values() if Path(out, folder).exists())
    outputs = [*REPORT_FILES, "cases.csv", *(f"{folder}/{name}" for folder in earlier for name in COUNTEREXAMPLE_FILES)]
    batches = _Batches({graph.name: graph for _, graph in graphs}, runner, out, outputs)
    results = _decide(keys, batches)
    rows = []
    files: Files = {}
    for kind, graph in graphs:
        for agents in settings.agents:
            result = dict(results.get(key := _Key(graph.name, agents), {"verdict": "open"}))
            files |= files_in_folder(folders[key], result.pop("files", {}))
            rows.append(_row(kind, graph, agents, result))
    tables = {"cases": [row for row in rows if _is_listed(row)]}
    files |= report_files(_readme_parts(rows, settings), tables, settings._asdict(), batches.failed)
    tally = {verdict: sum(row["verdict"] == verdict for row in rows) for verdict in _VERDICTS}
    return save_results(out, files, {"cases": len(rows), **tally, "failed": batches.failed, "out": str(out)})
