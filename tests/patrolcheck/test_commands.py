"""The commands, as a user runs them."""

import json
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest

import patrolcheck
from patrolcheck.claims import Claim
from patrolcheck.generators import maps

ROOT = Path(__file__).parents[2]
FROZEN = ROOT / "tests" / "frozen"


def pipeline(cli, map, agents, duration, *options):
    count = cli("simulate", map, *options, "--agents", agents, "--duration", duration, "--seed", 1, "--out", "log.csv")[
        1
    ]["departures"]
    original = cli("evaluate", map, "log.csv", *options)[1]
    discrete = cli("discretize", map, "log.csv", *options, "--step", 3, "--out", "discrete.csv", "--lags", "lags.csv")[
        1
    ]
    code, recurrent = cli("recur", map, "log.csv", *options, "--step", 3, "--out", "schedule.json")
    cli("unroll", map, "schedule.json", *options, "--until", 4 * F(recurrent["period"]), "--out", "unrolled.csv")
    assert code == 0 and count == original["departures"] == len(Path("lags.csv").read_text().splitlines()) - 1
    assert original["cost"] == discrete["original_cost"] == recurrent["original_cost"] and F(recurrent["cost"]) <= F(
        recurrent["bound"]
    )
    assert discrete["cost"] == cli("evaluate", map, "discrete.csv", *options)[1]["cost"] and discrete["within_bound"]
    steady, unrolled = (cli("evaluate", map, file, *options)[1] for file in ("schedule.json", "unrolled.csv"))
    assert steady["cost"] == unrolled["known_cost"] == recurrent["cost"]
    assert (unrolled["cost"] != unrolled["known_cost"]) == ("rows have ended" in cli.stderr)
    return recurrent["closure"]


def test_the_pipeline_agrees_on_the_cost(cli):
    assert pipeline(cli, "example:campus", 3, 86_400) == "exact"


@pytest.mark.parametrize(
    ("campus", "closure"), [("iit_madras", "exact"), ("cair", "exact"), ("iit_bombay", "stitched")]
)
def test_the_pipeline_on_real_campuses(cli, data, campus, closure):
    assert pipeline(cli, data / "mrpp_sumo" / f"{campus}.graphml", 6, 432_000, "--speed", 10) == closure


def test_solve_certify_and_compare(cli):
    code, best = cli(
        "solve",
        "example:depot",
        "--agents",
        2,
        "--step",
        1,
        "--out",
        "best.json",
        "--certificate",
        "proof",
        "--time-limit",
        300,
    )
    assert (code, best["status"], best["cost"], best["step"]) == (0, "optimal", best["lower_bound"], "1")
    assert (
        cli("certify", "proof")[1]["valid"] and cli("evaluate", "example:depot", "best.json")[1]["cost"] == best["cost"]
    )
    cli("simulate", "example:depot", "--agents", 2, "--duration", 500, "--out", "log.csv")
    code, late = cli("evaluate", "example:depot", "log.csv")
    assert code == 1 and late["deadline_violations"][0].keys() == {"node", "deadline", "idleness", "since", "until"}
    log, schedule = cli("compare", "example:depot", "log.csv", "best.json", "--step", 1, "--time-limit", 300)[1][
        "results"
    ]
    assert log["ratio_to_best"] > schedule["ratio_to_best"] == 1
    code, none = cli("solve", "example:depot", "--agents", 1, "--conflict", "--time-limit", 300)
    assert (code, none["status"], len(none["conflict"]), none["conflict_minimal"]) == (1, "infeasible", 2, True)
    assert cli("solve", "example:depot", "--fewest-agents", "--time-limit", 300)[1]["agents"] == 2
    assert cli("solve", "example:depot", "--agents", 2, "--engine", "bounds", "--time-limit", 0.001)[0] == 3


def test_check_hunt_and_replay(cli):
    code, ledger = cli("check", "--claim", "lemma1", "--claim", "lemma2", "--out", "out")
    assert code == 0 and [(row["id"], row["verdict"], row["expected"]) for row in ledger["claims"]] == [
        ("lemma1", "proved", "proved"),
        ("lemma2", "refuted", "refuted"),
    ]
    assert (
        "What survives" in Path("out/claims.md").read_text()
        and "(check-sat)" in Path("out/obligations/lemma1.smt2").read_text()
    )
    code, found = cli("hunt", "table-epsilon", "--seed", 1, "--time-limit", 600, "--out", "found")
    assert (code, found["verdict"]) == (1, "refuted") and cli("replay", "found")[1]["observed"] == found["observed"]
    assert F(cli("evaluate", "found/map.json", "found/schedule.json")[1]["cost"]) < F(found["promised"])
    case = json.loads(Path("found/case.json").read_text())
    Path("found/case.json").write_text(json.dumps(case | {"step": "1/1000"}))
    assert cli("replay", "found")[1]["verdict"] == "unrefuted"
    for damage in (
        {"step": "0"},
        {"format": 99},
        {"claim": "other"},
        {"objective": "average"},
        {"periods": -1},
        {"kind": 5},
    ):
        Path("found/case.json").write_text(json.dumps(case | damage))
        assert cli("replay", "found")[0] == 2


