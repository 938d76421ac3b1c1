import shutil
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings

import patrolcheck
from impl.idleness import strategy_gaps
from impl.problem import Objective, Problem
from impl.schedule import unroll
from patrolcheck import planners, plots
from patrolcheck.pictures.curves import curve
from patrolcheck.pictures.report import counterexample_report, ledger_report, patrol_report
from patrolcheck.pictures.style import new_axes
from properties.generators import cases
from tests import reference

NAMES = ["</script><img src=x onerror=alert(1)>", r"$\broken$", "<!--", "é"]
GRAPH = nx.Graph([(a, b, {"weight": weight}) for a, b, weight in zip(NAMES, NAMES[1:], (1.5, 2, 4), strict=False)])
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
            assert axes.get_title() and axes.lines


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
