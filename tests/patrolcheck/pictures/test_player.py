"""The player of a report, in a real browser."""

import re
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest

import patrolcheck
from impl.model.problem import Objective, Problem
from impl.model.schedule import unroll
from patrolcheck import planners, plots
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.report import patrol_report
from patrolcheck.pictures.style import new_axes
from tests.patrolcheck.pictures.support import GRAPH, NAMES
from tests.spec import reference


def shown_idleness(page, time=None):
    if time is not None:
        page.eval_on_selector(
            "#time", "(slider, time) => { slider.value = time; slider.dispatchEvent(new Event('input')) }", float(time)
        )
    return {
        name: float(value)
        for name, value in page.eval_on_selector_all(
            "#idleness tr:has(td)", "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )
    }


@pytest.mark.parametrize("kind", ["schedule", "log"])
def test_the_player_agrees_with_the_reference_and_the_evaluator(opened, kind):
    map = patrolcheck.read_map(GRAPH)
    patrol = planners.cyclic(Problem(map, 2)) if kind == "schedule" else patrolcheck.simulate(map, 2, 40, gamma="0.3")
    offset = 4 * patrol.period if kind == "schedule" else 0
    listed = list(unroll(patrol, 2 * offset) if offset else patrol)
    page = opened(patrol_report(patrol, Objective()))
    for time in (F(1, 4), F(7, 2), 6, F(59, 4)):
        assert shown_idleness(page, time) == pytest.approx(
            {v: float(reference.idleness(listed, v, time + offset)) for v in NAMES}, abs=1e-6
        )
    page.click("#peak")
    assert max(shown_idleness(page).values()) == pytest.approx(float(patrolcheck.evaluate(map, patrol).cost))


@pytest.fixture(scope="module")
def campus():
    """A schedule and its report."""
    schedule = planners.cyclic(Problem(patrolcheck.read_map("example:campus"), 3))
    return schedule, patrol_report(schedule, Objective())


def test_the_player_works_by_keyboard(opened, campus):
    _, report = campus
    page = opened(report)
    while page.evaluate("document.activeElement.id") != "play":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_function("document.getElementById('clock').textContent != '0'")
    page.keyboard.press("Space")
    paused = page.text_content("#clock")
    for key in ("Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    assert page.text_content("#play") == "Play"
    assert float(page.text_content("#clock")) > float(paused)


def test_the_file_the_map_the_timeline_and_the_player_agree_on_who_is_where(opened, campus):
    schedule, report = campus
    places, page = positions(map := schedule.map), opened(report)
    plots.plot_map(on_map := new_axes(), schedule)
    plots.plot_timeline(timeline := new_axes(), schedule)
    levels = [text.get_text() for text in timeline.get_yticklabels()]

    def played(agent):
        x, y = re.findall(r"[-\d.e]+(?=[,)])", page.locator(".agent").nth(agent).get_attribute("transform"))
        return np.array([float(x) / 100, places[:, 1].max() - float(y) / 100])

    assert len(schedule.agents) == 3
    for agent, name in enumerate(schedule.agents):
        own = [(float(row.time), row.node) for row in schedule if row.agent == name]
        (line,) = (line for line in timeline.lines if line.get_label() == f"agent {name}")
        departures = [(time, levels[round(level)]) for time, level in line.get_xydata()[1::2]]
        assert [each for each in departures if 0 <= each[0] < float(schedule.period)] == own
        for time, node in own[:3]:
            shown_idleness(page, time)
            assert played(agent) == pytest.approx(places[map.index(node)], abs=1e-3)
        page.click("#peak")
        (marker,) = (line for line in on_map.lines if line.get_gid() == f"agent {agent}")
        assert np.linalg.norm(marker.get_xydata()[0] - played(agent)) < 0.04
    dots = on_map.collections[-1]
    fills = page.eval_on_selector_all("#map circle", "dots => dots.map(dot => dot.getAttribute('fill').match(/\\d+/g))")
    assert np.array(fills, dtype=float) == pytest.approx(255 * dots.to_rgba(dots.get_array())[:, :3], abs=3)


def test_the_player_says_when_it_lists_only_some_nodes(opened):
    ring = patrolcheck.read_map(nx.cycle_graph(70), weight=1)
    page = opened(patrol_report(planners.cyclic(Problem(ring, 1)), Objective()))
    assert page.text_content("caption") == "The 20 idlest of 70 nodes"
    assert list(shown_idleness(page, 0.5).values()) == [69.5 - place for place in range(20)]
