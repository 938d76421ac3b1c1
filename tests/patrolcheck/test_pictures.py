import warnings
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import patrolcheck
from impl.evaluation.idleness import strategy_gaps
from impl.model.problem import Objective, Problem
from patrolcheck import plots
from patrolcheck.pictures.curves import curve
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.style import new_axes
from properties.search.generators import cases
from verify.solve import Settings, solve

NAMES = ["</script><img src=x onerror=alert(1)>", r"$\broken$", "<!--", "é"]
GRAPH = nx.Graph([(a, b, {"weight": weight}) for a, b, weight in zip(NAMES, NAMES[1:], (1.5, 2, 4), strict=False)])
FROZEN = Path(__file__).parents[1] / "frozen"
COUNTEREXAMPLE = Path(__file__).parents[2] / "reports" / "counterexamples" / "theorem1-average"


@pytest.mark.parametrize("objective", ["max", "average", "norm:2"])
@pytest.mark.parametrize("duration", [500, 300_000])
def test_thinning_loses_no_peak(objective, duration):
    log = patrolcheck.simulate("example:campus", 3, duration, gamma="0.01", delay_rate="0.01")
    times, values = curve(strategy_gaps(log), Objective.parse(objective))
    assert len(times) < 3000 and values.max() == pytest.approx(
        float(patrolcheck.evaluate(log.map, log, objective=objective).cost)
    )


@settings(max_examples=15)
@given(cases())
def test_any_patrol_can_be_drawn(case):
    for patrol in (case.schedule, case.original):
        for draw in (plots.plot_map, plots.plot_timeline, plots.plot_idleness):
            draw(axes := new_axes(), patrol)
            assert axes.get_title() and (axes.lines or axes.collections)


@pytest.mark.parametrize(
    ("kind", "suffix", "start"),
    [("map", "svg", b"<?xml"), ("timeline", "pdf", b"%PDF"), ("idleness", "png", b"\x89PNG")],
)
def test_plot_writes_each_format_whatever_the_names(cli, kind, suffix, start):
    patrolcheck.write(GRAPH, "map.json"), patrolcheck.write(patrolcheck.simulate(GRAPH, 2, 60), "log.csv")
    assert cli("plot", "map.json", "log.csv", "--kind", kind, "--step", 1, "--out", f"picture.{suffix}")[0] == 0
    assert (content := Path(f"picture.{suffix}").read_bytes()).startswith(start) and b"<img" not in content


def test_a_counterexample_marks_its_instant():
    found = patrolcheck.replay(COUNTEREXAMPLE).counterexample
    plots.plot_counterexample(axes := new_axes(), found)
    assert list(axes.lines[-1].get_xdata()) == [float(found.outcome.instant)] * 2


def drawn(axes, name):
    (line,) = (line for line in axes.lines if line.get_gid() == name)
    return line.get_xydata()


@pytest.mark.parametrize("name", ["format-1/counterexamples/planner", "format-1/counterexamples/bound"])
def test_a_counterexample_shows_the_whole_gap_above_a_shorter_one(name):
    found = patrolcheck.replay(FROZEN / name).counterexample
    plots.plot_counterexample(axes := new_axes(), found)
    lengths = []
    for panel in axes.figure.axes:
        (since, level), (until, _) = drawn(panel, "gap")
        assert panel.get_xlim()[0] <= since < until <= panel.get_xlim()[1]
        assert panel.get_yticklabels()[int(level)].get_text() == found.outcome.node
        lengths.append(until - since)
    assert float(found.outcome.observed) == lengths[0] > lengths[1]


def test_the_peak_of_a_title_is_marked():
    log = patrolcheck.simulate("example:campus", 3, 9000)
    result, (on_map, over_time) = patrolcheck.evaluate(log.map, log), (new_axes(), new_axes())
    plots.plot_map(on_map, log), plots.plot_idleness(over_time, log)
    assert drawn(on_map, "peak")[0] == pytest.approx(positions(log.map)[log.map.index(result.peak_node)])
    assert drawn(over_time, "peak")[0] == pytest.approx([float(result.peak_time), float(result.cost)])
    legend = [text.get_text() for text in on_map.get_legend().get_texts()]
    assert result.peak_node in on_map.get_title() and "trips" in legend[1] and "agent" not in str(legend)


@pytest.mark.parametrize(
    ("map", "agents", "objective", "says"),
    [
        ("example:campus", 3, "max", "That takes 1074.5"),
        ("example:site", 2, "max", "Each moat"),
        ("example:depot", 2, "average", "prizes"),
    ],
)
def test_a_bound_is_drawn_from_its_evidence(map, agents, objective, says):
    with warnings.catch_warnings(action="ignore"):
        problem = Problem(replace(patrolcheck.read_map(map), deadlines=()), agents, objective)
    how = Settings(jobs=0, engine="bounds", turns=60, without=("counting", "two-agents"))
    plots.plot_bound(axes := new_axes(), answer := solve(problem, None, F(1, 100), how))
    title = " ".join(axes.get_title().split())
    assert says in title and f"less than {float(answer.continuous_lower_bound):.6g}" in title and axes.collections


def test_a_town_is_laid_out_without_a_table_of_distances():
    town = patrolcheck.read_map(nx.grid_2d_graph(40, 40), weight=1)
    places, (source, target) = positions(town), town.ends
    lengths = np.linalg.norm(places[source] - places[target], axis=1)
    assert lengths.min() > 0.005 and lengths.max() < 0.05
