"""Reports, in a real browser."""

import re
import shutil
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import patrolcheck
from impl.model.problem import Objective, Problem
from impl.model.schedule import unroll
from patrolcheck import planners, plots
from patrolcheck._text.clocks import clock
from patrolcheck.pictures.claim_reports import counterexample_report, ledger_report
from patrolcheck.pictures.lower_bound import bound_in
from patrolcheck.pictures.positions import positions
from patrolcheck.pictures.report import patrol_report
from patrolcheck.pictures.style import new_axes
from tests.spec import reference

NAMES = ["</script><img src=x onerror=alert(1)>", r"$\broken$", "<!--", "é"]
GRAPH = nx.Graph([(a, b, {"weight": weight}) for a, b, weight in zip(NAMES, NAMES[1:], (1.5, 2, 4), strict=False)])
COUNTEREXAMPLE = Path(__file__).parents[2] / "reports" / "counterexamples" / "theorem1-average"


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report offline on a narrow screen. The console must stay clean, and nothing may stick out."""
    page, noise = browser.new_context(viewport={"width": 360, "height": 640}, offline=True).new_page(), []
    for event in ("console", "pageerror", "dialog", "requestfailed"):
        page.on(event, lambda message: noise.append(message))

    def open_report(html):
        (tmp_path / "report.html").write_text(html, encoding="utf-8")
        page.goto((tmp_path / "report.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        return page

    yield open_report
    assert not noise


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


def test_the_player_works_by_keyboard(opened):
    page = opened(patrol_report(planners.cyclic(Problem(patrolcheck.read_map("example:campus"), 3)), Objective()))
    while page.evaluate("document.activeElement.id") != "play":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_function("document.getElementById('clock').textContent != '0'")
    page.keyboard.press("Space")
    paused = page.text_content("#clock")
    for key in ("Tab", "Tab", "ArrowRight"):
        page.keyboard.press(key)
    assert page.text_content("#play") == "Play" and float(page.text_content("#clock")) > float(paused)


def test_reports_on_claims_show_the_verdict_first(opened):
    page = opened(counterexample_report(patrolcheck.replay(COUNTEREXAMPLE)))
    assert page.text_content("h1 + .verdict").startswith("Refuted") and page.locator(".agent").count() > 2
    assert (
        opened(ledger_report(patrolcheck.check(["lemma3", "lemma1"])))
        .text_content("h1 + .verdict")
        .startswith("1 refuted, 1 proved")
    )


def test_the_file_the_map_the_timeline_and_the_player_agree_on_who_is_where(opened):
    schedule = planners.cyclic(Problem(map := patrolcheck.read_map("example:campus"), 3))
    places, page = positions(map), opened(patrol_report(schedule, Objective()))
    plots.plot_map(on_map := new_axes(), schedule), plots.plot_timeline(timeline := new_axes(), schedule)
    levels = [text.get_text() for text in timeline.get_yticklabels()]

    def played(agent):
        x, y = re.findall(r"[-\d.e]+(?=[,)])", page.locator(".agent").nth(agent).get_attribute("transform"))
        return np.array([float(x) / 100, places[:, 1].max() - float(y) / 100])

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


def test_every_control_of_a_full_report(opened):
    fleet = patrolcheck.fewest_agents(map := patrolcheck.read_map("example:site", speed="2m/s"), time_limit=300)
    page = opened(patrol_report(fleet.schedule, Objective(), bound=bound_in(fleet), drawn=bound_in(fleet)))
    assert page.text_content("h1") == "A patrol of site.csv" and "No smaller fleet" in page.text_content(".verdict")
    pressed = page.locator("nav a").count()
    for link in page.locator("nav a").all():
        link.click()
        assert -1 < page.locator(link.get_attribute("href")).bounding_box()["y"] < 640
    with page.expect_download() as download:
        page.click("#csv")
    assert len(Path(download.value.path()).read_text().splitlines()) == 1 + len(
        patrolcheck.timetable(map, fleet.schedule).rows
    )
    page.click("#peak")
    peak = patrolcheck.evaluate(map, fleet.schedule)
    assert clock(map, peak.cost) in page.text_content("#idleness") and page.text_content("#clock") == clock(
        map, peak.peak_time
    )
    page.click("#time")
    assert page.text_content("#clock") != clock(map, peak.peak_time)
    page.clock.install()
    page.reload()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 5"))
    reached = []
    for pace in ("slow", "normal"):
        page.select_option("#pace", label=pace)
        page.click("#play"), page.clock.run_for(1000), page.click("#play")
        reached.append(float(page.input_value("#time")))
    assert 3 < (reached[1] - reached[0]) / reached[0] < 5
    assert page.locator("a, button, input, select").count() == pressed + 5
    assert page.locator("#idleness tr:has(td)").count() == 14 and page.text_content("caption") == "All 14 nodes"
    # On a phone each figure is the narrow one, at nearly the size that it was drawn for.
    sizes = page.eval_on_selector_all("img", "all => all.map(img => img.width / (img.naturalWidth / 190))")
    assert len(sizes) >= 4 and min(sizes) > 75


def test_the_player_says_when_it_lists_only_some_nodes(opened):
    ring = patrolcheck.read_map(nx.cycle_graph(70), weight=1)
    page = opened(patrol_report(planners.cyclic(Problem(ring, 1)), Objective()))
    assert page.text_content("caption") == "The 20 idlest of 70 nodes"
    assert list(shown_idleness(page, 0.5).values()) == [69.5 - place for place in range(20)]


def test_a_report_bounds_only_what_the_bound_holds_for(cli):
    faults = Path(__file__).parents[1] / "faults" / "compare-ignores-speed"
    files = faults / "map.csv", faults / "run_visits.in", "--out", "page.html"
    assert cli("report", *files)[0] == 0 and "No bound is shown" in Path("page.html").read_text()
    assert cli("report", *files, "--speed", 10)[0] == 0 and "does better" in Path("page.html").read_text()


def test_a_fleet_that_is_least_only_on_its_grid_is_not_called_least(cli):
    Path("map.csv").write_text("u,v,time,oneway\na,b,2,no\nb,c,2,no\nc,a,2,no\n")
    Path("due.csv").write_text("id,deadline\na,3\nb,3\nc,3\n")
    assert (
        cli("solve", "map.csv", "--nodes", "due.csv", "--fewest-agents", "--step", 2, "--certificate", "plan")[1][
            "at_least"
        ]
        == 3
    )
    assert cli("report", "plan", "--out", "page.html", "--time-limit", 1)[0] == 0
    assert "No smaller fleet can meet them, if agents leave only at multiples of 2." in Path("page.html").read_text()
