"""What a hunt's wider stages draw, and what becomes of cases that decide nothing. Cases are counted, not timed."""

from collections import Counter
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest

import patrolcheck
from benchmarks.planted_bugs import BUGS, PLANNERS, claim_about
from patrolcheck import claims, generators
from properties.claim import Claim, NoVerdict, Outcome
from properties.search import hunt
from properties.search.ranges import MapRanges, Ranges, within
from properties.search.sampling import Tally, sample
from properties.search.stages import _WIDER, Stages

WIDE = Ranges(MapRanges(nodes=12, agents=8, longest=100, unit=F(1, 10)), hurried=True)


def drawn(generator, count=120):
    found = []
    with within(WIDE):
        sample(Tally(Claim("any", "", generator, lambda value: found.append(value) or True)), count, 0, evenly=True)
    assert len(found) == count
    return found


def test_wide_maps_have_every_kind_of_trait():
    traits = Counter()
    for problem in drawn(generators.problems()):
        map, graph = problem.map, problem.map.to_networkx()
        times = map.edges.values()
        distance = dict(nx.all_pairs_dijkstra_path_length(graph))
        has = {
            "many nodes": len(map.nodes) > 9,
            "many agents": problem.agents > 4,
            "one-way": not map.two_way,
            "all ties": len(map.nodes) > 4 and len(set(times)) == 1,
            "very unequal": max(times) > 30 * min(times),
            "leaf": min(len(ways) for ways in map.neighbours) == 1,
            "hub": max(len(ways) for ways in map.neighbours) > 6,
            "bridge": nx.has_bridges(graph.to_undirected()),
            "detour": any(distance[u][v] < time - 1e-9 for u, v, time in graph.edges.data("weight")),
        }
        traits.update({name: int(present) for name, present in has.items()})
    assert {name: count for name, count in traits.items() if count < 8} == {}


def test_ranges_that_the_user_set_are_kept_even_if_they_are_the_defaults():
    problems = drawn(generators.problems(max_nodes=5, max_agents=2, max_time=4, symmetric=True))
    assert {len(problem.map.nodes) for problem in problems} == {2, 3, 4, 5}
    assert {problem.agents for problem in problems} == {1, 2}
    assert {time for problem in problems for time in problem.map.edges.values()} == {1, 2, 3, 4}
    assert all(problem.map.two_way for problem in problems)
    times = {time for map in drawn(generators.maps(unit=1)) for time in map.edges.values()}
    assert max(times) > 50
    assert all(time.denominator == 1 for time in times)


def test_stages_start_in_order_and_share_the_time():
    stages, turns = Stages(), []
    for _ in range(180):
        turns.append(stage := stages.next())
        stage.seconds += 0.5
    assert list(dict.fromkeys(stage.ranges for stage in turns)) == [Ranges(), *_WIDER]
    assert min(stage.seconds for stage in turns) >= 9


@pytest.fixture
def at_once(monkeypatch):
    """A hunt of one batch, within the given ranges."""

    def hunted(claim, ranges, count, **options):
        def search(tally, seed, stop_at, watch):
            with within(ranges._replace(hurried=not tally.seeks_worst)):
                sample(tally, count, seed, evenly=True)
            return "Hypothesis"

        monkeypatch.setattr(hunt, "_search", search)
        return patrolcheck.hunt(claim, **options)

    return hunted


@pytest.mark.parametrize(
    ("name", "ranges", "nodes"),
    [
        ("room for two agents", _WIDER[0], 4),
        ("at most four ways", _WIDER[0], 6),
        ("1000 for infinity", Ranges(MapRanges(3, 2, 2), run_length=256, run_seed=5), 2),
    ],
)
def test_a_bug_outside_the_default_ranges_is_found_shrunk_and_replayed(at_once, name, ranges, nodes, tmp_path):
    bug = next(bug for bug in BUGS if bug.name == name)
    claim = claim_about(bug.planner, bug.changes)
    found = at_once(claim, ranges, 100, out=tmp_path)
    assert found.verdict == "refuted"
    assert len(found.counterexample.value.map.nodes) <= nodes + 1
    assert patrolcheck.replay(tmp_path, claim).verdict == "refuted"


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_sound_planner_is_not_refuted_on_wide_maps(at_once, planner):
    found = at_once(claim_about(planner), _WIDER[0], 15)
    assert (found.verdict, found.undecided) == ("unrefuted", 0)
    assert found.ranges["nodes"][1] > 5


def starving(now):
    return max(now.neighbours, key=lambda v: min(float(now.idleness[v]), 3) / now.neighbours[v])


def test_a_node_that_a_long_run_never_visits_is_a_suspect_and_is_saved(at_once, tmp_path):
    found = at_once(claims.starves_no_node(starving), Ranges(), 6, out=tmp_path)
    assert (found.verdict, found.counterexample) == ("unknown", None)
    assert "goes unvisited" in found.summary()["suspect"]
    again = patrolcheck.replay(tmp_path)
    assert (again.verdict, again.suspect.outcome.node) == ("unknown", found.suspect.outcome.node)


@pytest.mark.parametrize(("every", "verdict"), [(4, "unknown"), (20, "unrefuted")])
def test_many_undecided_cases_are_no_pass(at_once, every, verdict):
    calls = []

    def check(_):
        calls.append(None)
        if len(calls) % every == 0:
            raise NoVerdict("it is too hard")
        return True

    found = at_once(Claim("hard", "", generators.maps(), check), Ranges(), 40)
    assert (found.verdict, found.undecided) == (verdict, 40 // every)


def test_an_interrupted_hunt_keeps_its_worst_case(tmp_path):
    sizes = []

    def check(map):
        if len(sizes) == 20:
            raise KeyboardInterrupt
        sizes.append(len(map.edges))
        return Outcome(1, len(map.edges))

    found = patrolcheck.hunt(Claim("few", "", generators.maps(), check), worst=True, out=tmp_path, time_limit=600)
    assert (found.verdict, found.interrupted, found.worst.outcome.observed) == ("refuted", True, max(sizes))
    assert Path(tmp_path, "case.json").exists()