def test_a_users_planner_under_hunt_and_under_pytest(cli):
    shutil.copytree(ROOT / "examples", "mine")
    assert (
        cli("hunt", "mine/my_planner.py:near_optimal", "--time-limit", 600, "--out", "found")[0]
        == cli("replay", "found")[0]
        == 1
    )
    Path("mine/loud.py").write_text(
        "from patrolcheck.claims import is_valid\nclaim = is_valid(lambda now: print('hello') or now.node)\n"
    )
    assert "not a neighbour" in cli("hunt", "mine/loud.py:claim", "--out", "illegal")[1]["finding"]
    assert cli("replay", "illegal")[0] == 2 and cli("replay", "illegal", "--claim", "mine/loud.py:claim")[0] == 1
    Path("mine/broken.py").write_text(
        "from patrolcheck import claims, generators\n"
        "claim = claims.Claim('x', '', generators.problems().map(lambda p: 1 / 0), bool)\n"
    )
    assert "generator of your claim raised ZeroDivisionError" in cli("hunt", "mine/broken.py:claim")[1]["error"]
    result = subprocess.run([sys.executable, "-m", "pytest", "-q", "mine"], capture_output=True, text=True)
    assert "1 failed, 1 passed" in result.stdout and "patrolcheck replay" in result.stdout
    assert cli("replay", next(Path("counterexamples").iterdir()))[1]["verdict"] == "refuted"


def test_help_waits_for_no_heavy_import():
    script = (
        "import sys\nfrom patrolcheck.cli.main import main\ntry: main(['solve', '--help'])\nfinally: "
        "print(sorted(sys.modules))"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "examples:" in out and "exit codes" in out
    assert not [
        name for name in ("numpy", "numba", "z3", "hypothesis", "networkx", "matplotlib", "rich") if f"'{name}'" in out
    ]


def test_the_python_functions_take_networkx_graphs_and_show_themselves():
    graph = nx.Graph([("<b>", "\x1b[31m", {"weight": 0.1})])
    log = patrolcheck.simulate(graph, 1, 5, gamma=0)
    recurrent = patrolcheck.recur(graph, log, "0.25")
    assert (recurrent.cost, recurrent.period, patrolcheck.discretize(graph, log, "0.25").lags[:3]) == (
        F("0.35"),
        F("0.5"),
        [0, F("0.15"), F("0.3")],
    )
    result = patrolcheck.evaluate(graph, patrolcheck.unroll(graph, recurrent.schedule, 3))
    assert (
        "&lt;b&gt;" in result._repr_html_()
        and "<b>" not in result._repr_html_()
        and "\x1b" not in str(result)
        and "0.35" in str(result)
    )
    assert all(hasattr(patrolcheck, name) for name in patrolcheck.__all__)


def test_files_of_format_2_still_open():
    folder = FROZEN / "format-2"
    certified = {each.name: patrolcheck.certify(each).summary() for each in (folder / "certificates").iterdir()}
    assert len(certified) == 6 and all(each["valid"] for each in certified.values())
    assert (certified["fleet"]["agents"], certified["fleet"]["at_least"]) == (2, 2)
    for name in ("map.json", "map.graphml"):
        map, first = patrolcheck.read_map(folder / name), patrolcheck.read_map(FROZEN / "format-1" / name)
        assert (map.edges, map.deadlines, map.importance[0], map.time_unit) == (
            first.edges,
            first.deadlines,
            F(1, 3),
            "min",
        )
    cases = folder / "counterexamples"
    assert [patrolcheck.replay(cases / name).verdict for name in ("explored", "starved")] == ["refuted"] * 2
    few_edges = Claim("few-edges", "", maps(), lambda map: len(map.edges) < 7)
    assert patrolcheck.replay(cases / "map", few_edges).verdict == "refuted"


def test_files_of_format_1_still_open():
    folder = FROZEN / "format-1"
    assert [
        patrolcheck.evaluate(folder / map, folder / patrol).cost
        for map, patrol in (("map.json", "schedule.json"), ("map.graphml", "strategy.csv"))
    ] == [F(25, 4)] * 2
    assert {patrolcheck.replay(case).verdict for case in (folder / "counterexamples").iterdir()} == {"refuted"}
    certified = [patrolcheck.certify(certificate).summary() for certificate in (folder / "certificates").iterdir()]
    assert (
        all(each["valid"] for each in certified) and len({proof for each in certified for proof in each["proofs"]}) == 7
    )
