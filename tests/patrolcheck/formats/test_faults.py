"""Small files that were once misread or refused, each with its right value."""

from pathlib import Path

import pytest

import patrolcheck

FAULTS = Path(__file__).parents[2] / "faults"
ONE = "--agents 1 --jobs 1 --time-limit 300"
SITE = "paths.csv --undirected --nodes"


@pytest.mark.parametrize(
    ("folder", "command", "right", "warning"),
    [
        ("idleness-log-first-visits", "evaluate map.csv run_idleness.csv", {"cost": "31", "departures": 11}, None),
        ("headerless-idleness-log", "evaluate map.csv old_idleness.csv", {"cost": "31"}, None),
        ("csv-both-ways-listed", f"solve edges.csv {ONE}", {"cost": "40"}, "each direction keeps its own"),
        ("node-table-silent", f"solve {SITE} site.csv --speed 0.5m/s --fewest-agents", {"agents": 2}, None),
        ("node-table-silent", f"info {SITE} site.csv --speed 0.5", {"deadlines": 6}, "deadlines are in min"),
        ("node-table-silent", f"info {SITE} site2.csv", {"deadlines": 6}, "deadlines are in min"),
        ("node-table-silent", f"info {SITE} site3.csv --time-unit s", {"deadlines": 6}, "'service_time' is not used"),
        ("wrong-file-blamed", f"info {SITE} site4.csv --time-unit s", {"deadlines": 6}, None),
        ("sumo-non-roads", f"solve town.net.xml {ONE}", {"cost": "400"}, "2 edges are closed to the class passenger"),
        ("sumo-non-roads", "info town.net.xml --vehicle rail", {"nodes": 2, "max_edge": "20"}, "4 edges are closed"),
        ("sumo-lane0-speed", "info map.net.xml --weight travel_time", {"min_edge": "10", "time_unit": "s"}, None),
        ("sumo-lane0-speed", "info map.net.xml --weight travel_time --vehicle pedestrian", {"min_edge": "10"}, None),
        ("sumo-turns", "info map.net.xml", {"edges": 6}, "forbids 6 turns"),
        ("simpatrol-priority", f"solve map.xml {ONE} --objective weighted-max", {"cost": "40"}, None),
        ("simpatrol-old-names", "info map.xml", {"nodes": 2, "edges": 2}, None),
        ("zoo-dummy-costs", "info tri.graph", {"max_edge": "1"}, "placeholders"),
        ("zoo-dummy-costs", f"solve tri.graph {ONE} --weight straight-line", {"cost": "120"}, None),
        ("zoo-one-sided-edge", "info path.graph --undirected", {"edges": 4}, None),
        ("route-unclosed", "evaluate map.graph route", {"cost": "inf"}, "node '0' is visited only once"),
        ("route-count", "evaluate map.graph route", {"cost": "inf"}, "only the first 4 are used"),
        ("tsplib-half", "info map.tsp", {"min_edge": "143"}, None),
        ("nbsp", "info edges.csv --undirected", {"nodes": 5}, "look alike"),
        ("appended-runs", "evaluate map.csv two_visits.in --run 1", {"cost": "30", "departures": 7}, None),
        ("appended-runs", "evaluate map.csv two_visits.in --run 2", {"cost": "30", "departures": 7}, None),
        ("other-maps-called-graph", "info nx.edgelist", {"format": "edge-list", "edges": 3}, "--undirected"),
        ("other-maps-called-graph", "info matrix.csv", {"format": "matrix", "edges": 6}, None),
        ("zero-length-edge", "info edges.csv --merge-nodes", {"nodes": 2, "dropped": {"merged_nodes": 1}}, None),
        ("gzipped-net", "info town.net.xml.gz --vehicle all", {"nodes": 3, "edges": 6}, None),
        ("gzipped-net", "info town.net.xml.gz", {"nodes": 3, "edges": 4}, "2 edges are closed"),
        ("csv-column-names", "info m2bench_edges.csv", {"edges": 6}, None),
        ("csv-column-names", "info fleet_edges.csv", {"edges": 3, "max_edge": "5"}, "not from 'distance'"),
    ],
)
def test_the_right_value(cli, monkeypatch, folder, command, right, warning):
    monkeypatch.chdir(FAULTS / folder)
    code, answer = cli(*command.split())
    assert code == 0
    assert {key: answer[key] for key in right} == right
    if warning:
        assert warning in cli.stderr
    else:
        assert "warning" not in cli.stderr
    if warning and command.startswith("info"):
        assert any(warning in note for note in answer["notes"])


@pytest.mark.parametrize(
    ("folder", "command", "start", "advice"),
    [
        ("compare-ignores-speed", "compare map.csv run_visits.in", "run_visits.in: the record at line 4", "--speed"),
        (
            "compare-ignores-speed",
            "recur map.csv run_visits.in --step 1",
            "run_visits.in: the record at line 4",
            "--speed",
        ),
        (
            "appended-runs",
            "evaluate map.csv two_visits.in",
            "two_visits.in: it holds 2 runs",
            "line 22): pick one with --run",
        ),
        ("appended-runs", "evaluate map.csv two_visits.in --run 3", "two_visits.in: there is no run 3", "holds 2"),
        ("zoo-one-sided-edge", "info path.graph", "path.graph: the map is not strongly", "--undirected"),
        ("wrong-file-blamed", f"info {SITE} site4.csv", "site4.csv: line 3: node 'gate'", "--time-unit"),
        ("other-maps-called-graph", "info with_z.graph", "with_z.graph: this is not a map in a known format", "header"),
        ("other-maps-called-graph", "info tri.adj", "tri.adj: this is not a map in a known format", "header"),
        ("zero-length-edge", "info edges.csv", "edges.csv: line 2: edge '1' → '2'", "--merge-nodes"),
    ],
)
def test_the_right_advice(cli, monkeypatch, folder, command, start, advice):
    monkeypatch.chdir(FAULTS / folder)
    code, answer = cli(*command.split())
    assert code == 2
    assert answer["error"].startswith(start)
    assert advice in answer["error"]


def test_a_log_at_the_right_speed_meets_the_bound(cli, monkeypatch):
    monkeypatch.chdir(FAULTS / "compare-ignores-speed")
    assert cli("compare", "map.csv", "run_visits.in", "--speed", 10)[1]["results"][0]["ratio_to_bound"] == 1


def test_first_visits_complete_the_walk():
    folder = FAULTS / "idleness-log-first-visits"
    logged, whole = (
        patrolcheck.read_patrol(folder / "map.csv", folder / name) for name in ("run_idleness.csv", "whole_walk.csv")
    )
    assert list(logged) == list(whole)
